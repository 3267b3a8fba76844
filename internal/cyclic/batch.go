package cyclic

import (
	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/fft"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/parallel"
)

// A batch is consecutive rows that go through the transforms together.
type batch[T kernel.Word] struct {
	*call[T]
	// team reports the progress of one loop over the rows, which is loopWork.
	team     parallel.Team
	loopWork float64
	workers  []worker[T]
	first    int // row

	products         fft.Polys[uint64]
	second, residues []uint64 // see [Layout.batchWords]

	// The prime in hand, and what is being read modulo it.
	prime   int
	modQ    *fft.Prime[uint64]
	reading reading
	source  fft.Source[uint64] // the method read, bound once
}

// newBatch returns the batch that starts at row first. It lives in workers[0].
func (c *call[T]) newBatch(team parallel.Team, workers []worker[T], first int, loopWork float64) *batch[T] {
	b := workers[0].batch
	*b = batch[T]{call: c, team: team.Worth(loopWork), loopWork: loopWork, workers: workers, first: first, source: b.source}
	return b
}

// plane returns the memory of one polynomial in the rows. order is inputs for U, and results for the result.
func (b *batch[T]) plane(poly int, order []int) []T {
	if b.planes == 1 {
		return b.row(&b.rows, b.first+poly)[:b.Long]
	}
	return b.row(&b.rows, b.first+poly/b.planes)[order[poly%b.planes]*b.Step:][:b.Long]
}

func (e *Convolution[T]) polys(data []uint64, count int) fft.Polys[uint64] {
	if e.byPlane {
		return fft.Polys[uint64]{Shape: e.shape, Data: data, Count: count, Step: e.unpaddedStep()}
	}
	return fft.In(e.shape, data, count)
}

// transformOfV returns the kept transform modulo the prime in hand.
func (b *batch[T]) transformOfV() fft.Polys[uint64] {
	step := b.keptStep()
	return fft.Polys[uint64]{Shape: b.shape, Data: b.v.transform[b.prime*b.planes*step:], Count: b.planes, Step: step}
}

// convolve takes the batch through each prime in turn, in one of the buffers.
func (b *batch[T]) convolve(buffer int) {
	products, second, residues := b.batchWords()
	s := memory.Stack(b.rest[uint64(buffer)*(products+second+residues):])
	b.products = b.polys(memory.Take[uint64](&s, int(products)), min(b.batch, b.rows.Count-b.first)*b.planes)
	b.second, b.residues = memory.Take[uint64](&s, int(second)), memory.Take[uint64](&s, int(residues))
	for prime, modQ := range b.crt.Basis.Primes {
		b.prime, b.modQ = prime, modQ
		switch {
		case b.byPlane:
			b.multiplyByPlane()
		case b.Cosets == 0:
			b.multiplyByKept()
		default:
			b.multiplyByCoset()
		}
		parallel.Each(b.team, b.tasks(b.products.Count, b.Long), finishing[T]{b})
	}
}

// multiplyByKept leaves the linear products of the rows with the kept transform of V.
func (b *batch[T]) multiplyByKept() {
	b.startU(b.shape.AsCoset())
	b.forwardColumns(b.team, b.products, b.Long)
	b.modQ.MultiplyRows(b.team.Worth(2*cost.TransformLoops*b.loopWork), b.products, b.transformOfV(), fft.Transformed)
	b.modQ.InverseColumnsLazy(b.team, b.products)
}

// multiplyByCoset makes V in the place of the product, and multiplies it by one coset of U at a time.
func (b *batch[T]) multiplyByCoset() {
	b.startV()
	b.forwardColumns(b.team, b.products, b.Long)
	cosets := b.shape.Cosets(b.Cosets)
	for _, coset := range cosets {
		u, share := fft.In(coset.Shape, b.second, b.planes), b.loopWork/float64(len(cosets))
		b.startU(coset)
		b.forwardColumns(b.team.Worth(share), u, min(coset.Size, b.Long))
		b.modQ.MultiplyRows(b.team.Worth(3*cost.TransformLoops*share), b.products, u, fft.AfterColumns)
	}
	b.modQ.InverseColumnsLazy(b.team, b.products)
}
