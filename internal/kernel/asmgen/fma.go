package main

import "fmt"

// fma keeps residues modulo q < 2⁵⁰ as integers in float64 lanes. The forward
// range is |x| ≤ 2q, the inverse range |x| ≤ 1.75q, and the radix range |x| ≤ 8q.
//
// The generator carries a bound with each value, places the reductions by it,
// and refuses to emit a step that could be inexact. docs/algorithms.md derives
// the bounds.
type fma struct {
	floatVectors
	reduced
	g    *gen
	tune tuning
}

// floatVectors have the parts of fma that differ between AVX2 and NEON.
type floatVectors interface {
	vectors
	do(instruction func(...op), operands ...op) op
	// seldom is a constant that need not have a register.
	seldom(name string) op
	round(mode int, x op) op
	// productError is y·w − hi or its negative, by one fused product. It may overwrite y.
	productError(y, w, hi op) (e op, negated bool)
	// dwords is the unit's registers with 32-bit lanes.
	dwords() floatUnit
}

func newFloats(g *gen, u floatVectors, tune tuning) field { return fma{u, reduced{u}, g, tune} }

func newFMA(g *gen) field {
	return newFloats(g, ymm{g: g, size: 8}, tuning{layers: 2, tail: 2, columns: 2, blocks: 2, loopPerStep: true, registers: 16, perCycle: 4})
}

const (
	forwardBound  = 2.0
	inverseBound  = 1.75
	centeredBound = 1.0
	// exactBound·q < 2⁵³, below which every integer is a float64.
	exactBound = 8.0
	// reducedBound covers the two roundings in x·(1/q), which move it by at most 2⁻⁴⁹.
	reducedBound = 0.501
)

func require(x value, bound float64) {
	if x.bound > bound {
		panic(fmt.Sprintf("a value may reach %g q where only %g q is exact", x.bound, bound))
	}
}

func (f fma) tuning() tuning          { return f.tune }
func (fma) twiddleOf(w, c op) twiddle { return twiddle{w: w, c: c} }
func (fma) inForward(x op) value      { return value{op: x, bound: forwardBound} }
func (fma) inInverse(x op) value      { return value{op: x, bound: inverseBound} }

// The modes of VROUNDPD, with no exception for an inexact result.
const toNearest, toBelow = 8, 9

// nearest is the integer nearest to fl(a·b).
func (f fma) nearest(a, b op) op { return f.round(toNearest, f.do(f.g.VMULPD, b, a)) }

// within reduces x if it may exceed the bound.
func (f fma) within(x value, bound float64) value {
	if x.bound <= bound {
		return x
	}
	require(x, exactBound)
	f.g.VFNMADD231PD(f.constant("qFloat"), f.nearest(x.op, f.seldom("qInvFloat")), x.op)
	return value{op: x.op, bound: reducedBound}
}

func (f fma) toForward(x value) op { return f.within(x, forwardBound).op }
func (f fma) toInverse(x value) op { return f.within(x, inverseBound).op }

// An integer below 2⁵¹ in size, added to the magic number 3·2⁵¹, sits in its low bits.

func (f fma) toFloat(x op) op {
	return f.do(f.g.VSUBPD, f.seldom("magic"), f.plus(x, f.seldom("magic")))
}

// toReduced takes ⌊(x + 1/2)/q⌋. That quotient is at least 1/2q > 2⁻⁵¹ from an integer,
// and for |x| < 2q its two roundings move it by less.
func (f fma) toReduced(x value) op {
	x = f.within(x, 1.99)
	k := f.load(f.g.field("halfQInvFloat"))
	f.g.VFMADD231PD(f.seldom("qInvFloat"), x.op, k)
	shifted := f.do(f.g.VADDPD, f.seldom("magic"), x.op)
	f.g.VFNMADD231PD(f.constant("qFloat"), f.round(toBelow, k), shifted)
	return f.minus(shifted, f.seldom("magic"))
}

func (fma) inRadix(x op) value      { return value{op: x, bound: exactBound} }
func (f fma) addable(x value) value { return f.within(x, exactBound/2) }

func (f fma) sum(x, y value) value {
	return value{op: f.do(f.g.VADDPD, y.op, x.op), bound: x.bound + y.bound}
}

func (f fma) difference(x, y value) value {
	return value{op: f.do(f.g.VSUBPD, y.op, x.op), bound: x.bound + y.bound}
}

// remainder is y·w − k·q, given hi = fl(y·w). It is exact: y·w − hi and
// hi − k·q are both integers below 2⁵³.
func (f fma) remainder(y, w, hi, k op) op {
	e, negated := f.productError(y, w, hi)
	f.g.VFNMADD231PD(f.constant("qFloat"), k, hi)
	if negated {
		return f.do(f.g.VSUBPD, e, hi)
	}
	return f.do(f.g.VADDPD, e, hi)
}

// productBound is the bound on y·w − k·q. From a table, |w| ≤ q/2 and its
// companion is within 2⁻⁵⁵ of w/q; rounding y·c adds |y|·2⁻⁵⁴. From twiddleFrom
// the companion is within 2⁻⁵², and the rounding adds |y|·2⁻⁵³. And |y| < bound·2⁵⁰.
func productBound(y value, w twiddle) float64 {
	if w.derived {
		return 0.5 + y.bound*3/8
	}
	return 0.5 + y.bound*3/32
}

func (f fma) mul(y value, w twiddle) value {
	require(y, exactBound)
	k := f.nearest(y.op, w.c)
	hi := f.do(f.g.VMULPD, w.w, y.op)
	return value{op: f.remainder(y.op, w.w, hi, k), bound: productBound(y, w)}
}

func (f fma) twiddleFrom(wR value) twiddle {
	require(wR, 1)
	return twiddle{w: wR.op, c: f.do(f.g.VMULPD, f.seldom("qInvFloat"), wR.op), derived: true}
}

// product rounds three times on the way to a·b/q.
func (f fma) product(a, b value) value {
	a = f.within(a, 3/b.bound)
	hi := f.do(f.g.VMULPD, b.op, a.op)
	k := f.nearest(hi, f.seldom("qInvFloat"))
	return value{op: f.remainder(a.op, b.op, hi, k), bound: reducedBound + a.bound*b.bound*3/8}
}

// firstOperandBound is the most that product takes beside a reduced value.
const firstOperandBound = 5.98

func (f fma) firstOperand(x value) op  { return f.within(x, firstOperandBound).op }
func (f fma) secondOperand(y value) op { return f.within(y, reducedBound).op }

func (f fma) tailProduct(x, y op) value {
	return f.product(value{op: x, bound: firstOperandBound}, value{op: y, bound: reducedBound})
}

// scaleMod accepts any x < 2⁵⁰, however small q is: the errors above depend on
// the size of x alone.
func (f fma) scaleMod(x op, w twiddle) op { return f.toReduced(f.mul(f.fromReduced(x), w)) }
func (f fma) mulMod(a, b op) op           { return f.toReduced(f.product(f.fromReduced(a), f.fromReduced(b))) }
func (f fma) fromReduced(x op) value      { return value{op: f.toFloat(x), bound: 1} }

// fromWord takes any word, for q > 2³⁴. Its high half h·2³² is exact in the low bits of 2⁸⁴, and its quotient
// by q is below 2³⁰, so two roundings move that by under 2⁻²². The low half adds under q/4.
func (f fma) fromWord(x op) value {
	hi, lo := f.halves(x)
	high := f.do(f.g.VSUBPD, f.seldom("twoTo84"), f.plus(hi, f.seldom("twoTo84")))
	f.g.VFNMADD231PD(f.constant("qFloat"), f.nearest(high, f.seldom("qInvFloat")), high)
	return f.sum(value{op: high, bound: reducedBound}, value{op: f.toFloat(lo), bound: 0.25})
}

func (f fma) forward(x, y value, w twiddle, next nextUse) (value, value) {
	room := forwardBound
	if next == multiplied || next == shuffled {
		room = exactBound
	}
	x = f.within(x, room-productBound(y, w))
	t := f.mul(y, w)
	return f.sum(x, t), f.difference(x, t)
}

func (f fma) inverse(x, y value, w twiddle, _ nextUse) (value, value) {
	diff := f.difference(x, y)
	return f.within(f.sum(x, y), exactBound/2), f.mul(diff, w)
}

func (f fma) firstTwo(x [4]op, i twiddle) [4]value {
	a, b, c, d := f.fromReduced(x[0]), f.fromReduced(x[1]), f.fromReduced(x[2]), f.fromReduced(x[3])
	even, odd, t := f.sum(a, c), f.sum(b, d), f.mul(f.difference(b, d), i)
	// A difference of values that are not negative is no larger than either.
	rest := value{op: f.difference(a, c).op, bound: 1}
	return [4]value{f.sum(even, odd), {op: f.difference(even, odd).op, bound: 2}, f.sum(rest, t), f.difference(rest, t)}
}
