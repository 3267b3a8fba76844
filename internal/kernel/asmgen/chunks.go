package main

import (
	"strings"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// sumChunksKernel emits the loop of kernel.ChunkSum.Sum on one word at a time. Go's compiler spills most of its values.
func sumChunksKernel(g *gen) {
	g.kernel("sumChunks", "(dst, d0, d1, d2 []uint64, q0, q1, low, high uint64, chunkBits uint) (uint64, uint64)", func() {
		dst, d0, d1, d2 := g.base("dst"), g.base("d0"), g.base("d1"), g.base("d2")
		q0, q1 := g.arg(g.Param("q0")), g.arg(g.Param("q1"))
		low, high := g.Load(g.Param("low"), g.GP64()), g.Load(g.Param("high"), g.GP64())
		t, lowest, upper, mask := g.GP64(), g.GP64(), g.GP64(), g.GP64()
		g.XORL(t.As32(), t.As32())
		// mulAdd sets RDX and RAX to RAX·factor + addend.
		mulAdd := func(factor, addend op) {
			g.MULQ(factor)
			g.ADDQ(addend, reg.RAX)
			g.ADCQ(operand.I8(0), reg.RDX)
		}
		// loop has each sum in RDX, RAX and low when it calls store.
		loop := func(label string, store func()) {
			g.Label(label)
			g.MOVQ(at(d2, t, 8), reg.RAX)
			mulAdd(q1, at(d1, t, 8))
			g.MOVQ(reg.RDX, upper)
			mulAdd(q0, at(d0, t, 8))
			g.MOVQ(reg.RAX, lowest)
			g.MOVQ(upper, reg.RAX)
			g.MOVQ(reg.RDX, upper)
			mulAdd(q0, upper)
			// Only these additions wait for the term before.
			g.ADDQ(lowest, low)
			g.ADCQ(high, reg.RAX)
			g.ADCQ(operand.I8(0), reg.RDX)
			store()
			g.INCQ(t)
			g.CMPQ(t, g.arg(g.Param("dst").Len()))
			g.JB(ref(label))
		}
		g.Load(g.Param("chunkBits"), reg.RCX)
		g.CMPQ(reg.RCX, imm(64))
		g.JB(ref("shorter"))
		loop("word", func() {
			g.MOVQ(low, at(dst, t, 8))
			g.MOVQ(reg.RAX, low)
			g.MOVQ(reg.RDX, high)
		})
		g.JMP(ref("done"))

		g.Label("shorter")
		g.MOVQ(imm32(1), mask)
		g.SHLQ(reg.CL, mask)
		g.DECQ(mask)
		loop("chunk", func() {
			g.MOVQ(low, upper)
			g.ANDQ(mask, upper)
			g.MOVQ(upper, at(dst, t, 8))
			g.SHRQ(reg.CL, reg.RAX, low)
			g.SHRQ(reg.CL, reg.RDX, reg.RAX)
			g.MOVQ(reg.RAX, high)
		})
		g.Label("done")
		g.Store(low, g.ReturnIndex(0))
		g.Store(high, g.ReturnIndex(1))
	})
}

// sumPiecesKernel emits the loop of kernel.ChunkSum.Sum in the vectors of IFMA. It cuts each term into three pieces of a chunk, and adds
// those to its own lane and the next two. A piece stands at the top of its lane, so a carry is an overflow.
// The last carries ripple through an addition of masks.
func sumPiecesKernel(g *gen) {
	u := ifmaUnit{zmm{g, 8}}
	g.kernel("sumPieces", "(dst, d0, d1, d2 []uint64, rest *[3][8]uint64, s *ChunkSum) (carry uint64)", func() {
		dst, d0, d1, d2, s := g.base("dst"), g.base("d0"), g.base("d1"), g.base("d2"), g.Load(g.Param("s"), g.GP64())
		field := fieldOf("ChunkSum", s)
		c := map[string]op{}
		for _, name := range strings.Fields("q0 lowQ highQ low52 spare unit full middleDown middleUp topDown") {
			c[name] = u.splat(field(name))
		}
		zero, carry := u.minus(c["q0"], c["q0"]), g.GP64()
		g.XORL(carry.As32(), carry.As32())
		// The pieces that the vector before has passed on: the middle one, the top one, and the top one with a carry.
		before := ops(u.do(g.VMOVDQA64, zero), u.do(g.VMOVDQA64, zero), u.do(g.VMOVDQA64, zero))
		passOn := func(i int, x op) op {
			moved := u.do(g.VALIGNQ, imm(7), before[i], x)
			assign(g, before[i], x)
			return moved
		}
		compare := func(predicate int, a, b op) op {
			k := g.K()
			g.VPCMPUQ(imm(predicate), b, a, k)
			return k
		}
		bitsOf := func(k op) reg.GPVirtual {
			bits := g.GP64()
			g.KMOVB(k, bits.As32())
			return bits
		}
		eachVector(g, u.lanes(), g.length("dst"), func(i reg.Register) {
			next := g.GP64()
			g.MOVQ(field("digitsAhead"), next)
			g.ADDQ(i, next)
			g.PREFETCHT1(at(d0, next, 8))
			g.PREFETCHT1(at(d1, next, 8))
			g.MOVQ(field("ahead"), next)
			g.ADDQ(i, next)
			g.PREFETCHT1(at(dst, next, 8))

			// The term in three limbs of 52 bits.
			x, y, low := u.load(at(d1, i, 8)), u.load(at(d2, i, 8)), g.VPMADD52LUQ
			l0 := u.madd(low, u.madd(low, u.load(at(d0, i, 8)), x, c["q0"]), y, c["lowQ"])
			l1 := u.madd(low, u.mulHigh(u.mulHigh(zero, x, c["q0"]), y, c["lowQ"]), y, c["highQ"])
			l1 = u.plus(l1, u.do(g.VPSRLQ, imm(52), l0))
			l2 := u.mulHigh(u.do(g.VPSRLQ, imm(52), l1), y, c["highQ"])

			raised := func(x op) op { return u.do(g.VPSLLVQ, c["spare"], x) }
			bottom := raised(u.either(u.both(l0, c["low52"]), u.do(g.VPSLLQ, imm(52), l1)))
			middle := raised(u.either(u.do(g.VPSRLVQ, c["middleDown"], u.both(l1, c["low52"])), u.do(g.VPSLLVQ, c["middleUp"], l2)))
			top := passOn(1, raised(u.do(g.VPSRLVQ, c["topDown"], l2)))

			first := u.plus(bottom, passOn(0, middle))
			g.VPADDQ(c["unit"], top, compare(greater, bottom, first), top)
			sum := u.plus(first, passOn(2, top))
			overflows, full := bitsOf(compare(greater, first, sum)), bitsOf(compare(equal, sum, c["full"]))
			g.LEAQ(at(full, overflows, 2), overflows)
			g.ADDQ(overflows, carry)
			g.XORQ(carry, full)
			g.SHRQ(imm(u.lanes()), carry)
			g.VPADDQ(c["unit"], sum, u.maskOf(full), sum)
			u.store(u.do(g.VPSRLVQ, c["spare"], sum), at(dst, i, 8))
		})
		rest := g.Load(g.Param("rest"), g.GP64())
		for i, x := range before {
			u.store(x, mem{Base: rest, Disp: 64 * i})
		}
		g.Store(carry, g.ReturnIndex(0))
	})
}

// regroupKernel emits the loop that a kernel.regrouping describes.
func regroupKernel(g *gen) {
	u := zmm{g, 8}
	g.kernel("regroup", "(dst, src []uint64, groups int, r *regrouping)", func() {
		dst, src, groups, r := g.base("dst"), g.base("src"), g.Load(g.Param("groups"), g.GP64()), g.Load(g.Param("r"), g.GP64())
		field := fieldOf("regrouping", r)
		reading, writing, mask := g.K(), g.K(), u.splat(field("mask"))
		g.KMOVQ(field("srcMask"), reading)
		g.KMOVQ(field("dstMask"), writing)
		var lanes, shifts [3]op
		for i := range lanes {
			lanes[i], shifts[i] = u.load(field("lanes").Offset(64*i)), u.load(field("shifts").Offset(64*i))
		}
		g.Label("group")
		const page = 4096 // the hardware does not fetch ahead of masked moves in time
		g.PREFETCHT0(mem{Base: src, Disp: page})
		g.PREFETCHT0(mem{Base: dst, Disp: page})
		x := g.ZMM()
		g.VMOVDQU8_Z(mem{Base: src}, reading, x)
		part := func(i int, shift func(...op)) op { return u.do(shift, shifts[i], u.do(g.VPERMQ, x, lanes[i])) }
		digits := u.either(part(0, g.VPSRLVQ), u.either(part(1, g.VPSLLVQ), part(2, g.VPSLLVQ)))
		g.VMOVDQU8(u.both(digits, mask), writing, mem{Base: dst})
		g.ADDQ(field("srcBytes"), src)
		g.ADDQ(field("dstBytes"), dst)
		g.DECQ(groups)
		g.JNZ(ref("group"))
	})
}
