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

// tiles returns the number of tiles in the first n coefficients of so many polynomials.
func (e *Cyclic[T]) tiles(polys, n int) int { return polys / e.planes * word.CeilDiv(n, e.width) }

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
	parallel.Each(team, b.tiles(x.Count, z), loading[T]{b, x, z})
}

type loading[T kernel.Word] struct {
	*batch[T]
	x fft.Polys[uint64]
	z int
}

// A tile is the same few columns of every plane of a row. Its own rows are whole cache lines.
type tile struct {
	values []uint64
	// first is its first polynomial, and t its first column.
	first, t, width, stride int
}

func (t *tile) row(i int) []uint64 { return t.values[i*t.stride:][:t.width] }

// tileAt returns one of the tiles in the first n coefficients, in the memory of a worker.
func (b *batch[T]) tileAt(w *worker[T], index, n int) tile {
	inRow := word.CeilDiv(n, b.width)
	x := tile{first: index / inRow * b.planes, t: index % inRow * b.width}
	x.width = min(b.width, n-x.t)
	x.stride = word.RoundUp(x.width, memory.Line)
	x.values = w.tile[:b.planes*x.stride]
	if x.width < x.stride {
		clear(x.values) // other bits may be floats that are slow
	}
	return x
}

// residuesOf returns the place of a tile in U, which has 32-bit words.
func (b *batch[T]) residuesOf(x *tile) kernel.Rows {
	return kernel.Rows{
		P: b.ring.Modulus, Values: memory.Cast[uint32](b.rowOf(x.first)[x.t:]), Places: b.places,
		Last: b.lastPlace, Width: x.width, Stride: x.stride, Ahead: x.width,
	}
}

func (l loading[T]) Do(worker, index int) {
	w, f := &l.workers[worker], l.modQ.Field
	x := l.tileAt(w, index, l.z)
	if l.ring32 != nil && !l.reading.ofV && l.reading.powers == nil && kernel.HasRowKernels(f, x.width) {
		rows := l.residuesOf(&x)
		kernel.LiftRows(f, x.values, &rows)
	} else {
		for i := range l.planes {
			l.read(worker, x.first+i, x.row(i), x.t)
		}
		f.Enter(x.values, x.values, 0)
	}
	x.values = l.forward[l.prime].transform(x.values, w.spare)
	f.Tighten(x.values)
	dst := l.x.Data[x.t:]
	if !l.byPlane {
		dst = l.x.From(x.first, x.t)
	}
	f.Scatter(dst, x.values, x.stride, l.x.Step, isFar(l.x))
}

// finishing folds the linear products along the long axis and undoes the short
// axes. After the last prime it puts the results, modulo p, in the place of U.
type finishing[T kernel.Word] struct{ *batch[T] }

func (f finishing[T]) Do(worker, index int) {
	w := &f.workers[worker]
	x := f.tileAt(w, index, f.Long)
	if f.byPlane { // already folded
		f.modQ.Gather(x.values, f.products.Data[x.t:], x.stride, f.products.Step)
	} else {
		for i := range f.planes {
			f.fold(x.row(i), &f.products, x.first+i, x.t)
		}
	}
	x.values = f.inverse[f.prime].transform(x.values, w.spare)
	if f.ring32 != nil && len(f.Primes) == 1 && kernel.HasRowKernels(f.modQ.Field, x.width) {
		rows := f.residuesOf(&x)
		kernel.LowerRows(f.modQ.Field, x.values, &rows, f.factors[0])
		return
	}
	f.modQ.Leave(x.values, x.values, f.factors[f.prime])
	for i := range f.planes {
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
	dst := b.plane(poly)[t:][:len(run)]
	if b.ring32 == nil {
		b.reducer.Reduce(memory.Cast[uint64](dst), &runs)
		return
	}
	b.reducer.Reduce(runs[0], &runs)
	b.ring32.Pack(memory.Cast[uint32](dst), runs[0])
}
