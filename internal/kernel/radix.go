package kernel

// Radices are the radices with kernels of their own. A larger one must be odd, and is dense.
var Radices = []int{7, 5, 4, 3, 2}

// IsDense reports whether a radix exceeds all of [Radices], and so is computed from its definition.
func IsDense(radix int) bool { return radix > Radices[0] }

// A Step is one step of Stockham's transform, on Blocks matrices of Radix rows:
//
//	dst[b·OutStep + k·OutStride + i] = Σ_j ζ^(j·k)·t[b, j]·src[(b·Radix + j)·InStride + i]
//
// for i below Width, which is at least the lanes of a vector. t[b, 0] is 1, and Twiddles
// has the other t of each block in turn. If it is nil, they are all 1.
type Step struct {
	Radix, Blocks, Width         int
	InStride, OutStride, OutStep int
	// Constants is [Field.RadixConstants] of ζ.
	Twiddles, Constants []Const
	// Hadamard, with the radix 4, ζ = 1 and no twiddles, takes the rows as two axes of length 2: outputs 1 and 2 trade places.
	Hadamard bool
}

func constantCount(radix int) int {
	if IsDense(radix) {
		return radix / 2 * (radix - 1)
	}
	return [8]int{3: 2, 4: 1, 5: 5, 7: 8}[radix]
}

// Step runs a mixed-radix step. Inputs and outputs are in [0, 4Q) or ±8Q. dst and src lie apart, and a dense radix
// overwrites src. Any other may work in place, if the strides agree and the width is whole vectors.
func (f *Field[T]) Step(dst, src []T, s *Step) {
	if s.Width < f.k.lanes || s.Blocks < 1 || len(s.Constants) < constantCount(s.Radix) {
		panic("kernel: a step narrower than a vector, or without its constants")
	}
	_ = src[(s.Blocks*s.Radix-1)*s.InStride+s.Width-1]
	_ = dst[(s.Blocks-1)*s.OutStep+(s.Radix-1)*s.OutStride+s.Width-1]
	if IsDense(s.Radix) {
		f.denseStep(dst, src, s)
		return
	}
	kernel := f.k.radix[s.Radix]
	if s.Hadamard {
		kernel = f.k.hadamard
	} else if s.Twiddles != nil {
		_ = s.Twiddles[s.Blocks*(s.Radix-1)-1]
		kernel = f.k.twiddledRadix[s.Radix]
	}
	kernel(dst, src, s.InStride, s.OutStride, s.OutStep, s.Width, s.Blocks, s.Twiddles, s.Constants, f.p)
}

// ReduceLazy sets dst = x, from [0, 4Q) or ±8Q to [0, Q).
func (f *Field[T]) ReduceLazy(dst, x []T) { f.k.reduceLazy(dst, x[:len(dst)], f.p) }

// MulTwiddles sets dst = x·y/R. x and dst are in [0, 4Q) or ±8Q, and y is in [0, 2Q) or ±1.75Q.
func (f *Field[T]) MulTwiddles(dst, x, y []T) { f.k.mulTwiddles(dst, x[:len(dst)], y[:len(dst)], f.p) }

// RadixConstants returns the multipliers of a step, for a root ζ < Q whose order is the
// radix. They are made of its even and odd parts, (ζ^k ± ζ^−k)/2.
func (f *Field[T]) RadixConstants(radix int, zeta uint64) []Const {
	half := func(x uint64) uint64 { return f.Mul(x, f.Q/2+1) }
	power := func(k int) uint64 { return f.Pow(zeta, uint64(k)) }
	even := func(k int) uint64 { return half(f.Add(power(k), power(radix-k))) }
	odd := func(k int) uint64 { return half(f.Sub(power(k), power(radix-k))) }
	if IsDense(radix) {
		return f.denseConstants(radix, even, odd)
	}
	// three splits the filter h(1), h(2), h(4) into its mean and a rest that adds up to 0.
	three := func(h func(int) uint64) []uint64 {
		mean := f.Mul(f.Add(f.Add(h(1), h(2)), h(4)), f.Inv(3))
		return []uint64{mean, f.Sub(h(2), mean), f.Sub(h(1), h(2)), f.Sub(h(4), h(2))}
	}
	var values []uint64
	switch radix {
	case 3:
		values = []uint64{even(1), odd(1)}
	case 4:
		values = []uint64{zeta}
	case 5:
		values = []uint64{
			half(f.Add(even(1), even(2))), half(f.Sub(even(1), even(2))),
			odd(2), f.Sub(odd(1), odd(2)), f.Neg(f.Add(odd(1), odd(2))),
		}
	case 7:
		values = append(three(even), three(odd)...)
	}
	constants := make([]Const, len(values))
	for i, v := range values {
		constants[i] = f.Const(v)
	}
	return constants
}

// Butterflies is a [Step] of one block and one column, from any words to [0, Q).
// The field must be of the [Portable] back end.
func (f *Field[T]) Butterflies(dst, src []T, constants []Const) {
	var x [7]uint64
	for j, v := range src {
		x[j] = f.Reduce(uint64(v))
	}
	modulus(f.Q).transform(&x, len(src), constants)
	for k := range dst {
		dst[k] = T(x[k])
	}
}
