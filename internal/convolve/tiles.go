package convolve

import (
	"github.com/kummer/kummer/internal/fft"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/word"
)

// This file is the passes between Z/pZ and the long transforms, and it is where
// the short axes e₁, e₂, … stay cyclic. load lifts a tile and transforms it along
// them, before the long axis is padded. finish undoes that after the fold.

// A reader sets dst to lifted coefficients [t, t+len(dst)) of a polynomial.
type reader[T kernel.Word] func(w *worker[T], poly int, dst []uint64, t int)

func (e *Cyclic[T]) readV(modQ *Prime, v *Filter[T]) reader[T] {
	return func(w *worker[T], plane int, dst []uint64, t int) {
		values := w.values[:len(dst)]
		v.Fill(values, memory.Cast[T](w.run)[:len(dst)], plane, t)
		if e.Random {
			e.ring32.LiftRandom(dst, memory.Cast[uint32](values), w.draw(len(dst)), modQ.Q)
		} else {
			e.lift(modQ, dst, values, 0)
		}
	}
}

// readU reads U modulo the polynomial of a part.
func (b *batch[T]) readU(modQ *Prime, part fft.Part) reader[T] {
	ahead := b.width
	if b.planes == 1 {
		ahead = part.Ahead()
	}
	var powers []kernel.Const
	for at, w := part.Size, uint64(1); at < b.Long; at += part.Size {
		w = modQ.Mul(w, modQ.Wrap(part.Block))
		powers = append(powers, modQ.Const(w))
	}
	return func(w *worker[T], poly int, dst []uint64, t int) {
		u := b.plane(poly)
		b.lift(modQ, dst, u[t:], ahead)
		for _, power := range powers {
			t += part.Size
			if n := min(len(dst), len(u)-t); n > 0 {
				b.lift(modQ, w.run[:n], u[t:], ahead)
				modQ.MulAdd(dst[:n], dst, w.run, power)
			}
		}
	}
}

func (e *Cyclic[T]) lift(modQ *Prime, dst []uint64, x []T, ahead int) {
	if e.ring32 != nil {
		e.ring32.Lift(dst, memory.Cast[uint32](x), modQ.Q, ahead)
	} else {
		modQ.Residues(dst, memory.Cast[uint64](x))
	}
}

// eachTile calls body on runs of [0, n) in every row of x, with the first
// polynomial of that row.
func (e *Cyclic[T]) eachTile(team parallel.Team, x fft.Polys, n int, body func(worker, poly, t, width int)) {
	runs := word.CeilDiv(n, e.width)
	team.For(x.Count/e.planes*runs, func(worker, task int) {
		t := task % runs * e.width
		body(worker, task/runs*e.planes, t, min(e.width, n-t))
	})
}

// transformShortAxes transforms a tile along all the short axes.
func transformShortAxes(axes []*fft.TileDFT[uint64], tile, spare []uint64) []uint64 {
	inner := len(tile)
	for _, axis := range axes {
		inner /= axis.Len()
		tile, spare = axis.Transform(tile, spare, inner)
	}
	return tile
}

// split reads z coefficients of each polynomial, and starts to transform them.
func (e *Cyclic[T]) split(team parallel.Team, workers []worker[T], prime int, x fft.Polys, z int, read reader[T]) {
	modQ := e.reducer.Primes[prime]
	if e.planes == 1 {
		modQ.Split(team, x, z, func(worker, poly int, dst []uint64, t int) []uint64 {
			read(&workers[worker], poly, dst, t)
			return dst
		})
		return
	}
	e.load(team, workers, prime, x, z, read)
	modQ.Split(team, x, z, nil)
}

// load reads z coefficients of each polynomial and transforms the short axes,
// while there is no padding yet.
func (e *Cyclic[T]) load(team parallel.Team, workers []worker[T], prime int, x fft.Polys, z int, read reader[T]) {
	e.eachTile(team, x, z, func(worker, first, t, width int) {
		w := &workers[worker]
		for plane := range e.planes {
			read(w, first+plane, w.tile[plane*width:][:width], t)
		}
		tile := transformShortAxes(e.forward[prime], w.tile[:e.planes*width], w.spare)
		for plane := range e.planes {
			for src, at := tile[plane*width:][:width], t; len(src) > 0; {
				dst := x.Run(x.Poly(first+plane), at, len(src))
				e.reducer.Primes[prime].Copy(dst, src, memory.Distance(src, dst)+width)
				src, at = src[len(dst):], at+len(dst)
			}
		}
	})
}

// finish folds the linear products along the long axis and undoes the short
// axes. After the last prime it puts the results, modulo p, in the place of U.
func (b *batch[T]) finish(team parallel.Team, prime int, negacyclic bool) {
	modQ, x := b.reducer.Primes[prime], b.products
	fold := folder(modQ, negacyclic)
	long := word.RoundUp(b.Long, memory.Line)
	residues := func(prime, poly, t, n int) []uint64 { return b.residues[(prime*x.Count+poly)*long+t:][:n] }
	b.eachTile(team, x, b.Long, func(worker, first, t, width int) {
		w := &b.workers[worker]
		for plane := range b.planes {
			poly := x.Poly(first + plane)
			for dst, at := w.tile[plane*width:][:width], t; len(dst) > 0; {
				if b.byPlane { // already folded
					modQ.Copy(dst, poly[at:], width)
					break
				}
				lo, hi := x.Run(poly, at, len(dst)), x.Run(poly, at+b.Long, len(dst))
				n := min(len(lo), len(hi))
				fold(dst[:n], lo, hi)
				dst, at = dst[n:], at+n
			}
		}
		tile := transformShortAxes(b.inverse[prime], w.tile[:b.planes*width], w.spare)
		for plane := range b.planes {
			run := tile[plane*width:][:width]
			if prime < len(b.Primes)-1 {
				copy(residues(prime, first+plane, t, width), run)
				continue
			}
			var runs residueRuns
			for i := range prime {
				runs[i] = residues(i, first+plane, t, width)
			}
			runs[prime] = run
			dst := b.plane(first + plane)[t : t+width]
			if b.ring32 == nil {
				b.reducer.Reduce(memory.Cast[uint64](dst), &runs)
			} else {
				b.reducer.Reduce(runs[0], &runs)
				b.ring32.Pack(memory.Cast[uint32](dst), runs[0])
			}
		}
	})
}

// folder returns the operation that wraps the top half of a product onto the bottom.
func folder(modQ *Prime, negacyclic bool) func(dst, lo, hi []uint64) {
	if negacyclic {
		return modQ.Minus
	}
	return modQ.Plus
}
