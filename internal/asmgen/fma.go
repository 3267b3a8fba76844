package main

import "fmt"

// fma keeps residues modulo q < 2⁵⁰ as integers in float64 lanes. Wide is
// |x| ≤ 2q and narrow is |x| ≤ q.
//
// The generator carries a bound with each value, places the reductions by it,
// and refuses to emit a step that could be inexact. docs/algorithms.md derives
// the bounds.
type fma struct {
	ymm
	reduced
}

func newFMA(g *gen) field {
	u := ymm{g, 8}
	return fma{u, reduced{u}}
}

const (
	wideBound   = 2.0
	narrowBound = 1.0
	// factorBound·q < 2⁵² keeps the quotient by a twiddle below 2⁵¹, where adding
	// 3·2⁵¹ rounds it to an integer.
	factorBound = 4.0
	// reducedBound covers the rounding of 1/q, which moves x/q by under 2⁻⁵⁰.
	reducedBound = 0.501
)

func require(x value, bound float64) {
	if x.bound > bound {
		panic(fmt.Sprintf("a value may reach %g q where only %g q is exact", x.bound, bound))
	}
}

func (fma) tuning() tuning            { return tuning{layers: 2, tail: 2, passWays: 2, tailWays: 2} }
func (fma) twiddleOf(w, c op) twiddle { return twiddle{w: w, c: c} }
func (fma) wide(x op) value           { return value{op: x, bound: wideBound} }
func (fma) narrow(x op) value         { return value{op: x, bound: narrowBound} }

// nearest is the integer nearest to a·b, for |a·b| ≤ 2⁵¹.
func (f fma) nearest(a, b op) op {
	magic := f.constant("magic")
	t := f.do(f.VMOVAPD, magic)
	f.VFMADD231PD(b, a, t)
	return f.do(f.VSUBPD, magic, t)
}

// within reduces x if it may exceed the bound.
func (f fma) within(x value, bound float64) value {
	if x.bound <= bound {
		return x
	}
	require(x, 2*factorBound) // 8q < 2⁵³
	f.VFNMADD231PD(f.constant("qFloat"), f.nearest(x.op, f.field("qInvFloat")), x.op)
	return value{op: x.op, bound: reducedBound}
}

func (f fma) toWide(x value) op   { return f.within(x, wideBound).op }
func (f fma) toNarrow(x value) op { return f.within(x, narrowBound).op }

// An integer below 2⁵¹ in size, added to the magic number, sits in its low bits.

func (f fma) enter(x op) op {
	magic := f.constant("magic")
	return f.do(f.VSUBPD, magic, f.plus(x, magic))
}

func (f fma) leave(x value) op {
	magic := f.constant("magic")
	return f.up(f.minus(f.do(f.VADDPD, magic, f.within(x, 0.99).op), magic), f.field("q"))
}

func (f fma) sum(x, y value) value {
	return value{op: f.do(f.VADDPD, y.op, x.op), bound: x.bound + y.bound}
}

func (f fma) difference(x, y value) value {
	return value{op: f.do(f.VSUBPD, y.op, x.op), bound: x.bound + y.bound}
}

// remainder is y·w − k·q, given hi = fl(y·w). It is exact: y·w − hi and
// hi − k·q are both integers below 2⁵³.
func (f fma) remainder(y, w, hi, k op) op {
	f.VFMSUB213PD(hi, w, y)
	f.VFNMADD231PD(f.constant("qFloat"), k, hi)
	return f.do(f.VADDPD, y, hi)
}

// mul has |w| ≤ q/2 and |c − w/q| ≤ 2⁻⁵⁵, so k is within 1/2 + |y|·2⁻⁵⁵ of y·w/q.
// A twiddle from twiddleFrom has a looser companion, and says so in slack.
func (f fma) mul(y value, w twiddle) value {
	require(y, factorBound/(1+w.slack))
	k := f.nearest(y.op, w.c)
	hi := f.do(f.VMULPD, w.w, y.op)
	return value{op: f.remainder(y.op, w.w, hi, k), bound: 0.5 + y.bound*(1+w.slack*7)/32}
}

// twiddleFrom has |w| ≤ q, and two roundings put c within 2⁻⁵² of w/q.
func (f fma) twiddleFrom(wR value) twiddle {
	require(wR, narrowBound)
	return twiddle{w: wR.op, c: f.do(f.VMULPD, f.field("qInvFloat"), wR.op), slack: 1}
}

// product rounds twice on the way to a·b/q, so k is within 1/2 + |a·b/q|·2⁻⁵² of it.
func (f fma) product(a, b value) value {
	a = f.within(a, 2/b.bound)
	require(a, 2/b.bound) // |a·b/q| ≤ 2q < 2⁵¹
	hi := f.do(f.VMULPD, b.op, a.op)
	k := f.nearest(hi, f.field("qInvFloat"))
	return value{op: f.remainder(a.op, b.op, hi, k), bound: reducedBound + a.bound*b.bound/4}
}

// scaleMod accepts any x < 2⁵⁰, however small q is: the errors above depend on
// the size of x alone.
func (f fma) scaleMod(x op, w twiddle) op { return f.leave(f.mul(f.narrow(f.enter(x)), w)) }

func (f fma) mulMod(a, b op) op {
	return f.leave(f.product(f.narrow(f.enter(a)), f.narrow(f.enter(b))))
}

func (f fma) forward(x, y value, w twiddle, next fate) (value, value) {
	room := wideBound
	if next == multiplied || next == shuffled {
		room = factorBound
	}
	x = f.within(x, room-0.5-y.bound/32)
	t := f.mul(y, w)
	return f.sum(x, t), f.difference(x, t)
}

func (f fma) inverse(x, y value, w twiddle, _ fate) (value, value) {
	diff := f.difference(x, y)
	return f.within(f.sum(x, y), factorBound/2), f.mul(diff, w)
}
