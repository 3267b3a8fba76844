package convolve

import (
	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/fft"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/parallel"
)

// This file is the layouts that go by plane.

// planeLoops is the progress of transforming a plane, with its copy.
const planeLoops = cost.TransformLoops + 1

// pad returns a plane in the worker's buffer, after Split. The plane is unpadded, and has been loaded.
func (b *batch[T]) pad(w *worker[T], plane []uint64) fft.Polys[uint64] {
	w.unpadded = plane[:b.Long]
	padded := fft.In(b.shape, w.plane, 1)
	b.modQ.Split(b.team.Alone(), padded, b.Long, w.source)
	return padded
}

// readPlane is the [fft.Source] of the plane in hand.
func (w *worker[T]) readPlane(_, _ int, dst []uint64, t int) []uint64 {
	return w.unpadded[t:][:len(dst)]
}

// foldPlane is the [fft.Sink] that folds a product into the place of that plane.
func (w *worker[T]) foldPlane(_, _ int, src []uint64, t int) {
	b, out := w.folder, w.unpadded
	if t < len(out) {
		n := min(len(src), len(out)-t)
		b.modQ.Copy(out[t:t+n], src, 0)
		src, t = src[n:], t+n
	}
	if len(src) > 0 {
		b.fold(out[t-len(out):][:len(src)], out[t-len(out):], src)
	}
}

func (b *batch[T]) keepByPlane(kept, spare fft.Polys[uint64]) {
	b.load(b.team, spare, b.Long)
	b.team.Worth(planeLoops*b.unit).For(spare.Count, func(worker, plane int) {
		padded := b.pad(&b.workers[worker], spare.Poly(plane))
		b.modQ.Transform(b.team.Alone(), padded)
		copy(kept.Poly(plane), padded.Data)
	})
}

// multiplyByPlane leaves the products of one row folded, in the place of its planes.
func (b *batch[T]) multiplyByPlane() {
	b.startU(b.shape.AsPart())
	b.load(b.team, b.products, b.Long)
	parallel.Each(b.team.Worth(2*planeLoops*b.unit), b.products.Count, planeProducts[T]{b})
}

type planeProducts[T kernel.Word] struct{ *batch[T] }

func (p planeProducts[T]) Do(worker, plane int) {
	w, filter := &p.workers[worker], p.keptPolys(&p.v, p.prime)
	filter.Data, filter.Count = filter.Poly(plane), 1
	padded := p.pad(w, p.products.Poly(plane))
	p.modQ.Multiply(p.team.Alone(), padded, filter, false)
	w.folder = p.batch
	p.modQ.Join(p.team.Alone(), padded, 0, 2*p.Long, p.factors[p.prime], w.sink)
}
