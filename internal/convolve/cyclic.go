package convolve

import (
	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/fft"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/word"
)

// A Cyclic is a [Layout] with its tables. It is immutable.
type Cyclic[T kernel.Word] struct {
	Layout
	planes  int
	ring    *kernel.Ring[T]
	ring32  *kernel.Ring32 // nil for 64-bit residues
	reducer *reducer
	// The DFTs along the short axes, for each prime.
	forward, inverse [][]*fft.TileDFT[uint64]
	factors          []uint64 // the basis's, over the number of planes
}

// NewCyclic builds the tables of a layout over the ring of its modulus.
func NewCyclic[T kernel.Word](l Layout, ring *kernel.Ring[T]) *Cyclic[T] {
	e := &Cyclic[T]{Layout: l, planes: l.Planes(), ring: ring}
	if l.Primes == nil {
		return e
	}
	if l.WordBits == 32 {
		e.ring32 = kernel.NewRing32(uint32(l.Modulus))
	}
	e.reducer = newBasis(l.Primes, l.shape.Log(), true).reducer(l.Modulus)
	for i, modQ := range e.reducer.Primes {
		e.factors = append(e.factors, modQ.Mul(e.reducer.Factors[i], modQ.Inv(uint64(e.planes))))
		var forward, inverse []*fft.TileDFT[uint64]
		for _, n := range l.Short {
			root := modQ.Root(uint64(n))
			forward = append(forward, fft.NewTileDFT(&modQ.Ring, n, root))
			inverse = append(inverse, fft.NewTileDFT(&modQ.Ring, n, modQ.Pow(root, uint64(n-1))))
		}
		e.forward, e.inverse = append(e.forward, forward), append(e.inverse, inverse)
	}
	return e
}

// A Filter is the fixed operand V.
type Filter[T kernel.Word] struct {
	// Negacyclic makes the long axis wrap with a change of sign.
	Negacyclic bool
	// Fill sets dst to values [t, t+len(dst)) of a plane, at most [fft.MaxRun] of
	// them. It may overwrite spare, which is as long. Calls come in any order,
	// and at once from different threads.
	Fill func(dst, spare []T, plane, t int)

	kept []uint64
}

// Rows are the operands U, which their convolutions replace.
type Rows[T kernel.Word] struct {
	// At returns the memory of a row, from its first plane on.
	At func(row int) []T
	// Step is the distance between planes.
	Step int
}

// Keep returns v with its transform in store, of KeptWords, for all later calls of Apply.
func (e *Cyclic[T]) Keep(team parallel.Team, v Filter[T], store, scratch []uint64) Filter[T] {
	if e.KeptWords == 0 {
		return v
	}
	v.kept = store[:e.KeptWords]
	workers, rest := e.workers(team, scratch)
	team = team.Worth(e.loopNanos())
	for i, modQ := range e.reducer.Primes {
		x := e.keptPolys(&v, i)
		if e.byPlane {
			e.keepByPlane(team, workers, i, x, e.polys(rest, e.planes), e.readV(modQ, &v))
			continue
		}
		e.split(team, workers, i, x, e.Long, e.readV(modQ, &v))
		modQ.Transform(team.Worth(cost.TransformLoops*e.loopNanos()), x)
	}
	return v
}

func (e *Cyclic[T]) keptPolys(v *Filter[T], prime int) fft.Polys {
	return fft.Polys{Shape: e.shape, Data: v.kept[prime*e.planes*e.keptStep():], Count: e.planes, Step: e.keptStep()}
}

// polys lays out the planes of a batch.
func (e *Cyclic[T]) polys(data []uint64, count int) fft.Polys {
	if e.byPlane {
		return fft.Polys{Shape: e.shape, Data: data, Count: count, Step: word.RoundUp(e.Long, memory.Line)}
	}
	return e.shape.In(data, count)
}

// Apply replaces every row by its convolution with v, which has been through Keep.
func (e *Cyclic[T]) Apply(team parallel.Team, v Filter[T], rows Rows[T], scratch []uint64) {
	workers, rest := e.workers(team, scratch)
	if e.Primes == nil {
		e.direct(team.Worth(e.Nanos), workers, &v, rows)
		return
	}
	products, parts, residues := e.batchWords()
	convolveBatch := func(team parallel.Team, workers []worker[T], buffer, first int, unit float64) {
		b := batch[T]{Cyclic: e, team: team, workers: workers, rows: rows, first: first, unit: unit}
		s := memory.Stack(rest[uint64(buffer)*(products+parts+residues):])
		b.products = e.polys(memory.Take[uint64](&s, int(products)), min(e.batch, e.Rows-first)*e.planes)
		b.parts, b.residues = memory.Take[uint64](&s, int(parts)), memory.Take[uint64](&s, int(residues))
		b.convolve(&v)
	}
	if e.sideBySide > 1 {
		team.Worth(e.Nanos).For(word.CeilDiv(e.Rows, e.batch), func(buffer, i int) {
			convolveBatch(team.Alone(), workers[buffer:], buffer, i*e.batch, 0)
		})
		return
	}
	for first := 0; first < e.Rows && !team.Stopped(); first += e.batch {
		convolveBatch(team, workers, 0, first, e.loopNanos()*float64(e.batch))
	}
}

// A batch is consecutive rows that go through the transforms together.
type batch[T kernel.Word] struct {
	*Cyclic[T]
	team    parallel.Team
	unit    float64 // the progress of one loop
	workers []worker[T]
	rows    Rows[T]
	first   int

	products        fft.Polys
	parts, residues []uint64
}

// plane returns the values of U, and in the end of the result, for one polynomial.
func (b *batch[T]) plane(poly int) []T {
	return b.rows.At(b.first + poly/b.planes)[poly%b.planes*b.rows.Step:][:b.Long]
}

// convolve takes the batch through each prime in turn.
func (b *batch[T]) convolve(v *Filter[T]) {
	team := b.team.Worth(b.unit)
	for prime := range b.reducer.Primes {
		switch {
		case b.byPlane:
			b.multiplyByPlane(team, prime, v)
		case b.Parts == 0:
			b.multiplyByKept(team, prime, v)
		default:
			b.multiplyInParts(team, prime, v)
		}
		b.finish(team, prime, v.Negacyclic)
	}
}

// multiplyByKept leaves the linear products of the rows with the kept transform of V.
func (b *batch[T]) multiplyByKept(team parallel.Team, prime int, v *Filter[T]) {
	modQ := b.reducer.Primes[prime]
	b.split(team, b.workers, prime, b.products, b.Long, b.readU(modQ, b.shape.Parts(1)[0]))
	modQ.Multiply(team.Worth(2*cost.TransformLoops*b.unit), b.products, b.keptPolys(v, prime), false)
	modQ.Join(team, b.products, 0, 2*b.Long, b.factors[prime], nil)
}

// multiplyInParts makes V in the place of the product, and multiplies it by one part of U at a time.
func (b *batch[T]) multiplyInParts(team parallel.Team, prime int, v *Filter[T]) {
	modQ := b.reducer.Primes[prime]
	b.split(team, b.workers, prime, b.products, b.Long, b.readV(modQ, v))
	parts := b.shape.Parts(b.Parts)
	for _, part := range parts {
		u, share := part.In(b.parts, b.planes), b.unit/float64(len(parts))
		b.split(team.Worth(share), b.workers, prime, u, min(part.Size, b.Long), b.readU(modQ, part))
		modQ.Multiply(team.Worth(3*cost.TransformLoops*share), b.products, u, true)
	}
	modQ.Join(team, b.products, 0, 2*b.Long, b.factors[prime], nil)
}
