package goodthomas

import (
	"github.com/kummer/kummer/internal/fft"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/parallel"
)

// runLength is the indices that are made at a time.
const runLength = fft.MaxTileWidth

// IndexWords is the scratch for indices that each thread needs in [DFT.Gather] and [DFT.Scatter].
const IndexWords = runLength

func indexScratch[T kernel.Word](scratch []uint64, worker, n int) []T {
	return memory.Cast[T](scratch[worker*IndexWords:])[:n]
}

// Gather places inputs in natural order where Horizontal wants them. The map is not Odd.
func (d *DFT[T]) Gather(team parallel.Team, x, src []T, scratch []uint64) {
	team.Chunks(d.Columns, runLength, func(worker, from, to int) {
		indices := indexScratch[T](scratch, worker, to-from)
		d.numberCells(indices, from, 0, d.Input, d.horizontal.Inputs)
		for row := range d.Rows {
			if row > 0 {
				d.Advance(indices, indices, d.Columns)
			}
			run := x[row*d.Columns+from:][:len(indices)]
			for k, i := range indices {
				run[k] = src[i]
			}
		}
	})
}

// Scatter puts outputs of Vertical in their places in natural order.
func (d *DFT[T]) Scatter(dst []T, outputs fft.Results[T], scratch []uint64, worker int) {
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
