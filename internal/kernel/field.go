package kernel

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
	forwardTail, inverseTail             [3]tailKernel[T]                                // by Order; Trimmed only with a productTail
	forwardDoubleTail, inverseDoubleTail [3]tailKernel[T]                                // nil, or faster on an even number of MinTail
	productTail, productDoubleTail       productKernel[T]                                // nil, or a pointwise product and then inverseTail
	first                                [4][2]firstKernel[T]                            // by number of layers, and block
	last                                 [4]lastKernel[T]                                // nil where inverse and leave are as good
	mulBlocksOf4                         func(x, y []T, j int, table []Group, p *params) // nil where the scrambled tails run all their layers
	twist                                func(x, powers []T, step Const, p *params)

	combine                        func(dst, x, y []T, a, b Const, p *params)
	unreduced                      func(x []T, p *params) uint64
	toLazy, center                 func(dst, x []T, p *params) // nil where they would copy
	addLazy                        func(dst, x, y []T, p *params)
	scaleAndReduce, scaleLazy      func(dst, x []T, w Const, p *params)
	pointwise                      func(dst, x, y []T, p *params)
	addCentered, pointwiseCentered func(dst, x, y []T, p *params) // nil where sum and product are as good
	mulAddLazy                     func(dst, x, y []T, w Const, p *params)
	// These are only for lazy 64-bit words.
	subLazy   func(dst, x, y []T, p *params)
	sumOfFour [3]func(dst, a, b, c, d []T, p *params) // by the number subtracted
	// These are nil without vectors.
	crossButterfly     func(lo, hi, x, y []T, w Const, p *params)
	crossButterflyZero func(lo, hi, x []T, p *params)

	radix, twiddledRadix     [8]radixKernel[T] // by radix
	hadamard                 radixKernel[T]
	pair                     func(sum, diff, total, x, y, before []T, a, b Const, p *params)
	dense                    func(plus, minus, rows []T, stride, last int, constants []Const, p *params)
	denseDivides             bool // its sums come divided by R
	reducePartly, reduceLazy func(dst, x []T, p *params)
	mulTwiddles              func(dst, x, y []T, p *params)

	// These are nil where scale takes any word.
	reduce      func(dst, x []T, one, two32 Const, p *params)
	reduceLarge func(dst, x []T, two32 Const, p *params)

	// These are only for 64-bit words in vectors, below VectorLimit.
	liftRows   func(tile []uint64, rows []uint32, places []int, stride, width, ahead int, limit, delta uint64, p *params)
	reduceRows func(tile []uint64, rows []uint32, places []int, stride, width, ahead int, w Const, pFloat, pInv, halfPInv float64, p *params)
	// By rows: of the input, and else of block 1.
	fusedForwardLow, fusedForwardHigh [FusedRows + 1]func(dst, src, last []T, stride, width int, constants []Const, p *params)
	fusedInverse                      [FusedRows + 1]func(dst, src []T, stride, width int, constants []Const, p *params)

	// These are nil where copy is as good.
	stream, gather func(dst, src []T, dstStride, srcStride, width, rows, ahead int)
	fence          func()
	pick           func(tile, rows []T, places []int, width int)
}

// A Field is a [Ring] with the kernels of transforms. These need an odd Q, and
// work on lazy values, whose encoding is the set's own. A lazy value is wide or narrow:
//
//	          two bits to spare   one bit   none     float64       Roomy52, modulo 2⁵²   Roomy64
//	wide      [0, 4Q)             [0, 2Q)   [0, Q)   |x| ≤ 2Q      [0, 14Q)              [0, 16Q)
//	narrow    [0, 2Q)             [0, Q)    [0, Q)   |x| ≤ 1.75Q   [0, 4Q)               [0, 8Q)
//
// RoomyGo has two bits to spare too, but its wide is [0, 8Q). Narrow values are wide too,
// and the word 0 is a narrow zero. A snug value is a wide one, in float64 with |x| ≤ Q.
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

// NewField returns the field modulo q ≥ 2 on the active back end. q fits in a T,
// and is odd if it has the top bit of 32, or one of the top two of 64.
func NewField[T Word](q uint64) *Field[T] { return NewFieldOn[T](Active(), q, q) }

// NewFieldOn is [NewField] on a given back end, which must be supported, for
// words up to largest ≥ q.
func NewFieldOn[T Word](b Backend, q, largest uint64) *Field[T] {
	set := b.SetFor(Bits[T](), q)
	if Bits[T]() == 64 && q < VectorLimit && largest >= VectorLimit {
		set = b.SetFor(64, VectorLimit) // the others take any word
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

// Columns divides the stride and the width of every pass. It is at most 32.
func (f *Field[T]) Columns() int { return f.k.columns }

// Layers is the most layers in one pass.
func (f *Field[T]) Layers() int { return f.k.layers }

// TailLog is the number of layers in the last pass: its blocks have 2^TailLog words.
func (f *Field[T]) TailLog() int { return f.k.tailLog }

// Residues sets dst = x mod Q, for any x.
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

// Combine sets dst = a·x + b·y, for x and y in the range that [Ring.Scale] allows.
func (f *Field[T]) Combine(dst, x, y []T, a, b Const) {
	f.k.combine(dst, x[:len(dst)], y[:len(dst)], a, b, f.p)
}

// Reduced reports whether all of x is below Q.
func (f *Field[T]) Reduced(x []T) bool {
	whole := len(x) &^ (f.k.lanes - 1)
	for _, v := range x[whole:] {
		if uint64(v) >= f.Q {
			return false
		}
	}
	return f.k.unreduced(x[:whole], f.p) == 0
}

// ToLazy turns fully reduced x into dst, which is narrow and snug. ahead is as in [Field.Copy].
func (f *Field[T]) ToLazy(dst, x []T, ahead int) {
	x = x[:len(dst)]
	if f.k.toLazy != nil {
		f.k.toLazy(dst, x, f.p)
	} else if len(dst) > 0 && &dst[0] != &x[0] {
		f.Copy(dst, x, ahead)
	}
}

// Load is ToLazy for a src that may hold any integers, and may be dst.
func (f *Field[T]) Load(dst, src []T) {
	src = src[:len(dst)]
	if !f.Reduced(src) {
		f.Residues(dst, src)
		src = dst
	}
	f.ToLazy(dst, src, len(dst))
}

// Center makes loose x snug.
func (f *Field[T]) Center(x []T) {
	if f.k.center != nil {
		f.k.center(x, x, f.p)
	}
}

// AddLazy sets loose dst = x + y, for narrow x and y.
func (f *Field[T]) AddLazy(dst, x, y []T) { f.k.addLazy(dst, x[:len(dst)], y[:len(dst)], f.p) }

// AddCentered is LooseSum with a snug result.
func (f *Field[T]) AddCentered(dst, x, y []T) {
	sum := f.k.addCentered
	if sum == nil {
		sum = f.k.addLazy
	}
	sum(dst, x[:len(dst)], y[:len(dst)], f.p)
}

// SubLazy sets loose dst = x − y, for narrow 64-bit values modulo less than [WordLimit].
func (f *Field[T]) SubLazy(dst, x, y []T) {
	f.k.subLazy(dst, x[:len(dst)], y[:len(dst)], f.p)
}

// SumOfFour sets loose dst = a + b ± c ± d, for such values. So many of the last terms are subtracted.
func (f *Field[T]) SumOfFour(dst, a, b, c, d []T, subtracted int) {
	n := len(dst)
	f.k.sumOfFour[subtracted](dst, a[:n], b[:n], c[:n], d[:n], f.p)
}

// ScaleAndReduce sets fully reduced dst = w·x, for loose x.
func (f *Field[T]) ScaleAndReduce(dst, x []T, w Const) { f.k.scaleAndReduce(dst, x[:len(dst)], w, f.p) }

// ScaleLazy sets narrow dst = w·x, for wide x.
func (f *Field[T]) ScaleLazy(dst, x []T, w Const) { f.k.scaleLazy(dst, x[:len(dst)], w, f.p) }

// MulAddLazy sets narrow dst = x + w·y, for wide x and y.
func (f *Field[T]) MulAddLazy(dst, x, y []T, w Const) {
	f.k.mulAddLazy(dst, x[:len(dst)], y[:len(dst)], w, f.p)
}

// CrossButterfly sets hi = lo + w·hi and lo = 2·lo + w·hi, for narrow values.
func (f *Field[T]) CrossButterfly(lo, hi []T, w Const) {
	hi = hi[:len(lo)]
	if f.k.crossButterfly != nil {
		f.k.crossButterfly(lo, hi, lo, hi, w, f.p)
		return
	}
	f.MulAddLazy(hi, lo, hi, w)
	f.MulAddLazy(lo, lo, hi, f.one)
}

// CrossButterflyZero is Unfold for a hi that is zero, and need not be stored.
func (f *Field[T]) CrossButterflyZero(lo, hi []T) {
	hi = hi[:len(lo)]
	if f.k.crossButterflyZero != nil {
		f.k.crossButterflyZero(lo, hi, lo, f.p)
		return
	}
	copy(hi, lo)
	f.MulAddLazy(lo, lo, hi, f.one)
}

// Pointwise sets narrow dst = x·y/R, for wide x and y.
func (f *Field[T]) Pointwise(dst, x, y []T) { f.k.pointwise(dst, x[:len(dst)], y[:len(dst)], f.p) }

// PointwiseCentered is Pointwise for snug x and y, which in float64 need no reduction first. dst is snug too.
func (f *Field[T]) PointwiseCentered(dst, x, y []T) {
	product := f.k.pointwiseCentered
	if product == nil {
		product = f.k.pointwise
	}
	product(dst, x[:len(dst)], y[:len(dst)], f.p)
}
