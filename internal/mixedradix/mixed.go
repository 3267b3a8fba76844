// Package mixedradix is the transforms modulo one prime whose lengths have only small prime factors.
//
// A [Stockham] transforms the columns of a matrix that is in cache, and the others are built on it: [Mixed] is
// one sequence, [Columns] the columns of a matrix of any size, as in section 2 of the paper, and [Axes] the short
// axes of a convolution. [Direct] is for lengths too short to fill vectors.
package mixedradix

import (
	"math"
	"slices"

	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/word"
)

// mixedTile is the most values in a tile of a [Mixed], and mixedHeight the most rows.
const mixedTile, mixedHeight = 1 << 14, 256

// A Mixed is the DFT of one sequence of smooth length h·m, in natural order. It is immutable.
//
// Seen as h rows of m, the sequence has its columns transformed, a tile at a time. The value at (f, c) is multiplied by
// root^(f·c), and goes to (c, f) of m rows of h. Their columns are transformed in turn. So no butterfly works inside a vector.
type Mixed[T kernel.Word] struct {
	field         *kernel.Field[T]
	h, m, tiles   int
	threads       int
	root          uint64
	first, second *Stockham[T]
	// weights is R·root^(f·c), in [0, 2Q) or ±1.75Q, for the columns of the widest tile.
	weights []T
}

// chooseHeight returns the h whose rows fill vectors best in the fewest steps, or 0 if every h leaves a side below lanes.
func chooseHeight(n, lanes int) (best int) {
	work := func(length, width int) float64 {
		return float64(len(radicesOf(length))) + float64(word.RoundUp(width, lanes)+cost.RowStartVectors*lanes)/float64(width)
	}
	least := math.Inf(1)
	for h := lanes; h <= min(n/lanes, mixedHeight); h++ {
		if n%h != 0 {
			continue
		}
		if total := work(h, min(n/h, mixedTile/h)) + work(n/h, h); total < least {
			best, least = h, total
		}
	}
	return best
}

// FillsVectors reports whether a [Mixed] of a smooth length can use the narrowest vectors, of four lanes.
func FillsVectors(n int) bool { return chooseHeight(n, 4) != 0 }

// NewMixed returns the DFT of a smooth length n modulo q, with the given root of
// that order, for a team of the given threads. A short one takes a back end with fewer lanes.
func NewMixed[T kernel.Word](q uint64, n int, root uint64, threads int) *Mixed[T] {
	x := &Mixed[T]{root: root, threads: threads}
	for b := kernel.Active(); x.h == 0; b = b.Lower() { // one lane suits every length
		x.field = kernel.NewFieldOn[T](b, q, q)
		x.h = chooseHeight(n, x.field.Lanes())
	}
	f := x.field
	x.m = n / x.h
	x.tiles = word.CeilDiv(x.m, mixedTile/x.h)
	x.first, x.second = NewStockham(f, x.h, f.Pow(root, uint64(x.m))), NewStockham(f, x.m, f.Pow(root, uint64(x.h)))
	width := word.CeilDiv(x.m, x.tiles)
	x.weights = memory.Table[T](x.h * width)
	ratio := uint64(1)
	for row := range slices.Chunk(x.weights, width) {
		f.Geometric(row, f.R, ratio)
		ratio = f.Mul(ratio, root)
	}
	f.ToLazy(x.weights, x.weights, 0)
	return x
}

func (x *Mixed[T]) workerWords() int { return 2 * memory.WordsFor[T](len(x.weights)) }

// ScratchWords returns the scratch of a transform.
func (x *Mixed[T]) ScratchWords() uint64 {
	return uint64(memory.WordsFor[T](x.h*x.m)) + uint64(x.threads*(x.workerWords()+StockhamWords))
}

// Transform sets dst to the DFT of src, which may hold any integers and may be dst.
func (x *Mixed[T]) Transform(team parallel.Team, dst, src []T, scratch []uint64) {
	s := memory.Stack(scratch)
	transposed := memory.Take[T](&s, len(dst))
	parallel.Each(team, x.tiles, mixedTiles[T]{x, transposed, src, s})
	result, _ := x.second.Transform(team, transposed, dst, x.h, s)
	ReduceLazy(team, x.field, dst, result)
}

// mixedTiles is the first half of a [Mixed], from src to dst.
type mixedTiles[T kernel.Word] struct {
	mixed    *Mixed[T]
	dst, src []T
	scratch  []uint64
}

func (t mixedTiles[T]) Do(worker, index int) {
	x, f := t.mixed, t.mixed.field
	s := memory.Stack(t.scratch[worker*x.workerWords():])
	tile, spare := memory.Take[T](&s, len(x.weights)), memory.Take[T](&s, len(x.weights))
	if x.tiles == 1 { // the weights serve as they are, which buys 28% at length 1000
		f.Load(tile, t.src)
		tile, _ = x.first.Transform(parallel.Team{}, tile, spare, x.m, nil)
		f.MulTwiddles(tile, tile, x.weights)
		f.Transpose(t.dst, tile, x.h, x.m, x.h, x.m)
		return
	}
	from, to := evenCut(x.m, x.tiles, index)
	width, widest := to-from, len(x.weights)/x.h
	tile = tile[:x.h*width]
	f.Gather(tile, t.src[from:], width, x.m)
	f.Load(tile, tile)
	tile, spare = x.first.Transform(parallel.Team{}, tile, spare, width, nil)
	factor, ratio := uint64(1), f.Pow(x.root, uint64(from))
	for row := range x.h {
		f.ScaleLazy(spare[row*width:][:width], x.weights[row*widest:], f.Const(factor))
		factor = f.Mul(factor, ratio)
	}
	f.MulTwiddles(tile, tile, spare)
	f.Transpose(t.dst[from*x.h:], tile, x.h, width, x.h, width)
}
