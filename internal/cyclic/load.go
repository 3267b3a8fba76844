package cyclic

import (
	"github.com/kummer/kummer/internal/fft"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/parallel"
)

// This file is the pass from Z/pZ to the long transforms, and it is where the short axes e₁, e₂, …
// stay cyclic. It lifts a tile and transforms it along them, before the long axis is padded.

// split reads z coefficients of each polynomial, and starts to transform them.
func (b *batch[T]) split(team parallel.Team, x fft.Polys[uint64], z int) {
	if b.planes == 1 {
		b.modQ.ForwardColumns(team, x, z, b.source)
		return
	}
	b.load(team, x, z)
	b.modQ.ForwardColumnsLazy(team, x, z, nil)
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

func (l loading[T]) Do(worker, index int) {
	w, f := &l.workers[worker], l.modQ.Field
	var x band[T]
	l.findBand(&x, w, index, l.z)
	dst, past := l.x.Data[x.t:], isFar(l.x)
	if !l.byPlane {
		dst = l.x.From(x.first, x.t)
	}
	if !l.reading.ofV {
		kernel.AddRows(&x.next, x.u, x.t+x.width, x.width, l.Step, l.planes)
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
	rows, takesLoose := kernel.Rows{Places: l.inU}, l.shape.HasFusedTop()
	var t tile
	for l.nextTile(&t, w, &x) {
		if straight {
			l.findResidues(&rows, &x, &t)
			kernel.LiftRows(f, t.values, &rows)
		} else {
			f.Gather(t.values, x.values[t.column:], t.stride, x.stride)
			f.ToLazy(t.values, t.values, 0)
		}
		if takesLoose && !past {
			l.forward[l.prime].TransformTo(dst[t.column:], l.x.Step, t.values, w.spare, &x.next, t.share(&x.next, x.stride))
			continue
		}
		t.transform(l.forward[l.prime], w.spare, &x.next, x.stride)
		if !takesLoose {
			f.Center(t.values)
		}
		f.Scatter(dst[t.column:], t.values, t.stride, l.x.Step, past)
	}
}
