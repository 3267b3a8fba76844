package interleaved

import (
	"math/bits"

	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/parallel"
)

// tiles is how the rows are permuted. The index of a row is some top bits, a tile number, and as many low bits. A tile
// trades places with the one of the reversed number, and has its own side² rows in reversed order.
type tiles struct {
	sideLog int
	// sources has the row that each one of a tile comes from.
	sources kernel.Places
}

func reversed(i, log int) int { return int(uint64(bits.Reverse32(uint32(i))) >> (32 - log)) }

func newTiles[T kernel.Word](rows, width int) tiles {
	const ways = 8 // the runs of a tile share their cache sets
	sideLog := min(log2(rows)/2, log2(ways))
	for sideLog > 0 && width > wordsIn[T](leafBytes)>>(2*sideLog) {
		sideLog--
	}
	sources := make([]int, 1<<(2*sideLog))
	for i := range sources {
		source := reversed(i, 2*sideLog)
		sources[i] = source>>sideLog*(rows>>sideLog) + source&(1<<sideLog-1)
	}
	return tiles{sideLog, kernel.NewPlaces(sources, width)}
}

// ReverseRows moves each row of src, which holds any words, to the index with its bits reversed in dst. They are the same or apart.
func (m *Matrix[T]) ReverseRows(team parallel.Team, dst, src []T, scratch []uint64) {
	w := traversal[T]{m, team, scratch}
	parallel.Each(w.teamFor(dst), m.rows>>(2*m.tiles.sideLog), reversal[T]{w, dst, src})
}

type reversal[T kernel.Word] struct {
	w        traversal[T]
	dst, src []T
}

func (r reversal[T]) Do(worker, tile int) {
	m, sideLog := r.w.m, r.w.m.tiles.sideLog
	other := reversed(tile, log2(m.rows)-2*sideLog)
	if other < tile {
		return
	}
	r.w.scratch = r.w.scratch[worker*WorkerWords:]
	first, second := r.w.powers(), r.w.tile()
	for column := 0; column < m.width; column += len(first) { // once, unless a tile is one row
		width := min(len(first), m.width-column)
		a, b := tile<<sideLog*m.width+column, other<<sideLog*m.width+column
		m.field.Pick(first, r.src[a:], m.tiles.sources, width)
		m.field.Pick(second, r.src[b:], m.tiles.sources, width)
		m.field.Scatter(r.dst[a:], second[:width<<(2*sideLog)], width<<sideLog, len(r.dst)>>sideLog, false)
		m.field.Scatter(r.dst[b:], first[:width<<(2*sideLog)], width<<sideLog, len(r.dst)>>sideLog, false)
	}
}
