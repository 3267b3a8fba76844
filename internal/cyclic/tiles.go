package cyclic

import (
	"github.com/kummer/kummer/internal/cache"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/mixedradix"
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

func newOrders(l *Layout, step int, dft *mixedradix.Axes) orders {
	o := orders{inputs: dft.Inputs, results: make([]int, len(dft.Inputs)), inverted: make([]int, len(dft.Inputs))}
	for i, row := range dft.Outputs {
		o.results[i], o.inverted[row] = dft.Inputs[row], i
	}
	o.inU, o.inResult, o.inUnpadded = kernel.NewPlaces(o.inputs, step), kernel.NewPlaces(o.results, step), kernel.NewPlaces(o.inverted, l.unpaddedStep())
	return o
}

// bands returns the number of bands in the first n coefficients of so many polynomials.
func (e *Convolution[T]) bands(polys, n int) int { return polys / e.planes * word.CeilDiv(n, e.width) }

// A band is the same columns of every plane of a row. It is one task, and is fetched during the one before.
// It is transformed a tile at a time, in L1.
//
//	           ← band →
//	plane 0    │ T │ · │ next band │
//	plane 1    │ T │ · │           │
type band[T kernel.Word] struct {
	// first is its first polynomial, and t its first column.
	first, t, width int
	// u is the row of U, if the call has any.
	u []T
	// values is room for it, in rows of whole cache lines.
	values []uint64
	stride int
	next   kernel.Prefetcher
}

func (x *band[T]) row(i int) []uint64 { return x.values[i*x.stride:][:x.width] }

// findBand sets x to one of the bands in the first n coefficients, in the memory of a worker.
func (b *batch[T]) findBand(x *band[T], w *worker[T], index, n int) {
	row, inRow := 0, word.CeilDiv(n, b.width)
	if index >= inRow {
		row, index = index/inRow, index%inRow
	}
	x.first, x.t = row*b.planes, index*b.width
	x.width = min(b.width, n-x.t)
	x.stride = word.RoundUp(x.width, memory.Line)
	x.values = w.band[:b.planes*x.stride]
	if b.rows.Count > 0 {
		x.u = b.row(&b.rows, b.first+row)
	}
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
	// column counts from the start of the band.
	column, width, stride int
}

// nextTile moves on to the next tile of a band, from the zero value to the first, and reports whether there is one.
func (b *batch[T]) nextTile(t *tile, w *worker[T], x *band[T]) bool {
	t.column += t.stride
	t.stride = min(b.tileWidth, x.stride-t.column)
	t.width, t.values = min(t.stride, x.width-t.column), w.tile[:b.planes*t.stride]
	return t.width > 0
}

// transform takes a tile along the short axes. Meanwhile it fetches the tile's share of the next band.
func (t *tile) transform(axes *mixedradix.Axes, spare []uint64, next *kernel.Prefetcher, bandStride int) {
	if len(axes.Inputs) > 1 {
		t.values = axes.Transform(t.values, spare, next, t.share(next, bandStride))
	}
}

// share returns the lines of the next band that a tile fetches.
func (t *tile) share(next *kernel.Prefetcher, bandStride int) int {
	return word.CeilDiv(next.Lines()*t.stride, bandStride-t.column)
}

// findResidues sets r to the place of a tile in U, which has 32-bit words.
func (b *batch[T]) findResidues(r *kernel.Rows, x *band[T], t *tile) {
	r.P, r.Values, r.Width, r.Stride = &b.ring.Modulus, memory.Cast[uint32](x.u[x.t+t.column:]), t.width, t.stride
	if b.planes == 1 { // there are no DFTs to do the fetching
		r.Ahead = t.width
	}
}

// hasRowKernels reports whether tiles can come straight from U, and go straight back.
func (b *batch[T]) hasRowKernels() bool { return b.ring32 != nil && kernel.HasRowKernels(b.modQ.Field) }

type axesKey struct {
	q       uint64
	set     kernel.Set
	lengths [9]int // room for a short axis for each odd prime of a length below 2³¹
	inverse bool
}

var (
	knownAxes  cache.Cache[axesKey, *mixedradix.Axes]
	generators cache.Cache[uint64, uint64]
)

// shortAxes returns the DFT along some short axes, or its inverse but for the number of their points.
func shortAxes(f *kernel.Field[uint64], lengths []int, inverse bool) *mixedradix.Axes {
	const cachedAxes = 256
	key := axesKey{q: f.Q, set: f.Kernels(), inverse: inverse}
	copy(key.lengths[:], lengths)
	return knownAxes.Get(key, f.Q+uint64(key.lengths[0]+7*key.lengths[1]), cachedAxes, func() *mixedradix.Axes {
		generator := generators.Get(f.Q, f.Q, cachedAxes, func() uint64 { return word.PrimitiveRoot(f.Q) })
		if inverse {
			generator = f.Inv(generator)
		}
		return mixedradix.NewAxes(f, lengths, func(order int) uint64 { return f.Pow(generator, (f.Q-1)/uint64(order)) })
	})
}
