package modarith

import (
	"fmt"
	"sync"

	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
)

// runLength is the values in one call of a kernel.
const runLength = 1024

var spares = sync.Pool{New: func() any { return new([2][runLength]uint64) }}

// A sliceOp is one of the operations on slices.
type sliceOp int

const (
	adding sliceOp = iota
	subtracting
	multiplying
	scaling
	reducing
)

// each applies an operation to reduced runs of a and b, and returns dst. Only scaling has a w.
func (m *Modulus) each(op sliceOp, dst, a, b []uint64, w uint64) ([]uint64, error) {
	if len(a) != len(b) {
		return nil, fmt.Errorf("%w: operands of %d and %d values", ErrLength, len(a), len(b))
	}
	dst, err := memory.Destination(dst, len(a), 0)
	if err != nil {
		return nil, err
	}
	if memory.Skewed(dst, a) || memory.Skewed(dst, b) {
		// The results go to scratch first, so that none overwrites an operand that is still to be read.
		apart, err := memory.Get(uint64(len(dst)))
		if err != nil {
			return nil, err
		}
		defer apart.Put()
		results, err := m.each(op, apart.Words, a, b, w)
		copy(dst, results)
		return dst, err
	}
	f := m.field.(*kernel.Field[uint64])
	var factor kernel.Const
	switch op {
	case scaling:
		factor = f.Const(f.Reduce(w))
	case multiplying:
		factor = f.Const(f.R)
	default:
	}
	spare := spares.Get().(*[2][runLength]uint64)
	defer spares.Put(spare)
	for from := 0; from < len(dst); from += runLength {
		to := min(from+runLength, len(dst))
		var in [2][]uint64
		for i, x := range [2][]uint64{a, b} {
			in[i] = x[from:to]
			if !f.Reduced(in[i]) {
				in[i] = spare[i][:to-from]
				f.Residues(in[i], x[from:])
			}
		}
		switch run := dst[from:to]; {
		case op == adding:
			f.Plus(run, in[0], in[1])
		case op == subtracting:
			f.Minus(run, in[0], in[1])
		case op == scaling:
			f.Scale(run, in[0], factor)
		case op == reducing:
			copy(run, in[0])
		case f.Q%2 == 0:
			for i := range run {
				run[i] = f.Mul(in[0][i], in[1][i])
			}
		default:
			if f.Product(run, in[0], in[1]); f.R != 1 {
				f.Scale(run, run, factor)
			}
		}
	}
	return dst, nil
}

// AddSlice returns a[i]+b[i] mod q for every i, in dst. All slice operations
// share its terms. A nil or empty dst lends its capacity if that is enough, and is
// replaced if not; any other is as long as the operands. It may overlap them. The
// error wraps [ErrLength] if the lengths differ, or [ErrMemory].
func (m *Modulus) AddSlice(dst, a, b []uint64) ([]uint64, error) {
	return m.each(adding, dst, a, b, 0)
}

// SubSlice returns a[i]−b[i] mod q, on the terms of [Modulus.AddSlice].
func (m *Modulus) SubSlice(dst, a, b []uint64) ([]uint64, error) {
	return m.each(subtracting, dst, a, b, 0)
}

// MulSlice returns a[i]·b[i] mod q, on the terms of [Modulus.AddSlice]. It is
// Montgomery's product in vectors for an odd q, and one word at a time for an even q.
func (m *Modulus) MulSlice(dst, a, b []uint64) ([]uint64, error) {
	return m.each(multiplying, dst, a, b, 0)
}

// ScaleSlice returns a[i]·w mod q by Shoup's product, on the terms of [Modulus.AddSlice].
func (m *Modulus) ScaleSlice(dst, a []uint64, w uint64) ([]uint64, error) {
	return m.each(scaling, dst, a, a, w)
}

// ReduceSlice returns a[i] mod q, on the terms of [Modulus.AddSlice].
func (m *Modulus) ReduceSlice(dst, a []uint64) ([]uint64, error) {
	return m.each(reducing, dst, a, a, 0)
}
