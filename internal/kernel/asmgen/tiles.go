package main

import "github.com/mmcloughlin/avo/reg"

// This file is the kernels between rows of 32-bit residues modulo p and a tile modulo q < 2⁵⁰.
// kernel.LiftRows and ReduceRows describe them.

// A floatUnit is 64-bit lanes that can hold float64 too.
type floatUnit interface {
	unit32
	round(mode int, x op) op
}

func (u zmm32) round(mode int, x op) op { return u.do(u.g.VRNDSCALEPD, imm(mode), x) }

// eachTileVector loops over a tile and the rows that its arguments give.
func eachTileVector(g *gen, f field, body func(inTile, inRow mem)) {
	tile, rows, places, count := g.base("tile"), g.base("rows"), g.base("places"), g.length("places")
	stride, ahead := g.Load(g.Param("stride"), g.GP64()), g.Load(g.Param("ahead"), g.GP64())
	g.Label("row")
	row, next := g.GP64(), g.GP64()
	g.MOVQ(mem{Base: places}, row)
	g.LEAQ(at(rows, row, 4), row)
	g.LEAQ(at(row, ahead, 4), next)
	overlapping(g, "vector", f.lanes(), g.Load(g.Param("width"), g.GP64()), func(i reg.Register) {
		g.PREFETCHT1(at(next, i, 4))
		body(at(tile, i, 8), at(row, i, 4))
	})
	g.LEAQ(at(tile, stride, 8), tile)
	g.ADDQ(imm(8), places)
	g.DECQ(count)
	g.JNZ(ref("row"))
}

func tileKernels(g *gen, f field) {
	const arguments = "(tile []uint64, rows []uint32, places []int, stride, width, ahead int, "
	var u floatUnit
	var toFloat func(x value) op
	switch f := f.(type) {
	case fma:
		u, toFloat = f.dwords(), func(x value) op { return x.op }
	case ifmaField:
		u, toFloat = newZMM32(g), func(x value) op {
			g.VPTERNLOGQ(imm8(0xea), f.constant("twoTo52"), f.constant("low52"), x.op) // x & low52 | twoTo52
			return f.do(g.VSUBPD, f.constant("twoTo52"), x.op)
		}
	default:
		return
	}
	word := func(name string) op { return u.splat(g.arg(g.Param(name))) }

	g.kernel("liftRows", arguments+"limit, delta uint64, p *params)", func() {
		limit, delta := word("limit"), word("delta")
		eachTileVector(g, f, func(inTile, inRow mem) {
			f.store(f.fromReduced(u.liftAbove(u.do(g.VPMOVZXDQ, inRow), limit, delta)).op, inTile)
		})
	})
	g.kernel("reduceRows", arguments+"w Const, pFloat, pInv, halfPInv float64, p *params)", func() {
		w, p, pInv, halfPInv := constArg(g, f, "w"), word("pFloat"), word("pInv"), word("halfPInv")
		eachTileVector(g, f, func(inTile, inRow mem) {
			x := toFloat(f.mul(f.inRadix(f.load(inTile)), w))
			g.VFNMADD231PD(f.constant("qFloat"), u.round(toNearest, u.do(g.VMULPD, f.constant("qInvFloat"), x)), x)
			// As in fma.toReduced: (x + 1/2)/p is at least 1/2p from an integer, and |x| < 2⁴⁹.
			shifted := u.do(g.VADDPD, f.constant("magic"), x)
			g.VFMADD213PD(halfPInv, pInv, x)
			g.VFNMADD231PD(p, u.round(toBelow, x), shifted)
			u.storeLows(shifted, inRow)
		})
	})
}
