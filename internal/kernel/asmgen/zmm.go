package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// zmm is AVX-512.
type zmm struct {
	g    *gen
	size int
}

func (u zmm) lanes() int     { return 64 / u.size }
func (u zmm) laneBytes() int { return u.size }

// do applies an instruction to the operands and a fresh destination.
func (u zmm) do(instruction func(...op), operands ...op) op {
	z := u.g.ZMM()
	instruction(append(operands, z)...)
	return z
}

func (u zmm) load(from mem) op {
	if u.g.mask != nil {
		z := u.g.ZMM()
		u.g.VMOVDQU32_Z(from, u.g.mask, z)
		return z
	}
	return u.do(u.g.VMOVDQU64, from)
}

func (u zmm) store(x op, to mem) {
	if u.g.mask != nil {
		u.g.VMOVDQU32(x, u.g.mask, to)
		return
	}
	u.g.VMOVDQU64(x, to)
}

func (u zmm) splat(from mem) op { return u.do(u.g.VPBROADCASTQ, from) }

func (u zmm) splatLane(from mem) op {
	if u.size == 4 {
		return u.do(u.g.VPBROADCASTD, from)
	}
	return u.splat(from)
}

func (u zmm) constant(name string) op {
	from := u.g.field(name)
	return u.g.hoist(name, func() op { return u.splat(from) })
}

// maskOf returns an opmask register that holds bits.
func (u zmm) maskOf(bits reg.GPVirtual) op {
	k := u.g.K()
	u.g.KMOVW(bits.As32(), k)
	return k
}

// firstBits returns the mask of the first n bits.
func (u zmm) firstBits(n reg.Register) op {
	bits := u.g.GP64()
	u.g.XORL(bits.As32(), bits.As32())
	u.g.BTSQ(n, bits)
	u.g.DECQ(bits)
	return u.maskOf(bits)
}

// firstLanes has a bit for each 32 of a lane.
func (u zmm) firstLanes(n reg.Register) op {
	dwords := u.g.GP64()
	u.g.IMUL3Q(imm(u.size/4), n, dwords)
	return u.firstBits(dwords)
}

func (u zmm) plus(a, b op) op   { return u.do(u.g.VPADDQ, b, a) }
func (u zmm) minus(a, b op) op  { return u.do(u.g.VPSUBQ, b, a) }
func (u zmm) either(a, b op) op { return u.do(u.g.VPORQ, b, a) }
func (u zmm) both(a, b op) op   { return u.do(u.g.VPANDQ, b, a) }
func (u zmm) larger(a, b op) op { return u.do(u.g.VPMAXUQ, b, a) }
func (u zmm) high(x op) op      { return u.do(u.g.VPSRLQ, imm(32), x) }
func (u zmm) down(x, m op) op   { return u.do(u.g.VPMINUQ, u.minus(x, m), x) }
func (u zmm) up(x, m op) op     { return u.do(u.g.VPMINUQ, u.plus(x, m), x) }

func (u zmm) halves(x op) (hi, lo op) { return u.high(x), u.do(u.g.VPANDQ, u.constant("low32"), x) }

func (u zmm) signs(x op) reg.Register {
	k, bits := u.g.K(), u.g.GP64()
	u.g.VPMOVQ2M(x, k)
	u.g.KMOVB(k, bits.As32())
	return bits
}

// indices returns the vectors of a table of lanes, whose entry i is order(i).
func (u zmm) indices(name string, vectors int, order func(i int) int) (indices []op) {
	table := operand.NewDataAddr(operand.NewStaticSymbol(name), 0)
	if !u.g.hasGlobal(name) {
		u.g.StaticGlobal(name)
		u.g.DataAttributes(attr.RODATA | attr.NOPTR)
		for i := range vectors * u.lanes() {
			u.g.AppendDatum(map[int]operand.Constant{4: operand.U32(order(i)), 8: operand.U64(order(i))}[u.size])
		}
	}
	for v := range vectors {
		indices = append(indices, u.g.hoist(fmt.Sprint(name, v), func() op { return u.do(u.g.VMOVDQU64, table.Offset(64*v)) }))
	}
	return indices
}

// permute returns the two vectors whose lane i is lane order(i) of a‖b.
func (u zmm) permute(name string, a, b op, order func(i int) int) (x, y op) {
	indices := u.indices(name, 2, order)
	x = u.do(u.g.VMOVDQA64, a)
	permute := map[int]func(...op){4: u.g.VPERMT2D, 8: u.g.VPERMT2Q}[u.size]
	permute(b, indices[0], x)
	permute(b, indices[1], a)
	return x, a
}

// The layers inside a vector all use the perfect shuffle. After l+1 of them,
// lane i works on block i mod 2^(l+1), so twiddles load without a shuffle, and
// one more after the last restores the order.

func (u zmm) shuffle(_ int, a, b op) (x, y op) {
	return u.permute("zip", a, b, func(i int) int { return i/2 + i%2*u.lanes() })
}

func (u zmm) unshuffle(_ int, x, y op) (a, b op) {
	return u.permute("unzip", x, y, func(i int) int { return i%u.lanes()*2 + i/u.lanes() })
}

func (u zmm) spread(layer int, level mem, first int) op {
	load := map[int]func(...op){8: u.g.VPBROADCASTQ, 16: u.g.VBROADCASTI64X2, 32: u.g.VBROADCASTI64X4, 64: u.g.VMOVDQU64}[2<<layer*u.size]
	return u.do(load, entry(u, level, first))
}
