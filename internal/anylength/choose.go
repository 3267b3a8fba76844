// Package anylength is the public plans whose lengths may need a convolution, and those of arrays. It builds on the
// conventions of package transform, and choose.go says which algorithm takes which length.
package anylength

import (
	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/mixedradix"
	"github.com/kummer/kummer/internal/transform"
	"github.com/kummer/kummer/internal/word"
)

// NewPlan returns the plan of package goodthomas. The error wraps [fault.ErrMemory].
func NewPlan(s transform.Spec) (transform.Plan[uint64], error) {
	if mixedradix.IsSmooth(s.N) {
		p, err := transform.NewSmooth64(s)
		return p.Plan, err
	}
	dft, err := forRows(s.WithRoot(s.N, s.Root), 1)
	if err != nil {
		return transform.Plan[uint64]{}, err
	}
	return transform.NewPlan(s, dft, s.N), nil
}

// convolvedDivisor returns the product of the prime powers in n whose primes are too large for a radix.
func convolvedDivisor(n int) int {
	large := 1
	for _, f := range word.Factor(uint64(n)) {
		if f.Prime > cost.LargestRadix {
			large *= int(f.Value())
		}
	}
	return large
}

// forRows returns the fastest DFT for every row of a count × N matrix. The error wraps [fault.ErrMemory].
func forRows(s transform.Spec, count int) (transform.DFT[uint64], error) {
	var one transform.DFT[uint64]
	var err error
	switch powerOfTwo, large := s.N&-s.N, convolvedDivisor(s.N); {
	case mixedradix.IsSmooth(s.N):
		one = transform.SmoothDFT[uint64](s)
	case s.N <= cost.DirectValues: // buys 260% at length 61
		one = mixedradix.NewDirect[uint64](s.Q, s.N, s.Root)
	case large == s.N:
		return newCheapestConvolved(s, count)
	case large > 1:
		one, err = newCoprime(s, large)
	case powerOfTwo >= cost.SeparateTwosValues: // buys 18% at length 13·2¹⁴
		one, err = newCoprime(s, powerOfTwo)
	default:
		one = newTiled(s, 1)
	}
	if count == 1 || err != nil {
		return one, err
	}
	return transform.Repeat(one, s.N), nil
}

// newCheapestConvolved takes Rader's method where it is possible and cheaper, and else Bluestein's.
func newCheapestConvolved(s transform.Spec, count int) (*convolved, error) {
	method, _ := Bluestein(s, count)
	if other, err := Rader(s, count); err == nil && other.Nanos < method.Nanos {
		method = other
	}
	return newConvolved(s, method)
}

// forMiddleAxis is forRows for the middle axis of an outer × N × inner array, where N has a prime factor above 7.
func forMiddleAxis(s transform.Spec, outer, inner int) (transform.DFT[uint64], error) {
	if inner == 1 {
		return forRows(s, outer)
	}
	if convolvedDivisor(s.N) == 1 {
		return transform.Repeat(newTiled(s, inner), s.N*inner), nil
	}
	rows, err := forRows(s, inner)
	if err != nil {
		return nil, err
	}
	return transform.Repeat(transform.OnColumns(s.Q, rows, s.N, inner), s.N*inner), nil
}
