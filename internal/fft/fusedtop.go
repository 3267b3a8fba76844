package fft

import "github.com/kummer/kummer/internal/kernel"

// This file is the phases of an edged shape, which has the 9 to 16 rows of a [kernel.FusedTop]. Its rows
// do not merge, the truncated ones take no memory, and threads may share it.

const (
	// edgeColumns is the columns that stay in cache between the two halves of an edge.
	edgeColumns = 512
	// shortRowWords is the words that are finished together in L1, if the rows are no longer.
	shortRowWords = l1Bytes / 2 / 8
)

func (s *Shape) hasShortRows() bool { return s.form == edged && s.row <= shortRowWords }

// doShortRows transforms or multiplies one such group of rows. They are all within the table.
func (w *walker[T]) doShortRows(s *phase[T], poly, task int) {
	from, to := task*shortRowWords, min((task+1)*shortRowWords, s.x.Len())
	x, j := s.x.Poly(poly)[from:to], from>>log2(s.x.row)
	if s.kind == transforming {
		w.finish(kernel.ScrambledReduced, x, s.x.row, j, 0)
		return
	}
	w.multiplyBlocks(x, s.v.Poly(poly % s.v.Count)[from:to], s.x.row, j, s.operand)
}

// edgeWidth returns the columns in one task of a split or a join.
func (s *Shape) edgeWidth() int { return min(s.row, edgeColumns) }

// splitEdge splits the columns of a task in place. Of loose values it copies only a run that ends in zeros.
func (w *walker[T]) splitEdge(s *phase[T], worker, poly, task int) {
	x, row, width := s.x.Poly(poly), s.x.row, s.x.edgeWidth()
	column, src := task*width, x
	if s.wide != nil {
		src = s.wide
	}
	last := (kernel.FusedInputs(s.x.rows)-1)*row + column
	for t := column; s.src != nil && t < last; t += row {
		w.read(s, worker, poly, x[t:t+width], t)
	}
	lastRow := src
	if s.src != nil || last+width > s.z {
		lastRow = x
		w.read(s, worker, poly, x[last:last+width], last)
	}
	w.edge.Forward(x[column:], src[column:], lastRow[last:], s.x.rows, row, width)
}

func (w *walker[T]) joinEdge(x *Polys[T], poly, task int) {
	w.edge.Inverse(x.Poly(poly)[task*x.edgeWidth():], x.rows, x.row, x.edgeWidth())
}
