package transform

import (
	"math/bits"

	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/word"
)

// A reversal reads an index as some top bits, a tile number, and as many low bits. A
// tile trades places with one other, transposed, and with its rows and columns in reversed order.
type reversal[T kernel.Word] struct {
	field   *kernel.Field[T]
	x       []T
	scratch []uint64
	sideLog int
}

// reversalSideLog returns the log of the side of a tile. Beyond the caches longer rows buy 13%.
func reversalSideLog[T kernel.Word](n int) int {
	const uncachedBytes = 4 << 20
	rowBytes := 256
	if n > uncachedBytes/(kernel.Bits[T]()/8) {
		rowBytes = 512
	}
	return min(word.CeilLog2(rowBytes/(kernel.Bits[T]()/8)), word.CeilLog2(n)/2)
}

// reversalWords returns the scratch that each thread needs in reverseBits on n values.
func reversalWords[T kernel.Word](n int) int {
	return 2 * memory.WordsFor[T](1<<(2*reversalSideLog[T](n)))
}

// reverseBits moves each value of x, whose length is a power of two, to the index with its bits reversed.
func reverseBits[T kernel.Word](team parallel.Team, f *kernel.Field[T], x []T, scratch []uint64) {
	sideLog := reversalSideLog[T](len(x))
	parallel.Each(team, len(x)>>(2*sideLog), reversal[T]{f, x, scratch, sideLog})
}

func reversedIndex(i, log int) int { return int(uint64(bits.Reverse32(uint32(i))) >> (32 - log)) }

func (r reversal[T]) Do(worker, tile int) {
	other := reversedIndex(tile, word.CeilLog2(len(r.x))-2*r.sideLog)
	if other < tile {
		return
	}
	s, side := memory.Stack(r.scratch[worker*reversalWords[T](len(r.x)):]), 1<<r.sideLog
	taken, transposed := memory.Take[T](&s, side*side), memory.Take[T](&s, side*side)
	f, stride := r.field, len(r.x)>>r.sideLog
	f.Gather(taken, r.x[tile*side:], side, stride)
	f.ReverseBits(transposed, taken)
	if other != tile {
		// The rows of a tile share their cache sets, so a few are written while they are at hand.
		const few = 8
		for row := 0; row < side; row += few {
			place := r.x[row*stride+other*side:]
			f.Gather(taken[row*side:][:few*side], place, side, stride)
			f.Scatter(place, transposed[row*side:][:few*side], side, stride, false)
		}
		f.ReverseBits(transposed, taken)
	}
	f.Scatter(r.x[tile*side:], transposed, side, stride, false)
}
