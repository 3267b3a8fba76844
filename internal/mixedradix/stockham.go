package mixedradix

import (
	"slices"

	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/word"
)

const (
	keptTwiddles  = 1 << 13 // the most twiddles that a step keeps; a later step makes them as it goes
	taskTwiddles  = 256     // the most twiddles that are made for one task
	prefetchBytes = 8 << 10 // how much is transformed between two prefetches

	// StockhamWords is the scratch that each thread needs in a [Stockham] transform.
	StockhamWords = 2 * taskTwiddles
	// MaxRadix is the largest prime factor that the length of a [Stockham] may have.
	MaxRadix = 251
)

// IsSmooth reports whether n ≥ 1 has no prime factor above 7.
func IsSmooth(n int) bool {
	for _, r := range kernel.Radices {
		for n%r == 0 {
			n /= r
		}
	}
	return n == 1
}

// radicesOf returns the radices that make up n, largest first, as the first step has no twiddles.
func radicesOf(n int) []int { return radicesIn(nil, n) }

// radicesIn is radicesOf in the memory of an empty slice.
func radicesIn(radices []int, n int) []int {
	for _, r := range kernel.Radices {
		for ; n%r == 0; n /= r {
			radices = append(radices, r)
		}
	}
	for r := 11; n > 1; r += 2 {
		for ; n%r == 0; n /= r {
			radices = slices.Insert(radices, 0, r)
		}
	}
	return radices
}

// Butterflies estimates the time for each value in a [Stockham] of length n, in butterflies on words of 32 or 64 bits.
func Butterflies(n, wordBits int) (butterflies float64) {
	for _, r := range radicesIn(make([]int, 0, 8), n) {
		butterflies += cost.RadixButterflies(r, wordBits)
	}
	return butterflies
}

// A Stockham is a DFT in natural order down the columns of a matrix, for a length with no large prime factor.
// A step is one radix. It works on complete rows, from one buffer to another, in [0, 4Q) or ±8Q.
//
// After steps whose radices multiply to done, the matrix is done blocks of rows.
// Block f is its columns, as polynomials, modulo x^(n/done) − root^(f·n/done).
//
//	done = 1     done = 2      done = 6
//	x₀           x₀ + x₃  ┐    y₀
//	x₁           x₁ + x₄  │ 0  y₁
//	x₂      →    x₂ + x₅  ┘ →  y₂
//	x₃           x₀ − x₃  ┐    y₃
//	x₄           x₁ − x₄  │ 1  y₄
//	x₅           x₂ − x₅  ┘    y₅
type Stockham[T kernel.Word] struct {
	field *kernel.Field[T]
	n     int
	steps []radixStep
}

type radixStep struct {
	radix, done, rest int // their product is n
	// Row j of block f is first multiplied by base^(f·j).
	base uint64
	// twiddles is nil for the first step, and where there are too many to keep.
	twiddles, constants []kernel.Const
	hadamard            bool // see [kernel.Step]
}

// onRows makes call the step on a matrix whose blocks have rows of the given length. With no twiddles there
// is one block, and further matrices can be further blocks. To return a value would cost a slow copy.
func (s *radixStep) onRows(call *kernel.Step, row int) {
	call.Radix, call.Blocks, call.Twiddles, call.Constants, call.Hadamard = s.radix, s.done, s.twiddles, s.constants, s.hadamard
	call.Width, call.InStride, call.OutStride, call.OutStep = row, row, s.done*row, row
	if s.done == 1 {
		call.OutStep = s.radix * row
	}
}

// newStep returns the step of radix r that follows radices whose product is done, in a DFT of length n. It has no twiddles yet.
func newStep[T kernel.Word](f *kernel.Field[T], n int, root uint64, done, r int) radixStep {
	rest, zeta := n/done/r, f.Pow(root, uint64(n/r))
	return radixStep{radix: r, done: done, rest: rest, base: f.Pow(root, uint64(rest)), constants: f.RadixConstants(r, zeta)}
}

// NewStockham returns the DFT of length n with the given root of that order.
func NewStockham[T kernel.Word](f *kernel.Field[T], n int, root uint64) *Stockham[T] {
	s, done := &Stockham[T]{field: f, n: n}, 1
	for _, r := range radicesOf(n) {
		step := newStep(f, n, root, done, r)
		if count := done * (r - 1); done > 1 && count <= keptTwiddles {
			step.twiddles = makeTwiddles(f, make([]kernel.Const, count), &step, 0)
		}
		s.steps = append(s.steps, step)
		done *= r
	}
	return s
}

// NewHadamard returns the DFT along two axes of length 2, as one of 4 rows. It takes one pass in place of two.
func NewHadamard[T kernel.Word](f *kernel.Field[T]) *Stockham[T] {
	s := NewStockham(f, 4, 1)
	s.steps[0].hadamard = true
	return s
}

// makeTwiddles fills dst with the twiddles of a step from the given block on, and returns it.
func makeTwiddles[T kernel.Word](f *kernel.Field[T], dst []kernel.Const, step *radixStep, block int) []kernel.Const {
	ratio := f.Pow(step.base, uint64(block))
	for at := 0; at < len(dst); at, ratio = at+step.radix-1, f.Mul(ratio, step.base) {
		for j, w := 0, ratio; j < step.radix-1; j, w = j+1, f.Mul(w, ratio) {
			dst[at+j] = f.Const(w)
		}
	}
	return dst
}

// Transform transforms the columns of each n × width matrix in x, whose width is at least the
// lanes of a vector. It works between x and spare, and returns the one that holds the result, then the other.
func (s *Stockham[T]) Transform(team parallel.Team, x, spare []T, width int, scratch []uint64) (result, other []T) {
	var call kernel.Step
	spare = spare[:len(x)]
	for i := range s.steps {
		step := &s.steps[i]
		if len(x) == s.n*width && len(x) <= keptTwiddles { // one call will do, which buys 31% at length 96
			step.onRows(&call, step.rest*width)
			s.field.Step(spare, x, &call)
		} else {
			s.runInTasks(team, step, spare, x, width, scratch)
		}
		x, spare = spare, x
	}
	return x, spare
}

// transformPrefetching transforms one matrix on one thread, for a length whose twiddles are all kept, and returns x or spare
// with the result. It cuts each step into short calls, and empties the prefetcher between them.
func (s *Stockham[T]) transformPrefetching(x, spare []T, width int, prefetcher *kernel.Prefetcher) []T {
	var call kernel.Step
	spare = spare[:len(x)]
	lines := word.CeilDiv(prefetcher.Lines(), max(len(s.steps), 1))
	for i := range s.steps {
		step := &s.steps[i]
		r, row := step.radix, step.rest*width
		step.onRows(&call, row)
		most := max(prefetchBytes/(kernel.Bits[T]()/8)/r&^15, 64)
		blocksEach := max(most/row, 1)
		linesEach := word.CeilDiv(lines, word.CeilDiv(step.done, blocksEach)*max(row/most, 1))
		for first := 0; first < step.done; first += blocksEach {
			call.Blocks = min(blocksEach, step.done-first)
			call.Twiddles = step.twiddles[first*(r-1):] // nil in the first step
			for from := 0; from < row; from += call.Width {
				call.Width = most
				if row-from < 2*most {
					call.Width = row - from
				}
				s.field.Prefetch(prefetcher, linesEach)
				s.field.Step(spare[first*call.OutStep+from:], x[first*r*row+from:], &call)
			}
		}
		x, spare = spare, x
	}
	return x
}

func (s *Stockham[T]) runInTasks(team parallel.Team, step *radixStep, dst, src []T, width int, scratch []uint64) {
	t := stepTasks[T]{field: s.field, step: step, dst: dst, src: src, scratch: scratch, row: step.rest * width, blocks: step.done}
	matrices := len(src) / (s.n * width)
	if step.done == 1 {
		t.blocks, matrices = matrices, 1
	}
	t.cuts = word.CeilDiv(t.row*step.radix, kernel.MaxCall)
	t.blocksEach = max(kernel.MaxCall/(t.row*step.radix), 1)
	if step.done > 1 && step.twiddles == nil {
		t.blocksEach = min(t.blocksEach, taskTwiddles/(step.radix-1))
	}
	t.batches = word.CeilDiv(t.blocks, t.blocksEach)
	parallel.Each(team, matrices*t.batches*t.cuts, t)
}

// stepTasks cuts one step into tasks: each matrix into batches of blocksEach blocks, and each long row into cuts pieces.
type stepTasks[T kernel.Word] struct {
	field                                  *kernel.Field[T]
	step                                   *radixStep
	dst, src                               []T
	scratch                                []uint64
	row, blocks, blocksEach, batches, cuts int
}

func (t stepTasks[T]) Do(worker, task int) {
	r := t.step.radix
	var call kernel.Step
	t.step.onRows(&call, t.row)
	call.Blocks = t.blocks
	at, first := task*t.blocks*r*t.row, 0
	if t.batches*t.cuts > 1 {
		first = task / t.cuts % t.batches * t.blocksEach
		from, to := evenCut(t.row, t.cuts, task%t.cuts)
		at = task/t.cuts/t.batches*t.blocks*r*t.row + from
		call.Blocks, call.Width = min(t.blocksEach, t.blocks-first), to-from
	}
	switch {
	case t.step.twiddles != nil:
		call.Twiddles = t.step.twiddles[first*(r-1):]
	case t.step.done > 1:
		call.Twiddles = makeTwiddles(t.field, kernel.Consts(t.scratch[worker*StockhamWords:])[:call.Blocks*(r-1)], t.step, first)
	}
	t.field.Step(t.dst[at+first*call.OutStep:], t.src[at+first*r*t.row:], &call)
}

// evenCut cuts [0, n) into cuts pieces whose lengths differ by at most 1, and returns the ends of piece i.
func evenCut(n, cuts, i int) (from, to int) {
	each, longer := n/cuts, n%cuts
	return i*each + min(i, longer), (i+1)*each + min(i+1, longer)
}
