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
// As f_c(c·y) = ⌊c·y/p⌋ − (c−1)/2, a cell needs y = γ^i/c. The y of each row are the y of the row above times a
// constant. So a task looks up the y of one run, which is part of a row or some short rows, and goes down the matrix.
// With a character, y is γ^i itself.
func (job *computation) fillInputs(dft *goodthomas.DFT[uint32]) {
	const runsPerTask = 32
	ring, rows, columns := job.ring, job.Rows, job.Columns
	width, height := min(columns, planner.RunLength), min(max(planner.RunLength/columns, 1), rows)
	across, rowsPerTask := word.CeilDiv(columns, width), height*runsPerTask
	points, inverses := job.newGrid(dft, ring.Inv(max(job.C, 1)), job.Gamma, height), (*grid)(nil)
	if job.twist != nil && !job.OddCharacter {
		inverses = job.newGrid(dft, 1, ring.Inv(job.Gamma), height)
	}

	job.team.Worth(job.InputNanos).For(across*word.CeilDiv(rows, rowsPerTask), func(worker, task int) {
		top, from := task/across*rowsPerTask, task%across*width
		buffers, count := job.buffersOf(worker), min(width, columns-from)
		y, overY := points.runAt(&buffers, top, from, count), inverses.runAt(&buffers, top, from, count)
		for row := top; row < rows && row-top < rowsPerTask; row += height {
			cells := job.matrix[row*columns+from:][:min(height, rows-row)*count]
			if scale := ring.Const(y.next()); job.twist == nil {
				ring.Voronoi(cells, y.first, scale, job.C)
			} else {
				job.twist.inputs(cells, y.first, scale)
			}
			if inverses != nil {
				job.twist.lastSum.Add(ring.Mul(ring.Dot(cells, overY.first), overY.next()))
			}
		}
	})
}

// A grid is factor·root^i for the i of each cell.
type grid struct {
	ring             *kernel.Ring32
	firstRow         goodthomas.Powers[uint32]
	height           int // of a run
	nextRow, nextRun uint64
}

func (job *computation) newGrid(dft *goodthomas.DFT[uint32], factor, root uint64, height int) *grid {
	ring := job.ring
	perColumn, perRow := dft.InputSteps()
	nextColumn, nextRow := ring.Pow(root, perColumn), ring.Pow(root, perRow)
	if job.OddCharacter { // the steps along a row must come round to 1, and the sign of a point does not matter
		nextColumn = ring.Neg(nextColumn)
	}
	return &grid{ring, dft.InputPowers(factor, nextColumn), height, nextRow, ring.Pow(nextRow, uint64(height))}
}

// A gridRun goes down some columns of a grid. The values of a run are those of first, times the scale.
type gridRun struct {
	grid  *grid
	first []uint32
	scale uint64
}

// runAt starts at a row, in count columns from the given one on. A nil grid has no runs.
func (g *grid) runAt(b *buffers, row, column, count int) gridRun {
	if g == nil {
		return gridRun{}
	}
	first := b.next()
	g.firstRow(first[:count], b.next(), column)
	for done, ratio := 1, g.nextRow; done < g.height; done, ratio = 2*done, g.ring.Mul(ratio, ratio) {
		g.ring.Scale(first[done*count:min(2*done, g.height)*count], first, g.ring.Const(ratio))
	}
	return gridRun{g, first, g.ring.Pow(g.nextRow, uint64(row))}
}

// next returns the scale of a run, and goes on to the one below.
func (r *gridRun) next() (scale uint64) {
	scale, r.scale = r.scale, r.grid.ring.Mul(r.scale, r.grid.nextRun)
	return scale
}
