package fft

import "github.com/kummer/kummer/internal/kernel"

// This file is the phases of an edged shape: a whole one whose rows are those of a [kernel.Edge].

const (
	// edgeColumns is the columns that stay in cache between the two halves of an edge.
	edgeColumns = 512
	// shortRowWords is the words that are finished together in L1, if the rows are no longer.
	shortRowWords = l1Bytes / 2 / 8
)

func (s *Shape) hasShortRows() bool { return s.edged && s.row <= shortRowWords }

// doShortRows transforms or multiplies one such group of rows. They are all within the table.
func (w *walker[T]) doShortRows(s *phase[T], poly, task int) {
	from, to := task*shortRowWords, min((task+1)*shortRowWords, s.x.Len())
	x, j := s.x.Poly(poly)[from:to], from>>log2(s.x.row)
	if s.kind == transforming {
		w.finish(kernel.Trimmed, x, s.x.row, j, s.x.Next)
		return
	}
	w.multiplyBlocks(x, s.v.Poly(poly % s.v.Count)[from:to], s.x.row, j, s.raw, following{s.x.Next, s.v.Next})
}

// splitEdge is splitWhole for such a shape. Of wide values it copies only a run that ends in zeros.
func (w *walker[T]) splitEdge(s *phase[T], worker, poly int) {
	x, row, last := s.x.Poly(poly), s.x.row, kernel.EdgeInputs(s.x.rows)-1
	src := x
	if s.wide != nil {
		src = s.wide
	}
	for column, width := 0, min(row, edgeColumns); column < row && !w.stopped(row-column); column += width {
		for t := column; s.src != nil && t < last*row; t += row {
			w.read(s, worker, poly, x[t:t+width], t)
		}
		t, lastRow := last*row+column, src
		if s.src != nil || t+width > s.z {
			lastRow = x
			w.read(s, worker, poly, x[t:t+width], t)
		}
		w.edge.Split(x[column:], src[column:], lastRow[t:], s.x.rows, row, width)
	}
}

func (w *walker[T]) joinEdge(s *Shape, x []T) {
	for column, width := 0, min(s.row, edgeColumns); column < s.row && !w.stopped(s.row-column); column += width {
		w.edge.Join(x[column:], s.rows, s.row, width)
	}
}
