package zeta

import (
	"math/big"
	"sync/atomic"
)

// keptBits is the most bits of (2π)² that stay from one call to the next, which takes a quarter off the time of B_10000.
const keptBits = 1 << 20

var kept atomic.Pointer[keptValue]

type keptValue struct {
	float
	bits int64
}

// twoPiSquared returns (2π)², with the error of at most ten operations, by the series of the Chudnovskys.
func (a *arithmetic) twoPiSquared() float {
	const bitsPerTerm = 47 // and a little more
	if known := kept.Load(); known != nil && known.bits >= a.bits {
		return a.round(new(big.Int), known.m, known.e)
	}
	s := a.chudnovsky(0, a.bits/bitsPerTerm+2, false)
	x := a.div(a.round(s.q, s.q, 0), a.round(s.t, s.t, 0))
	x = a.mul(a.mul(x, x), exactly(4*426880*426880*10005))
	if a.bits <= keptBits && a.err == nil {
		kept.Store(&keptValue{float{new(big.Int).Set(x.m), x.e}, a.bits})
	}
	return x
}

// A partialSum is some terms of a series, t/q, and the factor p/q that they pass on to later ones.
type partialSum struct{ p, q, t *big.Int }

// chudnovsky adds up the terms [from, to) of 426880·√10005/π by binary splitting.
func (a *arithmetic) chudnovsky(from, to int64, needsFactor bool) (s partialSum) {
	if k := from; to == k+1 || a.err != nil {
		s = partialSum{big.NewInt(1), big.NewInt(1), big.NewInt(13591409 + 545140134*k)}
		if k > 0 {
			s.p.Mul(big.NewInt((5-6*k)*(2*k-1)), big.NewInt(6*k-1))
			s.q.Mul(s.q.Mul(big.NewInt(k*k), big.NewInt(k)), big.NewInt(640320*640320*640320/24))
		}
		s.t.Mul(s.t, s.p)
		return s
	}
	left, right := a.chudnovsky(from, (from+to)/2, true), a.chudnovsky((from+to)/2, to, needsFactor)
	if s.q, s.t = a.product(nil, left.q, right.q), a.product(nil, left.t, right.q); needsFactor {
		s.p = a.product(nil, left.p, right.p)
	}
	s.t.Add(s.t, a.product(&a.spare, left.p, right.t))
	return s
}
