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
	// team reports the progress of one loop, which is unit.
	team    parallel.Team
	unit    float64
	workers []worker[T]
	first   int

	products        fft.Polys[uint64]
	parts, residues []uint64

	// The prime in hand, and what is being read modulo it.
	prime   int
	modQ    *fft.Prime[uint64]
	reading reading
	// source is read as a [fft.Source].
	source fft.Source[uint64]
}

// newBatch returns the batch that starts at a row. It lives in the first of its workers.
func (c *call[T]) newBatch(team parallel.Team, workers []worker[T], first int, unit float64) *batch[T] {
	b := workers[0].batch
	*b = batch[T]{call: c, team: team.Worth(unit), unit: unit, workers: workers, first: first, source: b.source}
	return b
}

// plane returns the values of U, and in the end of the result, for one polynomial, in one of the orders.
func (b *batch[T]) plane(poly int, order []int) []T {
	if b.planes == 1 {
		return b.row(&b.rows, b.first+poly)[:b.Long]
	}
	return b.row(&b.rows, b.first+poly/b.planes)[order[poly%b.planes]*b.Step:][:b.Long]
}

// convolve takes the batch through each prime in turn, in one of the buffers.
func (b *batch[T]) convolve(buffer int) {
	products, parts, residues := b.batchWords()
	s := memory.Stack(b.rest[uint64(buffer)*(products+parts+residues):])
	b.products = b.polys(memory.Take[uint64](&s, int(products)), min(b.batch, b.rows.Count-b.first)*b.planes)
	b.parts, b.residues = memory.Take[uint64](&s, int(parts)), memory.Take[uint64](&s, int(residues))
	for prime, modQ := range b.reducer.Basis.Primes {
		b.prime, b.modQ = prime, modQ
		switch {
		case b.byPlane:
			b.multiplyByPlane()
		case b.Cosets == 0:
			b.multiplyByKept()
		default:
			b.multiplyInParts()
		}
		parallel.Each(b.team, b.bands(b.products.Count, b.Long), finishing[T]{b})
	}
}

// multiplyByKept leaves the linear products of the rows with the kept transform of V.
func (b *batch[T]) multiplyByKept() {
	b.startU(b.shape.AsCoset())
	b.split(b.team, b.products, b.Long)
	b.modQ.MultiplyRows(b.team.Worth(2*cost.TransformLoops*b.unit), b.products, b.keptPolys(&b.v, b.prime), fft.Transformed)
	b.modQ.InverseColumnsLazy(b.team, b.products)
}

// multiplyInParts makes V in the place of the product, and multiplies it by one part of U at a time.
func (b *batch[T]) multiplyInParts() {
	b.startV()
	b.split(b.team, b.products, b.Long)
	parts := b.shape.Cosets(b.Cosets)
	for _, part := range parts {
		u, share := fft.In(part.Shape, b.parts, b.planes), b.unit/float64(len(parts))
		b.startU(part)
		b.split(b.team.Worth(share), u, min(part.Size, b.Long))
		b.modQ.MultiplyRows(b.team.Worth(3*cost.TransformLoops*share), b.products, u, fft.AfterColumns)
	}
	b.modQ.InverseColumnsLazy(b.team, b.products)
}
