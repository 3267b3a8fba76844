package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/reg"
)

// unit32 is 32-bit lanes, and the 64-bit lanes that their products fill.
type unit32 interface {
	unit
	do(instruction func(...op), operands ...op) op
	high(x op) op
	plus(a, b op) op
	minus(a, b op) op
	// The products of two vectors fill two: mulFirst has those of half of the lanes, and mulSecond those of
	// the others. Its operands have been through second, or are the same in every lane.
	mulFirst(a, b op) op
	mulSecond(a, b op) op
	second(x op) op
	// loadBoth returns a vector in memory as operands of both.
	loadBoth(from mem) (first, second op)
	// highs gathers the high halves of the first and the second products.
	highs(first, second op) op
	// mulLows multiplies the low halves of 64-bit lanes by b, which is the same in every lane.
	mulLows(x, b op) op
	// everyLane makes such an operand of one that is the same in the low half of every 64-bit lane.
	everyLane(x op) op
	// splatArgument repeats a 32-bit argument across a register.
	splatArgument(from mem) op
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

// montgomery32 is arithmetic modulo q < 2³² with R = 2³². Products need an odd
// q. A twiddle is w·R mod q, and its companion is w·R/q mod R.
type montgomery32 struct {
	unit32
	g *gen
}

func (montgomery32) twiddleOf(w, c op) twiddle { return twiddle{w: w, c: c, wHigh: w, cHigh: c} }

func (m montgomery32) subMod(a, b op) op { return m.subFrom(a, b, m.constant("q")) }
func (m montgomery32) addMod(a, b op) op { return m.subMod(a, m.do(m.g.VPSUBD, b, m.constant("q"))) }

// redc is t/R, given k ≡ t/q: the low halves of t and k·q are equal.
func (m montgomery32) redc(tFirst, tSecond, kFirst, kSecond op) op {
	q := m.constant("q")
	return m.subMod(m.highs(tFirst, tSecond), m.highs(m.mulLows(kFirst, q), m.mulLows(kSecond, q)))
}

func (m montgomery32) scaleMod(x op, w twiddle) op {
	second := m.second(x)
	return m.redc(m.mulFirst(x, w.w), m.mulSecond(second, w.wHigh), m.mulFirst(x, w.c), m.mulSecond(second, w.cHigh))
}

func (m montgomery32) mulMod(a, b op) op {
	return m.reduce(m.mulFirst(a, b), m.mulSecond(m.second(a), m.second(b)))
}

func (m montgomery32) reduce(first, second op) op { return m.reduceFully(first, second) }

func (m montgomery32) reduceFully(first, second op) op {
	qInv := m.constant("qInv")
	return m.redc(first, second, m.mulLows(first, qInv), m.mulLows(second, qInv))
}

// ring32Kernels emits everything for 32-bit lanes. Apart from the ring
// operations, they leave a partial vector to their portable versions.
func ring32Kernels(g *gen, u unit32) {
	lanes64 := u.lanes() / 2
	word := func(name string) op { return u.splat(g.arg(g.Param(name))) }
	fmt.Fprintf(&g.table, "k.lanes = %d\n", u.lanes())
	modular32Kernels(g, ring32{u, montgomery32{u, g}, montgomery32{u, g}})

	g.kernel("lift", "(dst []uint64, x []uint32, limit, delta uint64, ahead int)", func() {
		dst, x, limit, delta := g.base("dst"), g.base("x"), word("limit"), word("delta")
		next := g.Load(g.Param("ahead"), g.GP64())
		g.LEAQ(at(x, next, 4), next)
		eachVector(g, lanes64, g.length("dst"), func(i reg.Register) {
			g.PREFETCHT1(at(next, i, 4))
			u.store(u.liftAbove(u.do(g.VPMOVZXDQ, at(x, i, 4)), limit, delta), at(dst, i, 8))
		})
	})
	g.kernel("liftRandom", "(dst []uint64, x []uint32, draws []uint16, q, delta uint64)", func() {
		dst, x, draws, q, delta := g.base("dst"), g.base("x"), g.base("draws"), u.everyLane(word("q")), word("delta")
		eachVector(g, lanes64, g.length("dst"), func(i reg.Register) {
			limit := u.do(g.VPSRLQ, imm(16), u.mulLows(u.do(g.VPMOVZXWQ, at(draws, i, 2)), q))
			u.store(u.liftAbove(u.do(g.VPMOVZXDQ, at(x, i, 4)), limit, delta), at(dst, i, 8))
		})
	})
	g.kernel("pack", "(dst []uint32, x []uint64)", func() {
		dst, x := g.base("dst"), g.base("x")
		eachVector(g, lanes64, g.length("dst"), func(i reg.Register) { u.storeLows(u.load(at(x, i, 8)), at(dst, i, 4)) })
	})
	totalKernel(g, u)
	dotKernel(g, u)
	g.kernel("skip", "(x []uint32, limit uint32) int", func() {
		x, limit := g.base("x"), dword(g, u, "limit")
		end := eachVector(g, 4*u.lanes(), g.length("x"), func(i reg.Register) {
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

// totalKernel adds up words as integers. A 64-bit lane takes two at a time, and the high ones are set right at the end.
func totalKernel(g *gen, u unit32) {
	g.kernel("total", "(x []uint32, p *params) uint64", func() {
		x, pairs, highs := g.base("x"), u.load(g.field("zero")), u.load(g.field("zero"))
		eachVector(g, u.lanes(), g.length("x"), func(i reg.Register) {
			v := u.load(at(x, i, 4))
			g.VPADDQ(v, pairs, pairs)
			g.VPADDQ(u.high(v), highs, highs)
		})
		lanes, total := g.AllocLocal(8*u.lanes()), g.GP64()
		u.store(highs, lanes)
		u.store(u.plus(pairs, highs), lanes.Offset(4*u.lanes()))
		g.XORL(total.As32(), total.As32())
		for lane := range u.lanes() {
			if lane == u.lanes()/2 {
				g.SHLQ(imm(32), total)
				g.NEGQ(total)
			}
			g.ADDQ(lanes.Offset(8*lane), total)
		}
		g.Store(total, g.ReturnIndex(0))
	})
}

// dotKernel adds up products as integers: whole, modulo 2⁶⁴, and their high halves apart.
func dotKernel(g *gen, u unit32) {
	g.kernel("dot", "(x, y []uint32, p *params) (wrapped, highs uint64)", func() {
		x, y, sums := g.base("x"), g.base("y"), ops(u.load(g.field("zero")), u.load(g.field("zero")))
		eachVector(g, u.lanes(), g.length("x"), func(i reg.Register) {
			a, b := u.load(at(x, i, 4)), u.load(at(y, i, 4))
			first, second := u.mulFirst(a, b), u.mulSecond(u.second(a), u.second(b))
			g.VPADDQ(u.plus(first, second), sums[0], sums[0])
			g.VPADDQ(u.plus(u.high(first), u.high(second)), sums[1], sums[1])
		})
		lanes := g.AllocLocal(4 * u.lanes())
		for k, sum := range sums {
			total := g.GP64()
			u.store(sum, lanes)
			g.XORL(total.As32(), total.As32())
			for lane := range u.lanes() / 2 {
				g.ADDQ(lanes.Offset(8*lane), total)
			}
			g.Store(total, g.ReturnIndex(k))
		}
	})
}

// countNonzero sums min(x, 1). It checks the results of skip, so it must not
// share a comparison with it. Every width takes the same instructions.
func countNonzero(g *gen, u unit32) {
	g.kernel("nonzero", "(x []uint32, p *params) uint32", func() {
		x, ones := g.base("x"), u.constant("ones32")
		counts := u.do(g.VPSUBD, ones, ones) // 0 in each lane
		eachVector(g, u.lanes(), g.length("x"), func(i reg.Register) {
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

func dword(g *gen, u unit32, name string) op { return u.splatArgument(g.arg(g.Param(name))) }
