package fft

import (
	"math/bits"

	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/word"
)

const (
	leastRowBytes = 512 // the least size of a row, and so of a [Shape]
	// StripBytes is the largest strip, half of an L2 cache. It is the scratch memory of one thread.
	StripBytes = 512 << 10
	// There are at least 2^fewRowsLog rows, which bounds the waste in the last, and at most 2^manyRowsLog, which keeps
	// a strip wide. Between those limits, a row has 2^rowLog words.
	fewRowsLog, manyRowsLog, rowLog = 6, 8, 21
	rowGapBytes                     = 2112 // keeps long rows from sharing their cache sets
)

// MinLog returns the least log of the size of a [Shape].
func MinLog[T kernel.Word]() int { return log2(wordsIn[T](leastRowBytes)) }

// A Shape is how one polynomial lies in memory during a product.
//
// It is a matrix of rows, each a power of two long. [Prime.ForwardColumns] transforms the columns, truncated to the rows that
// are kept, and leaves row i as block i; the rest of the work is within rows. So cost and memory both follow the length,
// and a long transform crosses main memory twice.
//
//	           strip 0  strip 1  strip 2  strip 3
//	row 0     │········│········│········│········│ gap  ┐ coset 0
//	row 1     │········│········│········│········│ gap  ┘
//	row 2     │········│········│········│········│ gap  ┐ coset 1
//	(row 3)    truncated: it takes no memory             ┘
//
// A strip is the columns that are copied out and transformed together, in cache.
// A small shape is in place instead, with no strips and no gaps: 45% faster.
type Shape struct {
	log    int // of the transform before truncation
	row    int // words in a row
	rows   int // rows kept
	stride int // from one row to the next
	spare  int // rows that hold only input
	first  int // the block that row 0 becomes
	strip  int // the most words in a strip
	kind   shapeKind
}

type shapeKind uint8

const (
	inStrips     shapeKind = iota
	mergedRows             // in place: all 2^log words are there, and rows merge into larger blocks
	fusedTopRows           // in place, with fused top layers: see fusedtop.go
)

// NewShape returns the shape for products of up to length coefficients. If the length is a power of two of at least 2^MinLog,
// longer products wrap around it. Unless compact, a small shape is in place: it takes up to twice its length in memory, and
// threads do not share one polynomial.
func NewShape[T kernel.Word](length int, compact bool) Shape {
	s := Shape{log: max(word.CeilLog2(length), MinLog[T]()), strip: wordsIn[T](StripBytes)}
	rowsLog := min(max(s.log-rowLog, fewRowsLog), manyRowsLog, s.log-MinLog[T]())
	if s.log <= log2(wordsIn[T](cost.InPlaceBytes)) && !compact {
		s.kind, rowsLog = mergedRows, min(rowsLog, 5)
	}
	s.row = 1 << (s.log - rowsLog)
	s.rows, s.stride = word.CeilDiv(length, s.row), s.row
	if gap := wordsIn[T](rowGapBytes); s.row >= 64*gap && !s.InPlace() {
		s.stride += gap
	}
	return s
}

// NewTopShape is [NewShape] for operands of up to the given terms, and prefers the shapes whose top layers take the fewest
// passes: untruncated where that wastes under an eighth, or else with fused top layers, if the set of kernels has them.
// With AVX2 they buy 5 to 14%. ok is false if neither serves.
func NewTopShape[T kernel.Word](length, terms int, shared bool, set kernel.Set) (s Shape, ok bool) {
	s = withFusedTop(length)
	switch {
	case s.log > log2(wordsIn[T](cost.FusedTopBytes)) || s.row < kernel.MinTail[T](set):
		return s, false
	case !shared && 1<<s.log-length < max(2*s.row, cost.FusedTruncatedTerms):
		s.kind, s.rows = mergedRows, 2*kernel.FusedRows
		return s, true
	}
	return s, set.HasFusedTop() && terms <= kernel.FusedInputs(s.rows)*s.row
}

func withFusedTop(length int) Shape {
	log := word.CeilLog2(max(length, 2*kernel.FusedRows))
	row := 1 << log / (2 * kernel.FusedRows)
	return Shape{log: log, row: row, stride: row, rows: word.CeilDiv(length, row), kind: fusedTopRows}
}

// MakeNegacyclic makes a shape whose length is a power of two block 1 of a transform twice as long: modulo x^Len + 1.
func (s *Shape) MakeNegacyclic() { s.first = s.rows }

// root returns the block that holds all the rows.
func (s *Shape) root() int { return s.first * s.row >> s.log }

// Log returns the log of the order of the root of unity that the shape needs.
func (s *Shape) Log() int { return s.log + s.root() }

// InPlace reports whether the shape has no strips. After [Prime.ForwardRows] only its first Len words then matter.
func (s *Shape) InPlace() bool { return s.kind != inStrips }

// IsShared reports whether threads can share one polynomial of the shape.
func (s *Shape) IsShared() bool { return s.kind != mergedRows }

// HasFusedTop reports whether the columns go through a [kernel.FusedTop].
func (s *Shape) HasFusedTop() bool { return s.kind == fusedTopRows }

// Row returns the length of a row.
func (s *Shape) Row() int { return s.row }

// Len returns the number of values computed.
func (s *Shape) Len() int { return s.rows * s.row }

// Words returns the memory for one polynomial.
func (s *Shape) Words() int {
	if s.kind == mergedRows {
		return 1 << s.log
	}
	return (s.rows + s.spare) * s.stride
}

// Run returns the place in x, one polynomial, of up to n coefficients from t on. It stops at a gap between rows.
func Run[T kernel.Word](s *Shape, x []T, t, n int) []T {
	if s.stride == s.row {
		return x[t : t+n]
	}
	column := t & (s.row - 1)
	return x[t>>log2(s.row)*s.stride+column:][:min(n, s.row-column)]
}

// Ahead returns how far apart the coefficients of consecutive calls of a [Source] usually are.
func (s *Shape) Ahead() int {
	if s.InPlace() {
		return MaxRun
	}
	return s.row
}

// AheadInPlace is [Shape.Ahead] in words of the memory of a polynomial, gaps included.
func (s *Shape) AheadInPlace() int { return s.Ahead() + s.stride - s.row }

// MaxCosets returns the most cosets that [Shape.Cosets] can make.
func (s *Shape) MaxCosets() int {
	if s.InPlace() {
		return 1
	}
	return 1 << s.log / s.row
}

// A Coset is the rows of a shape that come from one block.
type Coset struct {
	Shape
	// The block is the polynomial modulo x^Size − [Prime.BlockConstant](Block).
	Block, Size int
}

// AsCoset returns all of a shape as one coset.
func (s *Shape) AsCoset() Coset { return Coset{*s, 0, 1 << s.log} }

// Cosets cuts the transform into count cosets, a power of two, and returns those that have rows.
// Each can be transformed and used alone, all in the same memory.
func (s *Shape) Cosets(count int) []Coset {
	if count == 1 {
		return []Coset{s.AsCoset()}
	}
	var cosets []Coset
	each := s.MaxCosets() / count
	for first := 0; first < s.rows; first += each {
		coset := *s
		coset.log, coset.first, coset.rows = s.log-log2(count), first, min(each, s.rows-first)
		coset.spare = each - coset.rows
		cosets = append(cosets, Coset{coset, first / each, 1 << coset.log})
	}
	return cosets
}

// CosetWords returns the memory of the first of count cosets, which is enough for each.
func (s *Shape) CosetWords(count int) int {
	if count == 1 {
		return s.Words()
	}
	return s.MaxCosets() / count * s.stride
}

// strips returns the number of tasks in the forward or inverse columns of one polynomial.
func (s *Shape) strips() int {
	if s.kind == fusedTopRows {
		return s.row / s.fusedWidth()
	}
	if s.InPlace() {
		return 1
	}
	return s.row / min(s.row, s.strip/(1<<s.log/s.row), MaxRun/2)
}

// Blocks returns the number of tasks in the rows of one polynomial. Merged rows make a block for each binary digit of the
// length, of at most half the size: zero padding makes the top layer a copy.
func (s *Shape) Blocks() int {
	if s.hasShortRows() {
		return word.CeilDiv(s.Len(), shortRowWords)
	}
	if s.kind != mergedRows {
		return s.rows
	}
	largest := s.largestBlock()
	return s.Len()>>log2(largest) + bits.OnesCount(uint(s.Len()&(largest-1)))
}

// block returns the place, size and index of the ith block that [Prime.ForwardColumns] leaves.
func (s *Shape) block(i int) (at, size, j int) {
	if s.kind != mergedRows {
		return i * s.stride, s.row, s.first + i
	}
	size = s.largestBlock()
	for ; ; at, i = at+size, i-1 {
		for at+size > s.Len() {
			size /= 2
		}
		if i == 0 {
			return at, size, (s.first*s.row + at) >> log2(size)
		}
	}
}

func (s *Shape) largestBlock() int { return max(1<<s.log/2, s.row) }
