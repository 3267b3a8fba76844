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

// ReverseRows moves each row of x, which holds any words, to the index with its bits reversed.
func (m *Matrix[T]) ReverseRows(team parallel.Team, x []T, scratch []uint64) {
	w := traversal[T]{m, team, scratch}
	parallel.Each(w.teamFor(x), m.rows>>(2*m.tiles.sideLog), reversal[T]{w, x})
}

type reversal[T kernel.Word] struct {
	w traversal[T]
	x []T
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
		a, b := r.x[tile<<sideLog*m.width+column:], r.x[other<<sideLog*m.width+column:]
		m.field.Pick(first, a, m.tiles.sources, width)
		m.field.Pick(second, b, m.tiles.sources, width)
		m.field.Scatter(a, second[:width<<(2*sideLog)], width<<sideLog, len(r.x)>>sideLog, false)
		m.field.Scatter(b, first[:width<<(2*sideLog)], width<<sideLog, len(r.x)>>sideLog, false)
	}
}
