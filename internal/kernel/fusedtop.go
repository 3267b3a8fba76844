package kernel

// FusedRows is the rows in each half of an [FusedTop].
const FusedRows = 8

// An FusedTop is the top four layers of a truncated transform, for an input of half its length. Of
// 16 rows, 8 are block 1 of the top layer, and only the first few of those exist. Each
// half takes one pass. The twins are the passes of package fft, a layer at a time. It is immutable.
type FusedTop[T Word] struct {
	k *fieldKernels[T]
	p *params
	// For each block: w[j], 1/w[j], and −w[j] over 1, 2 and 4.
	constants []Const
}

// HasFusedTop reports whether a set of this machine has these kernels.
func (s Set) HasFusedTop() bool { return s < SetGoQ32 && kernelsOf[uint64](s).fusedInverse[0] != nil }

// NewFusedTop returns the edge for the first twiddles, or nil if the field has no kernels for it.
func (f *Field[T]) NewFusedTop(forward, inverse [FusedRows]uint64) *FusedTop[T] {
	if !f.set.HasFusedTop() {
		return nil
	}
	t, half := &FusedTop[T]{k: f.k, p: f.p}, f.Q/2+1
	for j, w := range forward {
		minusHalf := f.Mul(f.Neg(w), half)
		t.constants = append(t.constants, f.Const(w), f.Const(inverse[j]), f.Const(f.Neg(w)), f.Const(minusHalf), f.Const(f.Mul(minusHalf, half)))
	}
	return t
}

// FusedInputs returns the rows of input for so many of output, from 9 to 16.
func FusedInputs(rows int) int { return (rows + 1) / 2 }

func (t *FusedTop[T]) check(x []T, rows, stride, width int) {
	if width <= 0 || width&(t.k.lanes-1) != 0 || (rows-1)*stride+width > len(x) {
		panic("kernel: fused top layers beyond their words, or of partial vectors")
	}
}

// Forward sets some columns of the rows of x to wide values, from loose coefficients. All but the last row of those
// are in src, with the same stride. Each row of the input is that row of x, or lies apart from x.
func (t *FusedTop[T]) Forward(x, src, last []T, rows, stride, width int) {
	inputs := FusedInputs(rows)
	t.check(x, rows, stride, width)
	t.check(src, inputs-1, stride, width)
	t.k.fusedForwardHigh[rows-FusedRows](x[FusedRows*stride:], src, last[:width], stride, width, t.constants, t.p)
	t.k.fusedForwardLow[inputs](x, src, last, stride, width, t.constants, t.p)
}

// Inverse undoes all but the top layer on narrow values, for a polynomial that fits in the rows. It leaves
// 8 times its remainders by the two blocks of that layer.
func (t *FusedTop[T]) Inverse(x []T, rows, stride, width int) {
	t.check(x, rows, stride, width)
	t.k.fusedInverse[0](x, x, stride, width, t.constants, t.p)
	t.k.fusedInverse[rows-FusedRows](x[FusedRows*stride:], x, stride, width, t.constants, t.p)
}
