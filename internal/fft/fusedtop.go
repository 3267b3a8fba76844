package fft

import "github.com/kummer/kummer/internal/kernel"

// This file is the products of a shape with the 9 to 16 rows of a [kernel.FusedTop], whose fused top layers gain 8%.
// Its rows do not merge, the truncated ones take no memory, and threads may share it.

const (
	fusedColumns  = 512             // the columns that stay in cache between the two passes of the fused top layers
	shortRowWords = l1Bytes / 2 / 8 // the words that are finished together in L1, if the rows are no longer
)

// hasShortRows reports whether several rows go through their layers together, which buys 14% on the indices near 10⁵.
func (s *Shape) hasShortRows() bool { return s.kind == fusedTopRows && s.row <= shortRowWords }

// doShortRows transforms or multiplies the rows in shortRowWords words. They are all within the table.
func (w *traversal[T]) doShortRows(op *operation[T], poly, task int) {
	from, to := task*shortRowWords, min((task+1)*shortRowWords, op.x.Len())
	x, j := op.x.Poly(poly)[from:to], from>>log2(op.x.row)
	switch op.kind {
	case forwardRows:
		w.forwardInTable(kernel.ScrambledReduced, x, op.x.row, j, 0)
	case sumRows:
		w.sumInTable(op, from, to-from, op.x.row, j)
	default:
		w.multiplyInTable(x, op.v.Poly(poly % op.v.Count)[from:to], op.x.row, j, op.operand)
	}
}

// fusedWidth returns the columns in one task of the forward or inverse columns.
func (s *Shape) fusedWidth() int { return min(s.row, fusedColumns) }

// forwardFused transforms the columns of a task in place. Of lazy input it copies only a run that ends in zeros.
func (w *traversal[T]) forwardFused(op *operation[T], worker, poly, task int) {
	x, row, width := op.x.Poly(poly), op.x.row, op.x.fusedWidth()
	column, src := task*width, x
	if op.lazySrc != nil {
		src = op.lazySrc
	}
	last := (kernel.FusedInputs(op.x.rows)-1)*row + column
	for t := column; op.src != nil && t < last; t += row {
		w.read(op, worker, poly, x[t:t+width], t)
	}
	lastRow := src
	if op.src != nil || last+width > op.z {
		lastRow = x
		w.read(op, worker, poly, x[last:last+width], last)
	}
	w.fusedTop.Forward(x[column:], src[column:], lastRow[last:], op.x.rows, row, width)
}

// inverseFused recovers the columns of a task. The top layer makes u + v and u − v where block 1 has a row, and elsewhere 2u.
func (w *traversal[T]) inverseFused(op *operation[T], worker, poly, task int) {
	x, row, width := op.x.Poly(poly), op.x.row, op.x.fusedWidth()
	column, half := task*width, kernel.FusedRows*row
	w.fusedTop.Inverse(x[column:], op.x.rows, row, width)
	for t := column; t < half && !op.staysLazy; t += row {
		u := x[t : t+width]
		if half+t >= op.x.Len() {
			w.Field.AddLazy(u, u, u)
		} else {
			v := x[half+t:][:width]
			w.Field.Inverse(x[t:], &kernel.Pass{Layers: 1, Stride: half, Width: width, Blocks: 1}, w.inverse.table)
			w.write(op, worker, poly, v, half+t)
		}
		w.write(op, worker, poly, u, t)
	}
}
