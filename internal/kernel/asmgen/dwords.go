package main

import "github.com/mmcloughlin/avo/reg"

// dwords is integers in 32-bit lanes, and Shoup's product on them with R = 2³².
type dwords struct {
	dwordUnit
	g *gen
}

// A dwordUnit has the parts of dwords that differ between the kinds of register. Its own
// plus and minus are on 64-bit lanes.
type dwordUnit interface {
	unit32
	halves(x op) (hi, lo op)
	either(a, b op) op
	both(a, b op) op
	signs(x op) reg.Register
	// lessProduct is x − a·b in 32-bit lanes. It may overwrite x.
	lessProduct(x, a, b op) op
	shuffle(step int, a, b op) (x, y op)
	unshuffle(step int, x, y op) (a, b op)
	spread(layer int, level mem, first int) op
}

func (u dwords) plus(a, b op) op   { return u.do(u.g.VPADDD, b, a) }
func (u dwords) minus(a, b op) op  { return u.do(u.g.VPSUBD, b, a) }
func (u dwords) mulLow(a, b op) op { return u.do(u.g.VPMULLD, b, a) }
func (u dwords) larger(a, b op) op { return u.do(u.g.VPMAXUD, b, a) }
func (u dwords) down(x, m op) op   { return u.do(u.g.VPMINUD, u.minus(x, m), x) }
func (u dwords) up(x, m op) op     { return u.do(u.g.VPMINUD, u.plus(x, m), x) }

func (dwords) twiddleOf(w, c op) twiddle { return twiddle{w: w, c: c, cHigh: c} }

func (u dwords) withOddLanes(w twiddle) twiddle {
	w.cHigh = u.second(w.c)
	return w
}

func (u dwords) mulHigh(addend, a, b op) op {
	return u.plus(u.highs(u.mulFirst(a, b), u.mulSecond(u.second(a), u.second(b))), addend)
}

func (u dwords) secondOf(x value) op {
	if loads, ok := u.dwordUnit.(secondLoader); ok && x.from != nil {
		return loads.loadSecond(*x.from)
	}
	return u.second(x.op)
}

func (u dwords) mul(y value, w twiddle) value {
	quotient := u.highs(u.mulFirst(y.op, w.c), u.mulSecond(u.secondOf(y), w.cHigh))
	return value{op: u.lessProduct(u.mulLow(y.op, w.w), quotient, u.constant("q")), bound: 2}
}

// montgomery is a·b/R in (0, 2q), for a·b < q·R.
func (u dwords) montgomery(a, b op) op {
	return u.reduce(u.mulFirst(a, b), u.mulSecond(u.second(a), u.second(b)))
}

// reduce is t/R in (0, 2q), for the first and the second products t < q·R.
func (u dwords) reduce(first, second op) op {
	return u.plus(u.signedReduce(first, second), u.constant("q"))
}

// signedReduce is t/R in (−q, q). It subtracts in 64-bit lanes, where the low halves cancel.
func (u dwords) signedReduce(first, second op) op {
	cancel := func(t op) op {
		return u.dwordUnit.minus(t, u.mulLows(u.mulLows(t, u.constant("qInv")), u.constant("q")))
	}
	return u.highs(cancel(first), cancel(second))
}

// reduceFully is t/R in [0, q).
func (u dwords) reduceFully(first, second op) op {
	return u.up(u.signedReduce(first, second), u.constant("q"))
}

// fieldQ30 is the field for q < 2³⁰.
type fieldQ30 struct {
	dwords
	harvey
	tune tuning
}

func (f fieldQ30) tuning() tuning { return f.tune }

func newFieldQ30(u dwords, tune tuning) field { return fieldQ30{u, newHarvey(u), tune} }

// dwordsOf returns the lanes of a field that has 32 bits with one or two to spare.
func dwordsOf(f field) (u dwords, ok bool) {
	switch f := f.(type) {
	case fieldQ30:
		return f.dwords, true
	case oneSpare:
		return f.shoupUnit.(dwords), true
	}
	return u, false
}

// newFieldQ32 returns the field for 2³¹ < q < 2³².
func newFieldQ32(u dwords, tune tuning) field {
	return noSpare{u, ringQ32{montgomery32{u.dwordUnit, u.g}, u}, tune}
}

type ringQ32 struct {
	montgomery32
	dwords dwords
}

func (r ringQ32) unreduced(x op) op { return unreducedByTopBit(r.dwords, r.dwords.both, x) }

func (r ringQ32) withOddLanes(w twiddle) twiddle {
	w.wHigh, w.cHigh = r.second(w.w), r.second(w.c)
	return w
}

func (r ringQ32) twiddleFrom(wR op) twiddle {
	return laneTwiddle(r, wR, r.dwords.mulLow(wR, r.constant("qInv")))
}
