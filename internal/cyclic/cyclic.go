package cyclic

import (
	"github.com/kummer/kummer/internal/fft"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/multiprime"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/smooth"
	"github.com/kummer/kummer/internal/word"
)

// An Engine is a [Layout] with its tables. It is immutable.
type Engine[T kernel.Word] struct {
	Layout
	planes  int
	ring    *kernel.Ring[T]
	narrow  *kernel.Narrow // nil for 64-bit residues
	reducer *multiprime.Reducer
	// The DFTs along the short axes, for each prime.
	forward, inverse [][]*smooth.Tile[uint64]
	factors          []uint64 // the basis's, over the number of planes
}

// NewEngine builds the tables of a layout over the ring of its modulus.
func NewEngine[T kernel.Word](l Layout, ring *kernel.Ring[T]) *Engine[T] {
	e := &Engine[T]{Layout: l, planes: l.Planes(), ring: ring}
	if l.Primes == nil {
		return e
	}
	if l.Narrow {
		e.narrow = kernel.NewNarrow(uint32(l.Modulus))
	}
	e.reducer = multiprime.NewBasis(l.Primes, l.shape.Log(), true).Reducer(l.Modulus)
	for i, p := range e.reducer.Primes {
		e.factors = append(e.factors, p.Mul(e.reducer.Factors[i], p.Inv(uint64(e.planes))))
		var forward, inverse []*smooth.Tile[uint64]
		for _, n := range l.Short {
			root := p.Root(uint64(n))
			forward = append(forward, smooth.NewTile(&p.Ring, n, root))
			inverse = append(inverse, smooth.NewTile(&p.Ring, n, p.Pow(root, uint64(n-1))))
		}
		e.forward, e.inverse = append(e.forward, forward), append(e.inverse, inverse)
	}
	return e
}

// A Filter is the operand V.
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
func (e *Engine[T]) Keep(team parallel.Team, v Filter[T], store, scratch []uint64) Filter[T] {
	if e.KeptWords == 0 {
		return v
	}
	v.kept = store[:e.KeptWords]
	workers, rest := e.workers(team, scratch)
	team = team.Worth(e.Cost / e.loops())
	for i, p := range e.reducer.Primes {
		x := e.keptPolys(&v, i)
		if e.staged {
			e.keepStaged(team, workers, i, x, e.polys(rest, e.planes), e.readV(p, &v))
			continue
		}
		e.split(team, workers, i, x, e.Long, e.readV(p, &v))
		p.Transform(team.Worth(e.Cost/e.loops()*3), x)
	}
	return v
}

func (e *Engine[T]) keptPolys(v *Filter[T], prime int) fft.Polys {
	return fft.Polys{Shape: e.shape, Data: v.kept[prime*e.planes*e.keptStep():], Count: e.planes, Step: e.keptStep()}
}

// polys lays out the planes of a batch.
func (e *Engine[T]) polys(data []uint64, count int) fft.Polys {
	if e.staged {
		return fft.Polys{Shape: e.shape, Data: data, Count: count, Step: word.RoundUp(e.Long, memory.Line)}
	}
	return e.shape.In(data, count)
}

// loops is the time of a whole convolution, in units of one loop that is not a
// row transform. It weighs the progress.
func (e *Engine[T]) loops() float64 {
	split := float64(min(e.planes, 2))
	perRow := split + 6 + 2
	if e.Parts > 0 {
		return float64(len(e.Primes)*e.Rows) * (perRow + split + 3)
	}
	return float64(len(e.Primes)) * (float64(e.Rows)*perRow + split + 3)
}

// Apply replaces every row by its convolution with v, which has been through Keep.
func (e *Engine[T]) Apply(team parallel.Team, v Filter[T], rows Rows[T], scratch []uint64) {
	workers, rest := e.workers(team, scratch)
	if e.Primes == nil {
		e.direct(team.Worth(e.Cost), workers, &v, rows)
		return
	}
	products, parts, residues := e.laneWords()
	run := func(team parallel.Team, workers []worker[T], lane, first int, unit float64) {
		b := batch[T]{Engine: e, team: team, workers: workers, rows: rows, first: first, unit: unit}
		s := memory.Stack(rest[uint64(lane)*(products+parts+residues):])
		b.products = e.polys(memory.Take[uint64](&s, int(products)), min(e.batch, e.Rows-first)*e.planes)
		b.parts, b.residues = memory.Take[uint64](&s, int(parts)), memory.Take[uint64](&s, int(residues))
		b.convolve(&v)
	}
	if e.lanes > 1 {
		team.Worth(e.Cost).For(word.CeilDiv(e.Rows, e.batch), func(lane, i int) {
			run(team.Alone(), workers[lane:], lane, i*e.batch, 0)
		})
		return
	}
	for first := 0; first < e.Rows && !team.Stopped(); first += e.batch {
		run(team, workers, 0, first, e.Cost/e.loops()*float64(e.batch))
	}
}

// A batch is consecutive rows that go through the transforms together.
type batch[T kernel.Word] struct {
	*Engine[T]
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

func (b *batch[T]) convolve(v *Filter[T]) {
	team := b.team.Worth(b.unit)
	for i, p := range b.reducer.Primes {
		if b.staged {
			b.multiplyStaged(team, i, v)
			b.wrap(team, i, v.Negacyclic)
			continue
		}
		if b.Parts == 0 {
			b.split(team, b.workers, i, b.products, b.Long, b.readU(p, b.shape.Parts(1)[0]))
			p.Multiply(team.Worth(6*b.unit), b.products, b.keptPolys(v, i), false)
		} else {
			b.split(team, b.workers, i, b.products, b.Long, b.readV(p, v))
			parts := b.shape.Parts(b.Parts)
			for _, part := range parts {
				u, share := part.In(b.parts, b.planes), b.unit/float64(len(parts))
				b.split(team.Worth(share), b.workers, i, u, min(part.Size, b.Long), b.readU(p, part))
				p.Multiply(team.Worth(9*share), b.products, u, true)
			}
		}
		p.Join(team, b.products, 0, 2*b.Long, b.factors[i], nil)
		b.wrap(team, i, v.Negacyclic)
	}
}
