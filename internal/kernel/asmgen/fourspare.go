package main

import (
	"fmt"
	"math"
)

// fourSpare is Harvey's arithmetic with four spare bits: a factor may reach 16q, so most reductions can go.
type fourSpare struct {
	tunedUnit
	harvey
	// The ends of the ranges, in units of q.
	forwardBound, addableBound, inverseBound float64
	// garbage says that values in memory have garbage above bit 52.
	garbage bool
	// shortcut, if not nil, takes any factor to [0, 2q) as quickly as one could halve its range.
	shortcut func(x value) value
}

type tunedUnit interface {
	shoupUnit
	tuning() tuning
}

const factorBound = 16

// newAVX512Q60 is AVX-512 for q < 2⁶⁰. A product stays below 4q, as its rough quotient leaves it.
func newAVX512Q60(g *gen) field {
	u := avx512Unit{zmm{g, 8}}
	return fourSpare{tunedUnit: roughUnit{u}, harvey: newHarvey(u), forwardBound: 16, addableBound: 8, inverseBound: 8}
}

type roughUnit struct{ avx512Unit }

func (u roughUnit) mul(y value, w twiddle) value { return value{op: u.roughProduct(y.op, w), bound: 4} }

func (r fourSpare) inForward(x op) value {
	return value{op: x, bound: r.forwardBound, dirty: r.garbage}
}
func (r fourSpare) inInverse(x op) value {
	return value{op: x, bound: r.inverseBound, dirty: r.garbage}
}

// times returns k·q.
func (r fourSpare) times(k float64) op {
	name, ok := map[float64]string{0: "zero", 1: "q", 2: "twoQ", 3: "threeQ", 4: "fourQ", 6: "sixQ", 8: "eightQ"}[k]
	if !ok {
		panic(fmt.Sprintf("params has no %g q", k))
	}
	return r.constant(name)
}

// multiple returns the least k·q that has k ≥ atLeast, for k = 1 or an even k, and k.
func (r fourSpare) multiple(atLeast float64) (op, float64) {
	k := 1.0
	if atLeast > 1 {
		k = 2 * math.Ceil(atLeast/2)
	}
	return r.times(k), k
}

// within reduces x until it is within the bound.
func (r fourSpare) within(x value, bound float64) value {
	requireFactor(x)
	if r.shortcut != nil && x.bound > max(bound, 2) {
		x = r.shortcut(x)
	}
	for x.bound > bound {
		m, k := r.multiple(x.bound / 2)
		x = value{op: r.down(r.clean(x).op, m), bound: k}
	}
	return x
}

func (r fourSpare) toForward(x value) op { return r.within(x, r.forwardBound).op }
func (r fourSpare) toInverse(x value) op { return r.within(x, r.inverseBound).op }
func (r fourSpare) toReduced(x value) op { return r.clean(r.within(x, 1)).op }

func (r fourSpare) inRadix(x op) value    { return r.inForward(x) }
func (r fourSpare) addable(x value) value { return r.within(x, r.addableBound) }

func (r fourSpare) sum(x, y value) value {
	x = r.within(x, factorBound-y.bound)
	return value{op: r.plus(x.op, y.op), bound: x.bound + y.bound, dirty: x.dirty || y.dirty}
}

func (r fourSpare) difference(x, y value) value {
	m, k := r.multiple(y.bound)
	return value{op: r.minus(r.plus(x.op, m), y.op), bound: x.bound + k, dirty: x.dirty || y.dirty}
}

func (r fourSpare) mul(y value, w twiddle) value {
	require(y, factorBound)
	return r.tunedUnit.mul(y, w)
}

// product has ⌊a·b/R⌋ < a·b/16q, and adds q.
func (r fourSpare) product(a, b value) value {
	b = r.addable(b)
	a = r.within(a, (r.inverseBound-1)*factorBound/b.bound)
	return value{op: montgomery(r.m, a.op, b.op), bound: a.bound*b.bound/factorBound + 1}
}

func (r fourSpare) twiddleFrom(wR value) twiddle {
	wR.dirty = r.garbage // from its second iteration on
	return shoupFrom(r.m, r.toReduced(wR))
}

func (r fourSpare) forward(x, y value, w twiddle, next nextUse) (value, value) {
	growth := r.inverseBound / 2 // the bound of a product
	room := map[nextUse]float64{
		stored: r.forwardBound, accumulated: r.forwardBound - growth,
		added: factorBound - growth, multiplied: factorBound, shuffled: factorBound,
	}
	x = r.within(x, room[next]-growth)
	t := r.mul(y, w)
	return r.sum(x, t), r.difference(x, t)
}

func (r fourSpare) inverse(x, y value, w twiddle, _ nextUse) (value, value) {
	diff := r.difference(x, y)
	return r.within(r.sum(x, y), factorBound/2), r.mul(diff, w)
}
