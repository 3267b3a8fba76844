package kernel

import "math"

type (
	passKernel[T Word]    func(x []T, stride, width, blocks, j int, table []Group, p *params)
	tailKernel[T Word]    func(x []T, j, ahead int, table []Group, p *params)
	productKernel[T Word] func(x, y []T, j, ahead int, table []Group, p *params)
	firstKernel[T Word]   func(dst, src []T, stride, width int, table []Group, p *params) int
	lastKernel[T Word]    func(dst, x []T, stride, width, j int, table []Group, ofSum, ofDifference Const, p *params)
	radixKernel[T Word]   func(dst, src []T, inStride, outStride, outStep, width, blocks int, twiddles, constants []Const, p *params)
)

type fieldKernels[T Word] struct {
	ringKernels[T]
	lanes, columns, blocks, layers, tailLog, skippedLayers int

	forward, inverse                     [4]passKernel[T]                                // by number of layers
	forwardBottom, inverseBottom         [4]passKernel[T]                                // nil without vectors; inverseBottom also where inverse takes any vectors
	forwardTail, inverseTail             [3]tailKernel[T]                                // by Order; ScrambledReduced only with a productTail
	forwardDoubleTail, inverseDoubleTail [3]tailKernel[T]                                // nil, or faster on an even number of MinTail
	productTail, productDoubleTail       productKernel[T]                                // nil, or a pointwise product and then inverseTail
	first                                [4][2]firstKernel[T]                            // by number of layers, and block
	last                                 [4]lastKernel[T]                                // nil where inverse and scaleAndReduce are as good
	mulBlocksOf4                         func(x, y []T, j int, table []Group, p *params) // nil where the scrambled tails run all their layers
	twist                                func(x, powers []T, step Const, p *params)

	combine                        func(dst, x, y []T, a, b Const, p *params)
	unreduced                      func(x []T, p *params) uint64
	toLazy, center                 func(dst, x []T, p *params) // nil where they would copy
	addLazy                        func(dst, x, y []T, p *params)
	scaleAndReduce, scaleLazy      func(dst, x []T, w Const, p *params)
	pointwise                      func(dst, x, y []T, p *params)
	addCentered, pointwiseCentered func(dst, x, y []T, p *params) // nil where addLazy and pointwise are as good
	mulAddLazy                     func(dst, x, y []T, w Const, p *params)
	// Only for lazy 64-bit words.
	subLazy   func(dst, x, y []T, p *params)
	sumOfFour [3]func(dst, a, b, c, d []T, p *params) // by the number subtracted
	// nil without vectors.
	crossButterfly     func(lo, hi, x, y []T, w Const, p *params)
	crossButterflyZero func(lo, hi, x []T, p *params)

	radix, twiddledRadix     [8]radixKernel[T] // by radix
	hadamard                 radixKernel[T]
	pair                     func(sum, diff, total, x, y, before []T, a, b Const, p *params)
	dense                    func(plus, minus, rows []T, stride, last int, constants []Const, p *params)
	denseDivides             bool // its sums come divided by R
	reducePartly, reduceLazy func(dst, x []T, p *params)
	mulTwiddles              func(dst, x, y []T, p *params)

	// nil where scale takes any word.
	reduce      func(dst, x []T, one, two32 Const, p *params)
	reduceLarge func(dst, x []T, two32 Const, p *params)

	// Only in float64, for Q > wordsFrom.
	loadWords   func(dst, x []T, p *params)
	firstOfHalf func(dst, src []T, stride, width int, table []Group, p *params)

	// Only for 64-bit words in vectors, below VectorLimit.
	liftRows   func(tile []uint64, rows []uint32, places []int, stride, width, ahead int, limit, delta uint64, p *params)
	reduceRows func(tile []uint64, rows []uint32, places []int, stride, width, ahead int, w Const, pFloat, pInv, halfPInv float64, p *params)
	// fusedForwardLow is indexed by the rows of input, and the others by the rows of block 1. fusedInverse[0] is block 0.
	fusedForwardLow, fusedForwardHigh [FusedRows + 1]func(dst, src, last []T, stride, width int, constants []Const, p *params)
	fusedInverse                      [FusedRows + 1]func(dst, src []T, stride, width int, constants []Const, p *params)

	// nil where copy is as good.
	stream, gather func(dst, src []T, dstStride, srcStride, width, rows, ahead int)
	fence          func()
	pick           func(tile, rows []T, places []int, width int)
}

// A Field is a [Ring] with the kernels of transforms. These need an odd Q, and work on lazy values.
//
// Each method gives the bounds of its lazy values for integers and then for float64, as in "[0, 4Q) or ±2Q",
// where ±B is |x| ≤ B. [SetFMA] and [SetNEON] hold integers in float64, and take the second bound as it stands.
// The other sets take the first. [Backend.SetFor] gives the set: below 2⁵⁰, on 64-bit words, that of AVX2 is SetFMA.
// The first bound is in Harvey's usual sizes, and becomes:
//
//	sets                                      [0, 2Q)   [0, 4Q)
//	Go, Scalar, AVX2, AVX512, IFMA, any Q30   [0, 2Q)   [0, 4Q)
//	GoQ60                                     [0, 2Q)   [0, 8Q)
//	AVX512Q60                                 [0, 8Q)   [0, 16Q)
//	IFMAQ48, in the low 52 bits of a word     [0, 4Q)   [0, 14Q)
//	any Q31                                   [0, Q)    [0, 2Q)
//	any Q32, any Q64, any Goldilocks          [0, Q)    [0, Q)
//
// "[0, Q)" alone is a reduced integer in every set, and must go through [Field.ToLazy] to be a lazy value.
// The word 0 is a lazy zero, within every bound.
//
// Block j of a transform is a polynomial modulo x^len − w[j]², where w is the
// twiddle table. One layer of butterflies turns it into blocks 2j and 2j+1,
// modulo x^(len/2) ∓ w[j]. An inverse layer, given the table of 1/w[j], turns
// them into twice block j.
type Field[T Word] struct {
	Ring[T]
	set        Set
	k          *fieldKernels[T]
	common     *commonKernels
	one, two32 Const
}

// HasField reports whether the kernels on words of 32 or 64 bits take a modulus: one that fits,
// and is odd if it has the top bit of 32, or one of the top two of 64.
func HasField(wordBits int, q uint64) bool {
	if wordBits == 32 {
		return q != 0 && (q < Limit31 || q <= math.MaxUint32 && q%2 == 1)
	}
	return q != 0 && (q < WordLimit || q%2 == 1)
}

// NewField returns the field modulo q ≥ 2, which [HasField] allows, on the active back end.
func NewField[T Word](q uint64) *Field[T] { return NewFieldOn[T](Active(), q, q) }

// NewFieldOn is [NewField] on a given back end, which must be supported, for
// words up to largest ≥ q.
func NewFieldOn[T Word](b Backend, q, largest uint64) *Field[T] {
	set := b.SetFor(Bits[T](), q)
	if Bits[T]() == 64 && q < VectorLimit && largest >= VectorLimit {
		set = b.SetFor(64, VectorLimit) // the sets for larger moduli take any word
	}
	f := &Field[T]{set: set, k: kernelsOf[T](set), common: commonKernelsOf(b)}
	f.Ring = newRing(q, setEncodings[set], &f.k.ringKernels)
	f.one, f.two32 = f.Const(1), f.Const(f.Reduce(1<<32))
	return f
}

// Kernels returns the set that the field uses.
func (f *Field[T]) Kernels() Set { return f.set }

// Lanes returns the values in a vector.
func (f *Field[T]) Lanes() int { return f.k.lanes }

// Columns divides the width of every pass but those at the bottom. It is Lanes or twice that, and at most 32.
func (f *Field[T]) Columns() int { return f.k.columns }

// Layers is the most layers in one pass.
func (f *Field[T]) Layers() int { return f.k.layers }

// TailLog is the number of layers in the last pass: its blocks have 2^TailLog words.
func (f *Field[T]) TailLog() int { return f.k.tailLog }

// Residues sets dst = x mod Q, from any words to [0, Q).
func (f *Field[T]) Residues(dst, x []T) {
	x = x[:len(dst)]
	switch {
	case f.k.reduce == nil:
		f.Scale(dst, x, f.one)
	case f.Q > 1<<32:
		f.k.reduceLarge(dst, x, f.two32, f.p)
	default:
		f.k.reduce(dst, x, f.one, f.two32, f.p)
	}
}

// Combine sets dst = a·x + b·y in [0, Q). x and y have the bounds of x in [Ring.Scale].
func (f *Field[T]) Combine(dst, x, y []T, a, b Const) {
	f.k.combine(dst, x[:len(dst)], y[:len(dst)], a, b, f.p)
}

// Reduced reports whether all of x, which may hold any words, is in [0, Q).
func (f *Field[T]) Reduced(x []T) bool {
	whole := len(x) &^ (f.k.lanes - 1)
	for _, v := range x[whole:] {
		if uint64(v) >= f.Q {
			return false
		}
	}
	return f.k.unreduced(x[:whole], f.p) == 0
}

// ToLazy sets dst = x, from [0, Q) to lazy values in [0, 2Q) or ±Q. ahead is as in [Field.Copy].
func (f *Field[T]) ToLazy(dst, x []T, ahead int) {
	x = x[:len(dst)]
	if f.k.toLazy != nil {
		f.k.toLazy(dst, x, f.p)
	} else if len(dst) > 0 && &dst[0] != &x[0] {
		f.Copy(dst, x, ahead)
	}
}

// Load sets dst = src mod Q, from any words to lazy values in [0, 2Q) or ±Q. dst may be src.
func (f *Field[T]) Load(dst, src []T) {
	if f.Reduced(src[:len(dst)]) {
		f.ToLazy(dst, src, len(dst))
	} else {
		f.LoadWords(dst, src)
	}
}

// wordsFrom is the Q beyond which the low half of a word is under Q/4.
const wordsFrom = 1 << 34

// LoadsWords reports whether one kernel takes any word to a lazy value, in half the time of [Field.Residues] and [Field.ToLazy].
func (f *Field[T]) LoadsWords() bool { return f.k.loadWords != nil && f.Q > wordsFrom }

// LoadWords is [Field.Load] for words that are unlikely to be reduced.
func (f *Field[T]) LoadWords(dst, src []T) {
	if f.LoadsWords() {
		f.k.loadWords(dst, src[:len(dst)], f.p)
		return
	}
	f.Residues(dst, src)
	f.ToLazy(dst, dst, 0)
}

// Center takes x from [0, 4Q) or ±8Q to [0, 4Q) or ±Q.
func (f *Field[T]) Center(x []T) {
	if f.k.center != nil {
		f.k.center(x, x, f.p)
	}
}

// AddLazy sets dst = x + y, from [0, 2Q) or ±1.75Q to [0, 4Q) or ±8Q.
func (f *Field[T]) AddLazy(dst, x, y []T) { f.k.addLazy(dst, x[:len(dst)], y[:len(dst)], f.p) }

// AddCentered sets dst = x + y, from [0, 2Q) or ±1.75Q to [0, 4Q) or ±Q.
func (f *Field[T]) AddCentered(dst, x, y []T) {
	sum := f.k.addCentered
	if sum == nil {
		sum = f.k.addLazy
	}
	sum(dst, x[:len(dst)], y[:len(dst)], f.p)
}

// SubLazy sets dst = x − y, from [0, 2Q) or ±1.75Q to [0, 4Q) or ±8Q. It needs 64-bit words and Q < [WordLimit].
func (f *Field[T]) SubLazy(dst, x, y []T) {
	f.k.subLazy(dst, x[:len(dst)], y[:len(dst)], f.p)
}

// SumOfFour sets dst = a + b + c + d, a + b + c − d or a + b − c − d, as subtracted is 0, 1 or 2,
// from [0, 2Q) or ±1.75Q to [0, 4Q) or ±8Q. It needs 64-bit words and Q < [WordLimit].
func (f *Field[T]) SumOfFour(dst, a, b, c, d []T, subtracted int) {
	n := len(dst)
	f.k.sumOfFour[subtracted](dst, a[:n], b[:n], c[:n], d[:n], f.p)
}

// ScaleAndReduce sets dst = w·x, from [0, 4Q) or ±8Q to [0, Q).
func (f *Field[T]) ScaleAndReduce(dst, x []T, w Const) { f.k.scaleAndReduce(dst, x[:len(dst)], w, f.p) }

// ScaleLazy sets dst = w·x, from [0, 4Q) or ±2Q to [0, 2Q) or ±1.75Q.
func (f *Field[T]) ScaleLazy(dst, x []T, w Const) { f.k.scaleLazy(dst, x[:len(dst)], w, f.p) }

// MulAddLazy sets dst = x + w·y, from [0, 4Q) or ±2Q to [0, 2Q) or ±1.75Q.
func (f *Field[T]) MulAddLazy(dst, x, y []T, w Const) {
	f.k.mulAddLazy(dst, x[:len(dst)], y[:len(dst)], w, f.p)
}

// CrossButterfly sets lo, hi = 2·lo + w·hi, lo + w·hi. Inputs and outputs are in [0, 2Q) or ±1.75Q.
func (f *Field[T]) CrossButterfly(lo, hi []T, w Const) {
	hi = hi[:len(lo)]
	if f.k.crossButterfly != nil {
		f.k.crossButterfly(lo, hi, lo, hi, w, f.p)
		return
	}
	f.MulAddLazy(hi, lo, hi, w)     // hi′ = lo + w·hi
	f.MulAddLazy(lo, lo, hi, f.one) // lo′ = lo + hi′
}

// CrossButterflyZero sets lo, hi = 2·lo, lo, and does not read hi. Inputs and outputs are in [0, 2Q) or ±1.75Q.
func (f *Field[T]) CrossButterflyZero(lo, hi []T) {
	hi = hi[:len(lo)]
	if f.k.crossButterflyZero != nil {
		f.k.crossButterflyZero(lo, hi, lo, f.p)
		return
	}
	copy(hi, lo)
	f.MulAddLazy(lo, lo, hi, f.one)
}

// Pointwise sets dst = x·y/R, from [0, 4Q) or ±2Q to [0, 2Q) or ±1.75Q.
func (f *Field[T]) Pointwise(dst, x, y []T) { f.k.pointwise(dst, x[:len(dst)], y[:len(dst)], f.p) }

// PointwiseCentered sets dst = x·y/R, from [0, 4Q) or ±Q to [0, 2Q) or ±Q. In float64 it spares [Field.Pointwise]'s reduction.
func (f *Field[T]) PointwiseCentered(dst, x, y []T) {
	product := f.k.pointwiseCentered
	if product == nil {
		product = f.k.pointwise
	}
	product(dst, x[:len(dst)], y[:len(dst)], f.p)
}
