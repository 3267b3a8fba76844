package cyclic

import (
	"github.com/kummer/kummer/internal/crt"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
)

// finishing is the pass from the long transforms back to Z/pZ. It wraps the linear products around the long axis, and
// takes the inverse DFTs along the short axes. After the last prime it puts the results, modulo p, in the place of U.
type finishing[T kernel.Word] struct{ *batch[T] }

func (f finishing[T]) Do(worker, index int) {
	w, modQ := &f.workers[worker], f.modQ.Field
	var x task[T]
	f.findTask(&x, w, index, f.Long)
	if f.byPlane { // already wrapped
		kernel.AddRows(&x.next, f.products.Data, x.t+x.stride, x.stride, f.products.Step, f.planes)
	} else {
		for i, poly := range f.inverted {
			f.modQ.Wrap(x.row(i), &f.products, x.first+poly, x.t, f.Long, f.v.negacyclic)
		}
		x.clearPadding()
	}
	rowKernels := f.hasRowKernels() && len(f.Primes) == 1
	rows := kernel.Rows{Places: f.inResult}
	var t tile
	for f.nextTile(&t, w, &x) {
		if f.byPlane {
			modQ.Pick(t.values, f.products.Data[x.t+t.column:], f.inUnpadded, t.stride)
		} else {
			modQ.Gather(t.values, x.values[t.column:], t.stride, x.stride)
		}
		t.transform(f.inverse[f.prime], w.spare, &x.next, x.stride)
		if rowKernels {
			f.findResidues(&rows, &x, &t)
			kernel.ReduceRows(modQ, t.values, &rows, f.scales[0])
		} else {
			modQ.ScaleAndReduce(w.tile[:len(t.values)], t.values, f.scales[f.prime])
			modQ.Scatter(x.values[t.column:], w.tile[:len(t.values)], t.stride, x.stride, false)
		}
	}
	for i := 0; i < f.planes && !rowKernels; i++ {
		f.deliver(x.row(i), x.first+i, x.t)
	}
}

// deliver stores a run of residues until the last prime. With the last it reduces them all to results, modulo p.
func (b *batch[T]) deliver(run []uint64, poly, t int) {
	var runs crt.Residues[uint64]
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
		b.crt.Reduce(memory.Cast[uint64](dst), &runs)
		return
	}
	b.crt.Reduce(runs[0], &runs)
	b.ring32.Pack(memory.Cast[uint32](dst), runs[0])
}
