package convolve

import (
	"slices"

	"github.com/kummer/kummer/internal/fft"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/word"
)

// residues is slice arithmetic modulo any integer: in the kernels below their
// limit, and one word at a time above it.
type residues struct {
	word.Modulus
	field *kernel.Field
}

func newResidues(modulus uint64) residues {
	r := residues{Modulus: word.NewModulus(modulus)}
	if modulus < kernel.WordLimit {
		r.field = kernel.NewField(modulus)
	}
	return r
}

// reduced returns x if it is reduced, and otherwise its residues in spare.
func (r *residues) reduced(x, spare []uint64) []uint64 {
	spare = spare[:len(x)]
	switch {
	case r.field == nil && slices.Max(x) >= r.Q:
		for i, v := range x {
			spare[i] = r.Reduce(v)
		}
	case r.field != nil && !r.field.Reduced(x):
		r.field.Residues(spare, x)
	default:
		return x
	}
	return spare
}

// mulAdd adds w·x to dst.
func (r *residues) mulAdd(dst, x []uint64, w uint64) {
	for len(dst) > 0 {
		n := min(len(dst), fft.MaxRun)
		if r.field != nil {
			r.field.MulAdd(dst[:n], dst, x, r.field.Const(w))
		} else {
			for i := range n {
				dst[i] = r.Add(dst[i], r.Mul(x[i], w))
			}
		}
		dst, x = dst[n:], x[n:]
	}
}
