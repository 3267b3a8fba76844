package fft

import (
	"math/bits"

	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/word"
)

// This file is the passes that move values without transforming them.

// passValues is the values in one task of such a pass.
const passValues = 1 << 12

// conversion is the tasks of Load or Settle.
type conversion[T kernel.Word] struct {
	field    *kernel.Field[T]
	dst, src []T
	settles  bool
}

func (c conversion[T]) Do(_, task int) {
	from := task * passValues
	dst := c.dst[from:min(from+passValues, len(c.dst))]
	if c.settles {
		c.field.ReduceLazy(dst, c.src[from:])
	} else {
		c.field.Load(dst, c.src[from:])
	}
}

// Load sets loose dst to src, which may hold any integers and may be dst.
func Load[T kernel.Word](team parallel.Team, f *kernel.Field[T], dst, src []T) {
	parallel.Each(team, word.CeilDiv(len(dst), passValues), conversion[T]{f, dst, src, false})
}

// ReduceLazy sets fully reduced dst to loose src, which may be dst.
func ReduceLazy[T kernel.Word](team parallel.Team, f *kernel.Field[T], dst, src []T) {
	parallel.Each(team, word.CeilDiv(len(dst), passValues), conversion[T]{f, dst, src, true})
}

// squareSide is the rows and columns of a task of a transposition, unless the matrix has fewer of one.
const squareSide = 64

type transposition[T kernel.Word] struct {
	field                       *kernel.Field[T]
	dst, src                    []T
	rows, columns, down, across int
}

func (t transposition[T]) Do(_, task int) {
	top, bottom := evenCut(t.rows, t.down, task/t.across)
	left, right := evenCut(t.columns, t.across, task%t.across)
	t.field.Transpose(t.dst[left*t.rows+top:], t.src[top*t.columns+left:], t.rows, t.columns, bottom-top, right-left)
}

// Transpose sets dst to the transpose of src, which has so many rows and lies apart from it.
func Transpose[T kernel.Word](team parallel.Team, f *kernel.Field[T], dst, src []T, rows int) {
	t := transposition[T]{field: f, dst: dst, src: src, rows: rows, columns: len(src) / rows}
	t.down = word.CeilDiv(rows, passValues/min(t.columns, squareSide))
	t.across = word.CeilDiv(t.columns, passValues/min(rows, squareSide))
	parallel.Each(team, t.down*t.across, t)
}

// A reversal reads an index as some top bits, a tile number, and as many low bits. A
// tile trades places with one other, transposed, and with its rows and columns in reversed order.
type reversal[T kernel.Word] struct {
	field   *kernel.Field[T]
	x       []T
	scratch []uint64
	sideLog int
}

// reversalSideLog returns the log of the side of a tile. Beyond the caches, its rows must be long to come in quickly.
func reversalSideLog[T kernel.Word](n int) int {
	rowBytes := 256
	if n > wordsIn[T](farBytes) {
		rowBytes = 512
	}
	return min(log2(wordsIn[T](rowBytes)), log2(n)/2)
}

// ReversalWords returns the scratch that each thread needs in [ReverseBits] on n values.
func ReversalWords[T kernel.Word](n int) int {
	return 2 * memory.WordsFor[T](1<<(2*reversalSideLog[T](n)))
}

// ReverseBits moves each value of x, whose length is a power of two, to the index with its bits reversed.
func ReverseBits[T kernel.Word](team parallel.Team, f *kernel.Field[T], x []T, scratch []uint64) {
	sideLog := reversalSideLog[T](len(x))
	parallel.Each(team, len(x)>>(2*sideLog), reversal[T]{f, x, scratch, sideLog})
}

func reversed(i, log int) int { return int(uint64(bits.Reverse32(uint32(i))) >> (32 - log)) }

func (r reversal[T]) Do(worker, tile int) {
	other := reversed(tile, log2(len(r.x))-2*r.sideLog)
	if other < tile {
		return
	}
	s, side := memory.Stack(r.scratch[worker*ReversalWords[T](len(r.x)):]), 1<<r.sideLog
	taken, turned := memory.Take[T](&s, side*side), memory.Take[T](&s, side*side)
	f, stride := r.field, len(r.x)>>r.sideLog
	f.Gather(taken, r.x[tile*side:], side, stride)
	f.ReverseBits(turned, taken)
	if other != tile {
		// The rows of a tile share their cache sets, so a few are written while they are at hand.
		const few = 8
		for row := 0; row < side; row += few {
			place := r.x[row*stride+other*side:]
			f.Gather(taken[row*side:][:few*side], place, side, stride)
			f.Scatter(place, turned[row*side:][:few*side], side, stride, false)
		}
		f.ReverseBits(turned, taken)
	}
	f.Scatter(r.x[tile*side:], turned, side, stride, len(r.x) > wordsIn[T](farBytes))
}
