package convolve

import (
	"github.com/kummer/kummer/internal/fft"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/word"
)

// This file is the passes between Z/pZ and the long transforms, and it is where
// the short axes e₁, e₂, … stay cyclic. loading lifts a tile and transforms it along
// them, before the long axis is padded. finishing undoes that after the fold.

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

// split reads z coefficients of each polynomial, and starts to transform them.
func (b *batch[T]) split(team parallel.Team, x fft.Polys[uint64], z int) {
	if b.planes == 1 {
		b.modQ.Split(team, x, z, b.source)
		return
	}
	b.load(team, x, z)
	b.modQ.SplitWide(team, x, z, nil)
}

// load reads z coefficients of each polynomial and transforms the short axes,
// while there is no padding yet.
func (b *batch[T]) load(team parallel.Team, x fft.Polys[uint64], z int) {
	parallel.Each(team, b.bands(x.Count, z), loading[T]{b, x, z})
}

type loading[T kernel.Word] struct {
	*batch[T]
	x fft.Polys[uint64]
	z int
}

// A band is the same columns of every plane of a row. It is one task, and is fetched during the one before.
// It is transformed a tile at a time, in L1.
//
//	           ← band →
//	plane 0    │ T │ · │ next band │
//	plane 1    │ T │ · │           │
type band struct {
	// first is its first polynomial, and t its first column.
	first, t, width int
	// values is room for it, in rows of whole cache lines.
	values []uint64
	stride int
	next   kernel.Fetcher
}

func (x *band) row(i int) []uint64 { return x.values[i*x.stride:][:x.width] }

// bandAt returns one of the bands in the first n coefficients, in the memory of a worker.
func (b *batch[T]) bandAt(w *worker[T], index, n int) band {
	inRow := word.CeilDiv(n, b.width)
	x := band{first: index / inRow * b.planes, t: index % inRow * b.width}
	x.width = min(b.width, n-x.t)
	x.stride = word.RoundUp(x.width, memory.Line)
	x.values = w.band[:b.planes*x.stride]
	return x
}

// clearEdge makes the values beyond the width harmless. Other bits may be floats that are slow.
func (x *band) clearEdge() {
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
func (b *batch[T]) tileAt(w *worker[T], x *band, column int) tile {
	t := tile{column: column, stride: min(b.tileWidth, x.stride-column)}
	t.width, t.values = min(t.stride, x.width-column), w.tile[:b.planes*t.stride]
	t.lines = word.CeilDiv(x.next.Lines(), word.CeilDiv(x.stride-column, t.stride))
	return t
}

// residuesOf returns the place of a tile in U, which has 32-bit words.
func (b *batch[T]) residuesOf(x *band, t *tile, places kernel.Places) kernel.Rows {
	r := kernel.Rows{P: b.ring.Modulus, Values: memory.Cast[uint32](b.rowOf(x.first)[x.t+t.column:]), Places: places, Width: t.width, Stride: t.stride}
	if b.planes == 1 { // there are no DFTs to do the fetching
		r.Ahead = t.width
	}
	return r
}

// hasRowKernels reports whether tiles can come straight from U, and go straight back.
func (b *batch[T]) hasRowKernels() bool { return b.ring32 != nil && kernel.HasRowKernels(b.modQ.Field) }

func (l loading[T]) Do(worker, index int) {
	w, f := &l.workers[worker], l.modQ.Field
	x := l.bandAt(w, index, l.z)
	dst, past := l.x.Data[x.t:], isFar(l.x)
	if !l.byPlane {
		dst = l.x.From(x.first, x.t)
	}
	if !l.reading.ofV {
		kernel.AddRows(&x.next, l.rowOf(x.first), x.t+x.width, x.width, l.Step, l.planes)
	}
	if !past && isBeyondNear(l.x) {
		kernel.AddRows(&x.next, dst, x.stride, x.stride, l.x.Step, l.planes)
	}
	straight := l.hasRowKernels() && !l.reading.ofV && l.reading.powers == nil
	if !straight {
		for i := range l.planes {
			l.read(worker, x.first+i, x.row(i), x.t)
		}
		x.clearEdge()
	}
	for column := 0; column < x.width; column += l.tileWidth {
		t := l.tileAt(w, &x, column)
		if straight {
			rows := l.residuesOf(&x, &t, l.inU)
			kernel.LiftRows(f, t.values, &rows)
		} else {
			f.Gather(t.values, x.values[column:], t.stride, x.stride)
			f.Enter(t.values, t.values, 0)
		}
		t.values = l.forward[l.prime].Transform(t.values, w.spare, &x.next, t.lines)
		f.Tighten(t.values)
		f.Scatter(dst[column:], t.values, t.stride, l.x.Step, past)
	}
}

// finishing folds the linear products along the long axis and undoes the short
// axes. After the last prime it puts the results, modulo p, in the place of U.
type finishing[T kernel.Word] struct{ *batch[T] }

func (f finishing[T]) Do(worker, index int) {
	w, modQ := &f.workers[worker], f.modQ.Field
	x := f.bandAt(w, index, f.Long)
	kernel.AddRows(&x.next, f.rowOf(x.first), x.t+x.width, x.width, f.Step, f.planes)
	if f.byPlane { // already folded
		kernel.AddRows(&x.next, f.products.Data, x.t+x.stride, x.stride, f.products.Step, f.planes)
	} else {
		for i, poly := range f.inverted {
			f.fold(x.row(i), &f.products, x.first+poly, x.t)
		}
		x.clearEdge()
	}
	straight := f.hasRowKernels() && len(f.Primes) == 1
	for column := 0; column < x.width; column += f.tileWidth {
		t := f.tileAt(w, &x, column)
		switch {
		case f.byPlane:
			modQ.Pick(t.values, f.products.Data[x.t+column:], f.inUnpadded, t.stride)
		case t.stride == x.stride:
			t.values = x.values
		default:
			modQ.Gather(t.values, x.values[column:], t.stride, x.stride)
		}
		t.values = f.inverse[f.prime].Transform(t.values, w.spare, &x.next, t.lines)
		if straight {
			rows := f.residuesOf(&x, &t, f.inResult)
			kernel.LowerRows(modQ, t.values, &rows, f.factors[0])
		} else {
			modQ.Leave(w.tile[:len(t.values)], t.values, f.factors[f.prime])
			modQ.Scatter(x.values[column:], w.tile[:len(t.values)], t.stride, x.stride, false)
		}
	}
	for i := 0; i < f.planes && !straight; i++ {
		f.deliver(x.row(i), x.first+i, x.t)
	}
}

// fold sets loose dst to the coefficients of a cyclic or negacyclic product from t on, given the linear one.
func (b *batch[T]) fold(dst []uint64, x *fft.Polys[uint64], poly, t int) {
	for len(dst) > 0 {
		n := min(len(dst), foldWords)
		lo, hi := x.Run(poly, t, n), x.Run(poly, t+b.Long, n)
		n = min(len(lo), len(hi))
		b.modQ.Wrap(dst[:n], lo, hi, b.v.Negacyclic)
		dst, t = dst[n:], t+n
	}
}

// foldWords is the most words in one call of a kernel.
const foldWords = 1 << 14

// deliver keeps a run of residues for the last prime, or if they are for that one puts the results in place.
func (b *batch[T]) deliver(run []uint64, poly, t int) {
	var runs residueRuns[uint64]
	for i := range min(b.prime+1, len(b.Primes)-1) {
		runs[i] = b.residues[(i*b.products.Count+poly)*b.unpaddedStep()+t:][:len(run)]
	}
	if b.prime < len(b.Primes)-1 {
		copy(runs[b.prime], run)
		return
	}
	runs[b.prime] = run
	dst := b.plane(poly, b.results)[t:][:len(run)]
	if b.ring32 == nil {
		b.reducer.Reduce(memory.Cast[uint64](dst), &runs)
		return
	}
	b.reducer.Reduce(runs[0], &runs)
	b.ring32.Pack(memory.Cast[uint32](dst), runs[0])
}
