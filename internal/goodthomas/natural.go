package goodthomas

import (
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/mixedradix"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/word"
)

// IndexWords is the scratch, for one run of indices, that each thread needs in [DFT.Gather] and [DFT.VerticalTo].
const IndexWords = mixedradix.MaxTileWidth

func indexScratch[T kernel.Word](scratch []uint64, worker, n int) []T {
	return memory.Cast[T](scratch[worker*IndexWords:])[:n]
}

// Gather places inputs in natural order where Horizontal wants them. The map is not Odd.
func (d *DFT[T]) Gather(team parallel.Team, x, src []T, scratch []uint64) {
	parallel.Each(team, word.CeilDiv(d.Columns, IndexWords), gathering[T]{d, x, src, scratch})
}

// gathering is the tasks of Gather. Each is a run of places in every row.
type gathering[T kernel.Word] struct {
	dft     *DFT[T]
	x, src  []T
	scratch []uint64
}

func (g gathering[T]) Do(worker, task int) {
	from := task * IndexWords
	indices := indexScratch[T](g.scratch, worker, min(IndexWords, g.dft.Columns-from))
	g.dft.numberCells(indices, from, 0, g.dft.Input, g.dft.horizontal.Inputs)
	for row := range g.dft.Rows {
		if row > 0 {
			g.dft.Advance(indices, indices, g.dft.Columns)
		}
		run := g.x[row*g.dft.Columns+from:][:len(indices)]
		for k, i := range indices {
			run[k] = g.src[i]
		}
	}
}

// VerticalTo is Vertical with the outputs in dst, in natural order. Each thread needs IndexWords more scratch.
func (d *DFT[T]) VerticalTo(team parallel.Team, dst, x []T, scratch []uint64) {
	indices, tiles := scratch[:team.Size()*IndexWords], scratch[team.Size()*IndexWords:]
	if team.Size() > 1 {
		d.Vertical(team, x, tiles, func(worker int, outputs mixedradix.Results[T]) { d.scatter(dst, outputs, indices, worker) })
	} else { // with no allocation
		d.vertical.StreamAlone(x, tiles, func(outputs mixedradix.Results[T]) { d.scatter(dst, outputs, indices, 0) })
	}
}

func (d *DFT[T]) scatter(dst []T, outputs mixedradix.Results[T], scratch []uint64, worker int) {
	indices := indexScratch[T](scratch, worker, outputs.Width)
	d.Outputs(indices, outputs.First, 0)
	for row := range outputs.Rows {
		if row > 0 {
			d.Advance(indices, indices, outputs.Step)
		}
		run := outputs.Values[row*outputs.Width:][:len(indices)]
		for k, j := range indices {
			dst[j] = run[k]
		}
	}
}
