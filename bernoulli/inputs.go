package bernoulli

import (
	"github.com/kummer/kummer/internal/goodthomas"
	"github.com/kummer/kummer/internal/planner"
	"github.com/kummer/kummer/internal/word"
)

// fillInputs sets each cell of the matrix to 2·a_i = 2·f_c(γ^i), for the i that the
// Good–Thomas map gives it. The 2 stands for the other half of the sum, as f_c is odd.
//
// As f_c(c·y) = ⌊c·y/p⌋ − (c−1)/2, a cell needs y = γ^i/c. The y of each row are the y of the row above times a
// constant. So a task looks up the y of one run, which is part of a row or some short rows, and goes down the matrix.
func (job *computation) fillInputs(dft *goodthomas.DFT[uint32]) {
	const runsPerTask = 32
	ring, rows, columns := job.ring, job.Rows, job.Columns
	perColumn, perRow := dft.InputSteps()
	firstRow := dft.InputPowers(ring.Inv(job.C), ring.Pow(job.Gamma, perColumn))
	nextRow := ring.Pow(job.Gamma, perRow)
	width, height := min(columns, planner.RunLength), min(max(planner.RunLength/columns, 1), rows)
	across, rowsPerTask := word.CeilDiv(columns, width), height*runsPerTask
	nextRun := ring.Pow(nextRow, uint64(height))

	job.team.Worth(job.InputNanos).For(across*word.CeilDiv(rows, rowsPerTask), func(worker, task int) {
		top, from := task/across*rowsPerTask, task%across*width
		buffers, count := job.buffersOf(worker), min(width, columns-from)
		run := buffers.next()
		firstRow(run[:count], buffers.next(), from)
		ratio := nextRow
		for done := 1; done < height; done *= 2 {
			ring.Scale(run[done*columns:min(2*done, height)*columns], run, ring.Const(ratio))
			ratio = ring.Mul(ratio, ratio)
		}
		scale := ring.Pow(nextRow, uint64(top))
		for row := top; row < rows && row-top < rowsPerTask; row += height {
			cells := job.matrix[row*columns+from:][:min(height, rows-row)*count]
			ring.Voronoi(cells, run, ring.Const(scale), job.C)
			scale = ring.Mul(scale, nextRun)
		}
	})
}
