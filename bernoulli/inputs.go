package bernoulli

import (
	"github.com/kummer/kummer/internal/goodthomas"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/planner"
	"github.com/kummer/kummer/internal/word"
)

// fillInputs sets each cell of the matrix to 2·a_i = 2·f_c(γ^i), for the i that the
// Good–Thomas map gives it. The 2 stands for the other half of the sum, as f_c is odd.
//
// As f_c(c·y) = ⌊c·y/p⌋ − (c−1)/2, a cell needs y = γ^i/c. Those of each row are the
// ones of the row above times a constant. So a task looks up the y of one band, and
// goes down the matrix with it. A band is a run of one row, or as many short rows as fill a run.
func (c *computation) fillInputs(dft *goodthomas.DFT[uint32]) {
	const bandsPerTask = 64
	ring, m, n := c.ring, c.Rows, c.Columns
	perColumn, perRow := dft.InputSteps()
	firstRow := kernel.NewPowers(&ring.Ring, ring.Inv(c.C), ring.Pow(c.Gamma, perColumn), uint64(n))
	nextRow := ring.Pow(c.Gamma, perRow)
	width, height := min(n, planner.RunLength), max(planner.RunLength/n, 1)
	runs, rowsPerTask := word.CeilDiv(n, width), height*bandsPerTask
	nextBand := ring.Pow(nextRow, uint64(height))

	c.team.Worth(c.InputNanos).For(runs*word.CeilDiv(m, rowsPerTask), func(worker, task int) {
		top, from := task/runs*rowsPerTask, task%runs*width
		buffers, count := c.buffersOf(worker), min(width, n-from)
		band := buffers.next()
		dft.InputColumns(band[:count], from)
		firstRow.At(band[:count], band)
		ratio := nextRow
		for rows := 1; rows < height; rows *= 2 {
			ring.Scale(band[rows*n:min(2*rows, height)*n], band, ring.Const(ratio))
			ratio = ring.Mul(ratio, ratio)
		}
		factor := ring.Pow(nextRow, uint64(top))
		for row := top; row < m && row-top < rowsPerTask; row += height {
			cells := c.matrix[row*n+from:][:min(height, m-row)*count]
			ring.Voronoi(cells, band, ring.Const(factor), c.C)
			factor = ring.Mul(factor, nextBand)
		}
	})
}
