package transform

import (
	"slices"

	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/fft"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/word"
)

// This file chooses the engine for a length.

// NewAnyLength returns the plan of package goodthomas. The error wraps [fault.ErrMemory].
func NewAnyLength(s Spec) (Plan[uint64], error) {
	if fft.IsSmooth(s.N) {
		p, err := NewSmooth[uint64](s)
		return p.Plan, err
	}
	dft, err := forRows(s.withRoot(s.N, s.Root), 1)
	if err != nil {
		return Plan[uint64]{}, err
	}
	return NewPlan(s, dft), nil
}

// smoothDFT returns the fastest cyclic DFT for a length with no prime factor above 7.
func smoothDFT[T kernel.Word](s Spec) DFT[T] {
	s.Psi = 0
	switch {
	case s.N == 1:
		return single[T]{s.Q}
	case slices.Contains(kernel.Radices, s.N):
		return newButterfly[T](s)
	case isPowerOfTwo(s.N):
		return &ordered[T]{tables: newTwos[T](s), threads: s.Team.Size(), natural: true}
	case s.N <= cost.DirectValues && !fft.FillsVectors(s.N):
		return direct[T]{fft.NewDirect[T](s.Q, s.N, s.Root)}
	}
	return mixed[T]{fft.NewMixed[T](s.Q, s.N, s.Root), s.Team.Size()}
}

// roughPart returns the part of n that needs a convolution.
func roughPart(n int) int {
	rough := 1
	for _, f := range word.Factor(uint64(n)) {
		if f.Prime > cost.LargestRadix {
			rough *= int(f.Value())
		}
	}
	return rough
}

// forRows returns the fastest DFT for every row of a count × N matrix. The error wraps [fault.ErrMemory].
func forRows(s Spec, count int) (DFT[uint64], error) {
	var one DFT[uint64]
	var err error
	switch twos, rough := s.N&-s.N, roughPart(s.N); {
	case fft.IsSmooth(s.N):
		one = smoothDFT[uint64](s)
	case s.N <= cost.DirectValues:
		one = direct[uint64]{fft.NewDirect[uint64](s.Q, s.N, s.Root)}
	case rough == s.N:
		return newCheapestConvolved(s, count)
	case rough > 1:
		one, err = newCoprime(s, rough)
	case twos >= cost.SeparateTwosValues:
		one, err = newCoprime(s, twos)
	default:
		one = newTiled(s, 1)
	}
	if count == 1 {
		return one, err
	}
	return repeated[uint64]{one, s.N}, err
}

// newCheapestConvolved takes Rader's method where it is possible and cheaper, and else Bluestein's.
func newCheapestConvolved(s Spec, count int) (*convolved, error) {
	method, _ := Bluestein(s, count)
	if other, err := Rader(s, count); err == nil && other.Nanos < method.Nanos {
		method = other
	}
	return newConvolved(s, method)
}

// forRoughAxis returns the fastest DFT for the middle axis of an outer × N × inner
// array, where N has a prime factor above 7. The error wraps [fault.ErrMemory].
func forRoughAxis(s Spec, outer, inner int) (DFT[uint64], error) {
	if inner == 1 {
		return forRows(s, outer)
	}
	if roughPart(s.N) == 1 {
		return repeated[uint64]{newTiled(s, inner), s.N * inner}, nil
	}
	rows, err := forRows(s, inner)
	return repeated[uint64]{transposed{kernel.NewField[uint64](s.Q), rows, s.N, inner}, s.N * inner}, err
}
