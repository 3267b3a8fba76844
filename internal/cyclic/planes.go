package cyclic

import (
	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/fft"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/parallel"
)

// This file is the layouts that go plane by plane: see Layout.byPlane.

// planeLoops is the progress of transforming a plane, with its copy.
const planeLoops = cost.TransformLoops + 1

// pad takes a plane that has been loaded into a buffer, with its padding, and transforms the columns.
func (b *batch[T]) pad(buffer, plane []uint64) fft.Polys[uint64] {
	padded := fft.In(b.shape, buffer, 1)
	b.modQ.ForwardColumnsLazy(b.team.Alone(), padded, b.Long, plane)
	return padded
}

func (b *batch[T]) keepByPlane(kept, spare fft.Polys[uint64]) {
	b.load(b.team, spare, b.Long)
	b.team.Worth(planeLoops*b.loopWork).For(spare.Count, func(worker, plane int) {
		if kept.Step == b.shape.Words() { // there is room to transform it where it is kept: 6% on primes near 10⁷
			b.modQ.ForwardRows(b.team.Alone(), b.pad(kept.Poly(plane), spare.Poly(plane)))
			return
		}
		padded := b.pad(b.workers[worker].planeU, spare.Poly(plane))
		b.modQ.ForwardRows(b.team.Alone(), padded)
		b.modQ.Field.Scatter(kept.Poly(plane), padded.Data[:kept.Step], kept.Step, kept.Step, beyondCaches(kept))
	})
}

// multiplyByPlane leaves the products of one row, wrapped around, in the place of its planes.
func (b *batch[T]) multiplyByPlane() {
	if b.Cosets > 0 {
		b.startV()
		b.load(b.team, b.polys(b.second, b.planes), b.Long)
	}
	b.startU(b.shape.AsCoset())
	b.load(b.team, b.products, b.Long)
	parallel.Each(b.team.Worth(float64(2+b.Cosets)*planeLoops*b.loopWork), b.products.Count, planeProducts[T]{b})
}

type planeProducts[T kernel.Word] struct{ *batch[T] }

func (p planeProducts[T]) Do(worker, plane int) {
	w, alone, unpadded := &p.workers[worker], p.team.Alone(), p.products.Poly(plane)
	v, state := fft.Polys[uint64]{}, fft.Transformed
	if p.Cosets > 0 {
		v, state = p.pad(w.planeV, p.second[plane*len(unpadded):]), fft.AfterColumns
	} else {
		v = p.transformOfV()
		v.Data, v.Count = v.Poly(plane), 1
	}
	u := p.pad(w.planeU, unpadded)
	p.modQ.MultiplyRows(alone, u, v, state)
	p.modQ.InverseColumnsLazy(alone, u)
	p.modQ.Wrap(unpadded[:p.Long], &u, 0, 0, p.Long, p.v.negacyclic)
}
