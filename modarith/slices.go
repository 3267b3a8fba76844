package modarith

import (
	"fmt"
	"sync"

	"github.com/kummer/kummer/internal/memory"
)

// runLength is the values in one call of a kernel.
const runLength = 1024

var spares = sync.Pool{New: func() any { return new([2][runLength]uint64) }}

// each calls op on reduced runs of a and b, and returns dst.
func (m *Modulus) each(dst, a, b []uint64, op func(dst, a, b []uint64)) ([]uint64, error) {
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
		results, err := m.each(apart.Words, a, b, op)
		copy(dst, results)
		return dst, err
	}
	spare := spares.Get().(*[2][runLength]uint64)
	defer spares.Put(spare)
	for from := 0; from < len(dst); from += runLength {
		to := min(from+runLength, len(dst))
		var in [2][]uint64
		for i, x := range [2][]uint64{a, b} {
			in[i] = x[from:to]
			if !m.field.Reduced(in[i]) {
				in[i] = spare[i][:to-from]
				m.field.Residues(in[i], x[from:])
			}
		}
		op(dst[from:to], in[0], in[1])
	}
	return dst, nil
}

// AddSlice returns a[i]+b[i] mod q for every i, in dst. All slice operations
// share its terms. A nil or empty dst lends its capacity if that is enough, and is
// replaced if not; any other is as long as the operands. It may overlap them. The
// error wraps [ErrLength] if the lengths differ, or [ErrMemory].
func (m *Modulus) AddSlice(dst, a, b []uint64) ([]uint64, error) {
	return m.each(dst, a, b, m.field.Plus)
}

// SubSlice returns a[i]−b[i] mod q, on the terms of [Modulus.AddSlice].
func (m *Modulus) SubSlice(dst, a, b []uint64) ([]uint64, error) {
	return m.each(dst, a, b, m.field.Minus)
}

// MulSlice returns a[i]·b[i] mod q, on the terms of [Modulus.AddSlice]. It is
// Montgomery's product in vectors for an odd q, and one word at a time for an even q.
func (m *Modulus) MulSlice(dst, a, b []uint64) ([]uint64, error) {
	f := m.field
	r := f.Const(f.R)
	return m.each(dst, a, b, func(dst, a, b []uint64) {
		if f.Q%2 == 0 {
			for i := range dst {
				dst[i] = f.Mul(a[i], b[i])
			}
			return
		}
		f.Product(dst, a, b)
		if f.R != 1 {
			f.Scale(dst, dst, r)
		}
	})
}

// ScaleSlice returns a[i]·w mod q by Shoup's product, on the terms of [Modulus.AddSlice].
func (m *Modulus) ScaleSlice(dst, a []uint64, w uint64) ([]uint64, error) {
	c := m.field.Const(m.Reduce(w))
	return m.each(dst, a, a, func(dst, a, _ []uint64) { m.field.Scale(dst, a, c) })
}

// ReduceSlice returns a[i] mod q, on the terms of [Modulus.AddSlice].
func (m *Modulus) ReduceSlice(dst, a []uint64) ([]uint64, error) {
	return m.each(dst, a, a, func(dst, a, _ []uint64) { copy(dst, a) })
}
