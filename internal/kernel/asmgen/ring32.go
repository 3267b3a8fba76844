package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// unit32 is 32-bit lanes, and the 64-bit lanes that their products fill.
type unit32 interface {
	unit
	do(instruction func(...op), operands ...op) op
	high(x op) op
	plus(a, b op) op
	minus(a, b op) op
	// highs gathers the high halves of the products of the even and odd lanes.
	highs(even, odd op) op
	// subFrom is a−b, plus m if that is negative.
	subFrom(a, b, m op) op
	// ifBelow takes yes where a < b, and else no.
	ifBelow(a, b, yes, no op) op
	// liftAbove adds delta to the 64-bit lanes of x that exceed limit.
	liftAbove(x, limit, delta op) op
	// below returns a bit for each lane of x that is less than limit.
	below(x, limit op) reg.Register
	storeLows(x op, to mem)
}

type zmm32 struct{ zmm }

func (u zmm32) highs(even, odd op) op {
	evens := u.g.hoist("evens", func() op {
		bits := u.g.GP64()
		u.g.MOVQ(operand.U32(0x5555), bits)
		return u.maskOf(bits)
	})
	u.g.VPSHUFD(operand.U8(0xf5), even, evens, odd)
	return odd
}

func (u zmm32) less(compare func(...op), a, b op) op {
	k := u.g.K()
	compare(imm(1), b, a, k)
	return k
}

func (u zmm32) subFrom(a, b, m op) op {
	borrow, d := u.less(u.g.VPCMPUD, a, b), u.do(u.g.VPSUBD, b, a)
	u.g.VPADDD(m, d, borrow, d)
	return d
}

func (u zmm32) ifBelow(a, b, yes, no op) op {
	return u.do(u.g.VPBLENDMD, yes, no, u.less(u.g.VPCMPUD, a, b))
}

func (u zmm32) liftAbove(x, limit, delta op) op {
	u.g.VPADDQ(delta, x, u.less(u.g.VPCMPUQ, limit, x), x)
	return x
}

func (u zmm32) below(x, limit op) reg.Register {
	bits := u.g.GP64()
	u.g.KMOVW(u.less(u.g.VPCMPUD, x, limit), bits.As32())
	return bits
}

func (u zmm32) storeLows(x op, to mem) { u.g.VPMOVQD(x, to) }

type ymm32 struct{ ymm }

func (u ymm32) highs(even, odd op) op {
	return u.do4(u.g.VPBLENDD, operand.U8(0xaa), odd, u.high(even))
}

func (u ymm32) atLeast(a, b op) op { return u.do(u.g.VPCMPEQD, a, u.do(u.g.VPMAXUD, b, a)) }

func (u ymm32) subFrom(a, b, m op) op {
	return u.do(u.g.VPADDD, u.do3(u.g.VPANDN, m, u.atLeast(a, b)), u.do(u.g.VPSUBD, b, a))
}

func (u ymm32) ifBelow(a, b, yes, no op) op { return u.do4(u.g.VBLENDVPS, u.atLeast(a, b), no, yes) }

func (u ymm32) liftAbove(x, limit, delta op) op {
	return u.plus(x, u.both(u.do(u.g.VPCMPGTQ, limit, x), delta))
}

func (u ymm32) below(x, limit op) reg.Register {
	bits := u.g.GP64()
	u.g.VMOVMSKPS(u.atLeast(x, limit), bits.As32())
	u.g.XORL(operand.U32(0xff), bits.As32())
	return bits
}

func (u ymm32) gather(table reg.Register, index op) op {
	all, y := u.do(u.g.VPCMPEQD, index, index), u.do2(u.g.VMOVDQU, index)
	u.g.VPGATHERDD(all, at(table, index.(reg.Register), 4), y)
	return y
}

func (u ymm32) storeLows(x op, to mem) {
	y := u.do(u.g.VPERMQ, imm(0b1000), u.do(u.g.VPSHUFD, imm(0b1000), x))
	u.g.VMOVDQU(y.(reg.VecVirtual).AsX(), to)
}

// montgomery32 is arithmetic modulo q < 2³² with R = 2³². Products need an odd
// q. A twiddle is w·R mod q, and its companion is that over q, modulo R.
type montgomery32 struct {
	unit32
	g *gen
}

func (montgomery32) twiddleOf(w, c op) twiddle { return twiddle{w: w, c: c, wHigh: w, cHigh: c} }

func (m montgomery32) mul32(a, b op) op  { return m.do(m.g.VPMULUDQ, b, a) }
func (m montgomery32) subMod(a, b op) op { return m.subFrom(a, b, m.constant("q")) }
func (m montgomery32) addMod(a, b op) op { return m.subMod(a, m.do(m.g.VPSUBD, b, m.constant("q"))) }

// redc is t/R, given k ≡ t/q: the low halves of t and k·q are equal.
func (m montgomery32) redc(tEven, tOdd, kEven, kOdd op) op {
	q := m.constant("q")
	return m.subMod(m.highs(tEven, tOdd), m.highs(m.mul32(kEven, q), m.mul32(kOdd, q)))
}

func (m montgomery32) scaleMod(x op, w twiddle) op {
	odd := m.high(x)
	return m.redc(m.mul32(x, w.w), m.mul32(odd, w.wHigh), m.mul32(x, w.c), m.mul32(odd, w.cHigh))
}

func (m montgomery32) mulMod(a, b op) op {
	even, odd, qInv := m.mul32(a, b), m.mul32(m.high(a), m.high(b)), m.constant("qInv")
	return m.redc(even, odd, m.mul32(even, qInv), m.mul32(odd, qInv))
}

// ring32Kernels emits everything for 32-bit lanes. Apart from the ring
// operations, they leave a partial vector to their Go twins.
func ring32Kernels(g *gen, u unit32) {
	m, lanes64 := montgomery32{u, g}, u.lanes()/2
	word := func(name string) op { return u.splat(g.arg(g.Param(name))) }
	fmt.Fprintf(&g.table, "k.lanes = %d\n", u.lanes())
	ringKernels(g, m)

	g.kernel("lift", "(dst []uint64, x []uint32, limit, delta uint64, ahead int)", func() {
		dst, x, limit, delta := g.base("dst"), g.base("x"), word("limit"), word("delta")
		next := g.Load(g.Param("ahead"), g.GP64())
		g.LEAQ(at(x, next, 4), next)
		whole(g, lanes64, g.length("dst"), func(i reg.Register) {
			g.PREFETCHT1(at(next, i, 4))
			u.store(u.liftAbove(u.do(g.VPMOVZXDQ, at(x, i, 4)), limit, delta), at(dst, i, 8))
		})
	})
	g.kernel("liftRandom", "(dst []uint64, x []uint32, draws []uint16, q, delta uint64)", func() {
		dst, x, draws, q, delta := g.base("dst"), g.base("x"), g.base("draws"), word("q"), word("delta")
		whole(g, lanes64, g.length("dst"), func(i reg.Register) {
			limit := u.do(g.VPSRLQ, imm(16), m.mul32(u.do(g.VPMOVZXWQ, at(draws, i, 2)), q))
			u.store(u.liftAbove(u.do(g.VPMOVZXDQ, at(x, i, 4)), limit, delta), at(dst, i, 8))
		})
	})
	g.kernel("pack", "(dst []uint32, x []uint64)", func() {
		dst, x := g.base("dst"), g.base("x")
		whole(g, lanes64, g.length("dst"), func(i reg.Register) { u.storeLows(u.load(at(x, i, 8)), at(dst, i, 4)) })
	})
	elementwise(g, m, "voronoi", "dst", "x", "w ratio", func(in []op, w []twiddle) []op {
		// The high word of y·ratio, from the two halves of ratio.
		y, ratio := m.scaleMod(in[0], w[0]), w[1].w
		high := u.high(ratio)
		top := func(y op) op { return u.plus(m.mul32(y, high), u.high(m.mul32(y, ratio))) }
		f := u.highs(top(y), top(u.high(y)))
		return ops(m.subMod(u.do(g.VPADDD, f, f), w[1].c))
	})
	elementwise(g, m, "side", "dst", "x", "w half", func(in []op, w []twiddle) []op {
		y := m.scaleMod(in[0], w[0])
		return ops(u.ifBelow(w[1].w, y, m.constant("ones32"), m.constant("qLess1")))
	})
	quotientKernels(g, m)
	powerRows(g, m)
	elementwise(g, m, "crosswise", "a b", "x y z", "", func(in []op, _ []twiddle) []op {
		return ops(m.mulMod(in[1], in[2]), m.mulMod(in[0], in[2]))
	})
	if z, ok := u.(zmm32); ok {
		digitPowers(g, z, m, "digitPower64", 4)
		digitPowers(g, z, m, "digitPower16", 1)
	} else {
		gatherPowers(g, u.(ymm32), m)
	}
	g.kernel("skip", "(x []uint32, limit uint32) int", func() {
		x, limit := g.base("x"), dword(g, u, "limit")
		end := whole(g, 4*u.lanes(), g.length("x"), func(i reg.Register) {
			least := u.load(at(x, i, 4))
			for k := 1; k < 4; k++ {
				least = u.do(g.VPMINUD, at(x, i, 4).Offset(4*k*u.lanes()), least)
			}
			found := u.below(least, limit)
			g.TESTQ(found, found)
			g.JNZ(ref("rest"))
		})
		g.Store(end, g.ReturnIndex(0))
	})
	countNonzero(g, u)
}

// countNonzero sums min(x, 1). It checks the results of skip, so it must not
// share a comparison with it. Every width takes the same instructions.
func countNonzero(g *gen, u unit32) {
	g.kernel("nonzero", "(x []uint32, p *params) uint32", func() {
		x, ones := g.base("x"), u.constant("ones32")
		counts := u.do(g.VPSUBD, ones, ones) // 0 in each lane
		whole(g, u.lanes(), g.length("x"), func(i reg.Register) {
			g.VPADDD(u.do(g.VPMINUD, at(x, i, 4), ones), counts, counts)
		})
		lanes, total := g.AllocLocal(4*u.lanes()), g.GP32()
		u.store(counts, lanes)
		g.XORL(total, total)
		for lane := range u.lanes() {
			g.ADDL(lanes.Offset(4*lane), total)
		}
		g.Store(total, g.ReturnIndex(0))
	})
}

// dword repeats a 32-bit argument across a register.
func dword(g *gen, u unit32, name string) op {
	x := g.XMM()
	g.VMOVD(g.Load(g.Param(name), g.GP32()), x)
	return u.do(g.VPBROADCASTD, x)
}
