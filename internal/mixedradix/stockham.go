package mixedradix

import (
	"slices"

	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/word"
)

const (
	// keptTwiddles is the most twiddles that a step keeps. A later one makes them as it goes.
	keptTwiddles = 1 << 13
	// taskTwiddles is the most twiddles that are made for one task.
	taskTwiddles = 256
)

// StockhamWords is the scratch that each thread needs in a [Stockham] transform.
const StockhamWords = 2 * taskTwiddles

// MaxRadix is the largest prime factor that the length of a [Stockham] may have.
const MaxRadix = 251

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

// A Stockham is a DFT in natural order down the columns of a matrix, for a length
// with no large prime factor. Every step works on whole rows, from one buffer to another, on loose values.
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

// NewStockham returns the DFT of length n with the given root of that order.
func NewStockham[T kernel.Word](f *kernel.Field[T], n int, root uint64) *Stockham[T] {
	s, done := &Stockham[T]{field: f, n: n}, 1
	for _, r := range radicesOf(n) {
		step := radixStep{radix: r, done: done, rest: n / done / r, base: f.Pow(root, uint64(n/done/r)), constants: f.RadixConstants(r, f.Pow(root, uint64(n/r)))}
		if count := done * (r - 1); done > 1 && count <= keptTwiddles {
			step.twiddles = make([]kernel.Const, count)
			s.makeTwiddles(step.twiddles, &step, 0)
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

// Len returns the length of the DFT.
func (s *Stockham[T]) Len() int { return s.n }

// makeTwiddles fills dst with the twiddles of a step from the given block on.
func (s *Stockham[T]) makeTwiddles(dst []kernel.Const, step *radixStep, block int) {
	f := s.field
	ratio := f.Pow(step.base, uint64(block))
	for ; len(dst) > 0; dst = dst[step.radix-1:] {
		w := ratio
		for j := range step.radix - 1 {
			dst[j] = f.Const(w)
			w = f.Mul(w, ratio)
		}
		ratio = f.Mul(ratio, step.base)
	}
}

// Transform transforms the columns of each n × width matrix in x, whose width is at least the
// lanes of a vector. It works between x and spare, and returns the one that holds the result, then the other.
func (s *Stockham[T]) Transform(team parallel.Team, x, spare []T, width int, scratch []uint64) (result, other []T) {
	var call kernel.Step
	spare = spare[:len(x)]
	for i := range s.steps {
		step := &s.steps[i]
		if len(x) == s.n*width && len(x) <= keptTwiddles { // one call will do
			step.onRows(&call, step.rest*width)
			s.field.Step(spare, x, &call)
		} else {
			s.share(team, step, spare, x, width, scratch)
		}
		x, spare = spare, x
	}
	return x, spare
}

// fetchingBytes is the values between two turns of a fetcher.
const fetchingBytes = 8 << 10

// TransformPrefetching is Transform on one thread, for a length whose twiddles are all kept. Meanwhile it empties a fetcher.
func (s *Stockham[T]) TransformPrefetching(x, spare []T, width int, fetcher *kernel.Prefetcher) (result, other []T) {
	var call kernel.Step
	spare = spare[:len(x)]
	lines := word.CeilDiv(fetcher.Lines(), max(len(s.steps), 1))
	for i := range s.steps {
		step := &s.steps[i]
		r, row := step.radix, step.rest*width
		step.onRows(&call, row)
		blocks, size := step.done, s.n*width
		if step.done == 1 {
			blocks, size = len(x)/size, len(x)
		}
		most := max(fetchingBytes/(kernel.Bits[T]()/8)/r&^15, 64)
		blocksEach := max(most/row, 1)
		linesEach := word.CeilDiv(lines, len(x)/size*word.CeilDiv(blocks, blocksEach)*max(row/most, 1))
		for at := 0; at < len(x); at += size {
			for first := 0; first < blocks; first += blocksEach {
				call.Blocks = min(blocksEach, blocks-first)
				if step.done > 1 {
					call.Twiddles = step.twiddles[first*(r-1):]
				}
				for from := 0; from < row; from += call.Width {
					call.Width = most
					if row-from < 2*most {
						call.Width = row - from
					}
					s.field.Prefetch(fetcher, linesEach)
					s.field.Step(spare[at+first*call.OutStep+from:], x[at+first*r*row+from:], &call)
				}
			}
		}
		x, spare = spare, x
	}
	return x, spare
}

// share runs one step as tasks.
func (s *Stockham[T]) share(team parallel.Team, step *radixStep, dst, src []T, width int, scratch []uint64) {
	t := stepTasks[T]{s: s, step: step, dst: dst, src: src, scratch: scratch, row: step.rest * width, blocks: step.done}
	matrices := len(src) / (s.n * width)
	if step.done == 1 {
		t.blocks, matrices = matrices, 1
	}
	t.cuts = word.CeilDiv(t.row*step.radix, kernel.MaxCall)
	t.blocksEach = max(kernel.MaxCall/(t.row*step.radix), 1)
	if step.done > 1 && step.twiddles == nil {
		t.blocksEach = min(t.blocksEach, taskTwiddles/(step.radix-1))
	}
	t.groups = word.CeilDiv(t.blocks, t.blocksEach)
	parallel.Each(team, matrices*t.groups*t.cuts, t)
}

// stepTasks cuts one step into tasks: each matrix into groups of blocks, and long rows into cuts.
type stepTasks[T kernel.Word] struct {
	s                                     *Stockham[T]
	step                                  *radixStep
	dst, src                              []T
	scratch                               []uint64
	row, blocks, blocksEach, groups, cuts int
}

func (t stepTasks[T]) Do(worker, task int) {
	r := t.step.radix
	var call kernel.Step
	t.step.onRows(&call, t.row)
	call.Blocks = t.blocks
	at, first := task*t.blocks*r*t.row, 0
	if t.groups*t.cuts > 1 {
		first = task / t.cuts % t.groups * t.blocksEach
		from, to := evenCut(t.row, t.cuts, task%t.cuts)
		at = task/t.cuts/t.groups*t.blocks*r*t.row + from
		call.Blocks, call.Width = min(t.blocksEach, t.blocks-first), to-from
	}
	switch {
	case t.step.twiddles != nil:
		call.Twiddles = t.step.twiddles[first*(r-1):]
	case t.step.done > 1:
		call.Twiddles = kernel.Consts(t.scratch[worker*StockhamWords:])[:call.Blocks*(r-1)]
		t.s.makeTwiddles(call.Twiddles, t.step, first)
	}
	t.s.field.Step(t.dst[at+first*call.OutStep:], t.src[at+first*r*t.row:], &call)
}

// evenCut returns the ends of one of so many cuts of [0, n), whose lengths differ by at most 1.
func evenCut(n, cuts, i int) (from, to int) {
	each, longer := n/cuts, n%cuts
	return i*each + min(i, longer), (i+1)*each + min(i+1, longer)
}
