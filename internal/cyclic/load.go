package cyclic

import (
	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/fft"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/parallel"
)

// This file is the pass from Z/pZ to the long transforms, and it is where the short axes e₁, e₂, …
// stay cyclic. It lifts a tile and transforms it along them, before the long axis is padded.

// forwardColumns reads z coefficients of each polynomial, and transforms the short axes and the columns.
func (b *batch[T]) forwardColumns(team parallel.Team, x fft.Polys[uint64], z int) {
	if b.planes == 1 { // saves a trip through memory: 8% on a prime near 10⁸
		b.modQ.ForwardColumns(team, x, z, b.source)
		return
	}
	b.load(team, x, z)
	b.modQ.ForwardColumnsLazy(team, x, z, nil)
}

// load reads z coefficients of each polynomial and transforms the short axes. It leaves values in [0, 4Q) or ±2Q,
// or for the fused top layers in [0, 4Q) or ±8Q.
func (b *batch[T]) load(team parallel.Team, x fft.Polys[uint64], z int) {
	parallel.Each(team, b.tasks(x.Count, z), loading[T]{b, x, z})
}

// beyondCaches reports whether stores to x should pass the caches by, which buys 8% on a prime near 2·10⁸.
func beyondCaches(x fft.Polys[uint64]) bool { return fft.BeyondCaches[uint64](x.Count * x.Step) }

type loading[T kernel.Word] struct {
	*batch[T]
	x fft.Polys[uint64]
	z int
}

func (l loading[T]) Do(worker, index int) {
	w, f := &l.workers[worker], l.modQ.Field
	var x task[T]
	l.findTask(&x, w, index, l.z)
	dst, uncached := l.x.Data[x.t:], beyondCaches(l.x)
	if !l.byPlane {
		dst = l.x.From(x.first, x.t)
	}
	if !l.reading.ofV {
		kernel.AddRows(&x.next, x.u, x.t+x.width, x.width, l.Step, l.planes)
	}
	if !uncached && l.x.Count*l.x.Step > cost.L2Words { // beyond L2
		kernel.AddRows(&x.next, dst, x.stride, x.stride, l.x.Step, l.planes)
	}
	rowKernels := l.hasRowKernels() && !l.reading.ofV && l.reading.powers == nil
	if !rowKernels {
		for i := range l.planes {
			l.read(worker, x.first+i, x.row(i), x.t)
		}
		x.clearPadding()
	}
	rows, fusedTop := kernel.Rows{Places: l.inU}, l.shape.HasFusedTop()
	var t tile
	for l.nextTile(&t, w, &x) {
		if rowKernels {
			l.findResidues(&rows, &x, &t)
			kernel.LiftRows(f, t.values, &rows)
		} else {
			f.Gather(t.values, x.values[t.column:], t.stride, x.stride)
			f.ToLazy(t.values, t.values, 0)
		}
		if fusedTop && !uncached { // the last step writes to the planes: 6% on primes near 10⁷
			l.forward[l.prime].TransformTo(dst[t.column:], l.x.Step, t.values, w.spare, &x.next, t.share(&x.next, x.stride))
			continue
		}
		t.transform(l.forward[l.prime], w.spare, &x.next, x.stride)
		if !fusedTop {
			f.Center(t.values)
		}
		f.Scatter(dst[t.column:], t.values, t.stride, l.x.Step, uncached)
	}
}

// A reading is what read lifts: V, or U modulo x^size − c, the polynomial of a coset.
type reading struct {
	ofV    bool
	size   int
	powers []kernel.Const // c, c², …, which multiply U from size, 2·size, … on
	ahead  int            // how far on the next call will read
}

func (b *batch[T]) startV() { b.reading = reading{ofV: true} }

func (b *batch[T]) startU(coset fft.Coset) {
	b.reading = reading{size: coset.Size, ahead: b.width}
	if b.planes == 1 {
		b.reading.ahead = coset.Ahead()
	}
	power := uint64(1)
	for at := coset.Size; at < b.Long; at += coset.Size {
		power = b.modQ.Field.Mul(power, b.modQ.BlockConstant(coset.Block))
		b.reading.powers = append(b.reading.powers, b.modQ.Field.Const(power))
	}
}

// read sets dst to lifted coefficients [t, t+len(dst)) of a polynomial, and returns it.
func (b *batch[T]) read(worker, poly int, dst []uint64, t int) []uint64 {
	w := &b.workers[worker]
	if b.reading.ofV {
		b.readV(w, b.inputs[poly], dst, t)
		return dst
	}
	u := b.plane(poly, b.inputs)
	b.lift(dst, u[t:])
	for _, power := range b.reading.powers {
		t += b.reading.size
		if n := min(len(dst), len(u)-t); n > 0 {
			b.lift(w.run[:n], u[t:])
			b.modQ.Field.MulAdd(dst[:n], dst, w.run, power)
		}
	}
	return dst
}

func (b *batch[T]) readV(w *worker[T], plane int, dst []uint64, t int) {
	values := w.values[:len(dst)]
	b.v.fill(values, memory.Cast[T](w.run)[:2*len(dst)], plane, t)
	if b.Random {
		b.ring32.LiftRandom(dst, memory.Cast[uint32](values), w.draw(len(dst)), b.modQ.Field.Q)
	} else {
		b.lift(dst, values)
	}
}

func (b *batch[T]) lift(dst []uint64, x []T) {
	if b.ring32 != nil {
		b.ring32.Lift(dst, memory.Cast[uint32](x), b.modQ.Field.Q, b.reading.ahead)
	} else {
		b.modQ.Field.Residues(dst, memory.Cast[uint64](x))
	}
}
