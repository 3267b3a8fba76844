package transform

import (
	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/word"
)

// This file chooses the engine for a length.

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

// ForRows returns the fastest DFT for every row of a count × N matrix. The error wraps [fault.ErrMemory].
func ForRows(b Base, count int) (DFT, error) {
	var one DFT
	var err error
	switch twos, rough := b.N&-b.N, roughPart(b.N); {
	case b.N == 1:
		return Single{b}, nil
	case rough == b.N:
		return newCheapestConvolved(b, count)
	case twos == b.N:
		one = NewTwos(b)
	case rough > 1:
		one, err = newCoprime(b, rough)
	case twos >= cost.SeparateTwosValues:
		one, err = newCoprime(b, twos)
	default:
		one = NewMixed(b, 1)
	}
	return repeated{one, b.N}, err
}

// newCheapestConvolved takes Rader's method where it is possible and cheaper, and else Bluestein's.
func newCheapestConvolved(b Base, count int) (*Convolved, error) {
	method, _ := Bluestein(b, count)
	if other, err := Rader(b, count); err == nil && other.Nanos < method.Nanos {
		method = other
	}
	return newConvolved(b, method)
}

// ForAxis returns the fastest DFT for the middle axis of an outer × N × inner array. The error wraps [fault.ErrMemory].
func ForAxis(b Base, outer, inner int) (DFT, error) {
	if inner == 1 || b.N == 1 {
		return ForRows(b, outer)
	}
	if roughPart(b.N) == 1 {
		return repeated{NewMixed(b, inner), b.N * inner}, nil
	}
	rows, err := ForRows(b, inner)
	return repeated{transposed{rows, b.N, inner}, b.N * inner}, err
}
