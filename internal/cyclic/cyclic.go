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
	workers, _ := e.workers(team, scratch)
	team = team.Worth(e.Cost / e.loops())
	for i, p := range e.reducer.Primes {
		x := e.keptPolys(&v, i)
		e.split(team, workers, i, x, e.Long, e.readV(p, &v))
		p.Transform(team.Worth(e.Cost/e.loops()*3), x)
	}
	return v
}

func (e *Engine[T]) keptPolys(v *Filter[T], prime int) fft.Polys {
	return e.shape.In(v.kept[prime*e.planes*e.shape.Words():], e.planes)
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
		b.products = e.shape.In(memory.Take[uint64](&s, int(products)), min(e.batch, e.Rows-first)*e.planes)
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

// A reader sets dst to lifted coefficients [t, t+len(dst)) of a polynomial.
type reader[T kernel.Word] func(w *worker[T], poly int, dst []uint64, t int)

func (e *Engine[T]) readV(p *multiprime.Prime, v *Filter[T]) reader[T] {
	return func(w *worker[T], plane int, dst []uint64, t int) {
		values := w.values[:len(dst)]
		v.Fill(values, memory.Cast[T](w.run)[:len(dst)], plane, t)
		if e.Random {
			e.narrow.LiftRandom(dst, memory.Cast[uint32](values), w.draw(len(dst)), p.Q)
		} else {
			e.lift(p, dst, values)
		}
	}
}

// readU reads U modulo the polynomial of a part.
func (b *batch[T]) readU(p *multiprime.Prime, part fft.Part) reader[T] {
	var powers []kernel.Const
	for at, w := part.Size, uint64(1); at < b.Long; at += part.Size {
		w = p.Mul(w, p.Wrap(part.Block))
		powers = append(powers, p.Const(w))
	}
	return func(w *worker[T], poly int, dst []uint64, t int) {
		u := b.plane(poly)
		b.lift(p, dst, u[t:])
		for _, power := range powers {
			t += part.Size
			if n := min(len(dst), len(u)-t); n > 0 {
				b.lift(p, w.run[:n], u[t:])
				p.MulAdd(dst[:n], dst, w.run, power)
			}
		}
	}
}

func (e *Engine[T]) lift(p *multiprime.Prime, dst []uint64, x []T) {
	if e.narrow != nil {
		e.narrow.Lift(dst, memory.Cast[uint32](x), p.Q)
	} else {
		p.Residues(dst, memory.Cast[uint64](x))
	}
}

// eachTile calls body on runs of [0, n) in every row of x, with the first
// polynomial of that row.
func (e *Engine[T]) eachTile(team parallel.Team, x fft.Polys, n int, body func(worker, poly, t, width int)) {
	runs := word.CeilDiv(n, e.width)
	team.For(x.Count/e.planes*runs, func(worker, task int) {
		t := task % runs * e.width
		body(worker, task/runs*e.planes, t, min(e.width, n-t))
	})
}

// across transforms a tile along all the short axes.
func across(axes []*smooth.Tile[uint64], tile, spare []uint64) []uint64 {
	inner := len(tile)
	for _, axis := range axes {
		inner /= axis.Len()
		tile, spare = axis.Run(tile, spare, inner)
	}
	return tile
}

// split reads z coefficients of each polynomial, transforms the short axes
// while there is no padding yet, and starts on the long one.
func (e *Engine[T]) split(team parallel.Team, workers []worker[T], prime int, x fft.Polys, z int, read reader[T]) {
	p := e.reducer.Primes[prime]
	if e.planes == 1 {
		p.Split(team, x, z, func(worker, poly int, dst []uint64, t int) []uint64 {
			read(&workers[worker], poly, dst, t)
			return dst
		})
		return
	}
	e.eachTile(team, x, z, func(worker, first, t, width int) {
		w := &workers[worker]
		for plane := range e.planes {
			read(w, first+plane, w.tile[plane*width:][:width], t)
		}
		tile := across(e.forward[prime], w.tile[:e.planes*width], w.spare)
		for plane := range e.planes {
			for src, at := tile[plane*width:][:width], t; len(src) > 0; {
				n := copy(x.Run(x.Poly(first+plane), at, len(src)), src)
				src, at = src[n:], at+n
			}
		}
	})
	p.Split(team, x, z, nil)
}

// wrap folds the linear products along the long axis and undoes the short
// axes. After the last prime it puts the results, modulo p, in the place of U.
func (b *batch[T]) wrap(team parallel.Team, prime int, negacyclic bool) {
	p, x := b.reducer.Primes[prime], b.products
	fold := p.Plus
	if negacyclic {
		fold = p.Minus
	}
	long := word.RoundUp(b.Long, memory.Line)
	residues := func(prime, poly, t, n int) []uint64 { return b.residues[(prime*x.Count+poly)*long+t:][:n] }
	b.eachTile(team, x, b.Long, func(worker, first, t, width int) {
		w := &b.workers[worker]
		for plane := range b.planes {
			poly := x.Poly(first + plane)
			for dst, at := w.tile[plane*width:][:width], t; len(dst) > 0; {
				lo, hi := x.Run(poly, at, len(dst)), x.Run(poly, at+b.Long, len(dst))
				n := min(len(lo), len(hi))
				fold(dst[:n], lo, hi)
				dst, at = dst[n:], at+n
			}
		}
		tile := across(b.inverse[prime], w.tile[:b.planes*width], w.spare)
		for plane := range b.planes {
			run := tile[plane*width:][:width]
			if prime < len(b.Primes)-1 {
				copy(residues(prime, first+plane, t, width), run)
				continue
			}
			var runs multiprime.Runs
			for i := range prime {
				runs[i] = residues(i, first+plane, t, width)
			}
			runs[prime] = run
			if dst := b.plane(first + plane)[t : t+width]; b.narrow == nil {
				b.reducer.Reduce(memory.Cast[uint64](dst), &runs)
			} else {
				b.reducer.Reduce(runs[0], &runs)
				b.narrow.Pack(memory.Cast[uint32](dst), runs[0])
			}
		}
	})
}
