package kernel

// FusedRows is the rows in each half of a [FusedTop].
const FusedRows = 8

// A FusedTop is the top four layers of a truncated transform, for an input of half its length. Of 16 rows,
// 8 are block 1 of the top layer, and only the first few rows of block 1 exist. Each half takes one pass. The portable
// version is the passes of package fft, a layer at a time. [Field] explains the bounds of its values. It is immutable.
type FusedTop[T Word] struct {
	k *fieldKernels[T]
	p *params
	// For each block: w[j], 1/w[j], and −w[j] over 1, 2 and 4.
	constants []Const
}

// HasFusedTop reports whether a set of this machine has the kernels of a [FusedTop].
func (s Set) HasFusedTop() bool { return s < SetGoQ32 && kernelsOf[uint64](s).fusedInverse[0] != nil }

// NewFusedTop returns the fused top layers for the first twiddles, in [0, Q), or nil if the field has no kernels for them.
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

// FusedInputs returns the rows of input for a number of rows of output, from 9 to 16.
func FusedInputs(rows int) int { return (rows + 1) / 2 }

func (t *FusedTop[T]) check(x []T, rows, stride, width int) {
	if width <= 0 || width&(t.k.lanes-1) != 0 || (rows-1)*stride+width > len(x) {
		panic("kernel: fused top layers beyond their words, or of partial vectors")
	}
}

// Forward sets width columns of the rows of x to the top four layers of the coefficients, from [0, 4Q) or ±8Q
// to [0, 4Q) or ±2Q. The last row of coefficients is in last, and the others are in src, with the stride of x.
// Input row i is row i of x, or lies apart from x.
func (t *FusedTop[T]) Forward(x, src, last []T, rows, stride, width int) {
	inputs := FusedInputs(rows)
	t.check(x, rows, stride, width)
	t.check(src, inputs-1, stride, width)
	t.k.fusedForwardHigh[rows-FusedRows](x[FusedRows*stride:], src, last[:width], stride, width, t.constants, t.p)
	t.k.fusedForwardLow[inputs](x, src, last, stride, width, t.constants, t.p)
}

// Inverse runs the three inverse layers below the top one, for a polynomial that fits in the rows. It leaves 8 times
// the polynomial's remainders by the two blocks of the top layer. Inputs and outputs are in [0, 2Q) or ±1.75Q.
func (t *FusedTop[T]) Inverse(x []T, rows, stride, width int) {
	t.check(x, rows, stride, width)
	t.k.fusedInverse[0](x, x, stride, width, t.constants, t.p)
	t.k.fusedInverse[rows-FusedRows](x[FusedRows*stride:], x, stride, width, t.constants, t.p)
}
