package convolve

import (
	"github.com/kummer/kummer/internal/fft"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/word"
)

// This file is how the passes of load.go and finish.go cut up a row.

// orders say which plane is in which row of a tile. The DFT along the short axes and its inverse each shuffle them.
type orders struct {
	// The planes of U before the DFT, and of the result after the inverse; and their places in a row.
	inputs, results []int
	inU, inResult   kernel.Places
	// The polynomials that the inverse takes, and their places when they are unpadded.
	inverted   []int
	inUnpadded kernel.Places
}

func newOrders(l *Layout, step int, dft *fft.Axes) orders {
	o := orders{inputs: dft.Inputs, results: make([]int, len(dft.Inputs)), inverted: make([]int, len(dft.Inputs))}
	for i, row := range dft.Outputs {
		o.results[i], o.inverted[row] = dft.Inputs[row], i
	}
	o.inU, o.inResult, o.inUnpadded = kernel.NewPlaces(o.inputs, step), kernel.NewPlaces(o.results, step), kernel.NewPlaces(o.inverted, l.unpaddedStep())
	return o
}

// bands returns the number of bands in the first n coefficients of so many polynomials.
func (e *Cyclic[T]) bands(polys, n int) int { return polys / e.planes * word.CeilDiv(n, e.width) }

// A band is the same columns of every plane of a row. It is one task, and is fetched during the one before.
// It is transformed a tile at a time, in L1.
//
//	           ← band →
//	plane 0    │ T │ · │ next band │
//	plane 1    │ T │ · │           │
type band[T kernel.Word] struct {
	// first is its first polynomial, and t its first column.
	first, t, width int
	// u is the row of U, unless the band is of V.
	u []T
	// values is room for it, in rows of whole cache lines.
	values []uint64
	stride int
	next   kernel.Fetcher
}

func (x *band[T]) row(i int) []uint64 { return x.values[i*x.stride:][:x.width] }

// bandAt returns one of the bands in the first n coefficients, in the memory of a worker.
func (b *batch[T]) bandAt(w *worker[T], index, n int) band[T] {
	inRow := word.CeilDiv(n, b.width)
	x := band[T]{first: index / inRow * b.planes, t: index % inRow * b.width}
	x.width = min(b.width, n-x.t)
	x.stride = word.RoundUp(x.width, memory.Line)
	x.values = w.band[:b.planes*x.stride]
	return x
}

// clearEdge makes the values beyond the width harmless. Other bits may be floats that are slow.
func (x *band[T]) clearEdge() {
	for at := 0; at < len(x.values) && x.width < x.stride; at += x.stride {
		clear(x.values[at+x.width : at+x.stride])
	}
}

// A tile is some columns of a band.
type tile struct {
	values []uint64
	// column counts from the start of the band, and lines is its share of those to fetch.
	column, width, stride, lines int
}

// tileAt returns the tile that starts at a column of a band.
func (b *batch[T]) tileAt(w *worker[T], x *band[T], column int) tile {
	t := tile{column: column, stride: min(b.tileWidth, x.stride-column)}
	t.width, t.values = min(t.stride, x.width-column), w.tile[:b.planes*t.stride]
	t.lines = word.CeilDiv(x.next.Lines(), word.CeilDiv(x.stride-column, t.stride))
	return t
}

// residuesOf returns the place of a tile in U, which has 32-bit words.
func (b *batch[T]) residuesOf(x *band[T], t *tile, places kernel.Places) kernel.Rows {
	r := kernel.Rows{P: b.ring.Modulus, Values: memory.Cast[uint32](x.u[x.t+t.column:]), Places: places, Width: t.width, Stride: t.stride}
	if b.planes == 1 { // there are no DFTs to do the fetching
		r.Ahead = t.width
	}
	return r
}

// hasRowKernels reports whether tiles can come straight from U, and go straight back.
func (b *batch[T]) hasRowKernels() bool { return b.ring32 != nil && kernel.HasRowKernels(b.modQ.Field) }
