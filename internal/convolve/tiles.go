package convolve

import (
	"github.com/kummer/kummer/internal/fft"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/word"
)

// This file is the passes between Z/pZ and the long transforms, and it is where
// the short axes e₁, e₂, … stay cyclic. loading lifts a tile and transforms it along
// them, before the long axis is padded. finishing undoes that after the fold.

// tiles returns the number of tiles in the first n coefficients of so many polynomials.
func (e *Cyclic[T]) tiles(polys, n int) int { return polys / e.planes * word.CeilDiv(n, e.width) }

// tile returns the first polynomial of one of those, its first coefficient, and its width.
func (e *Cyclic[T]) tile(index, n int) (first, t, width int) {
	inRow := word.CeilDiv(n, e.width)
	t = index % inRow * e.width
	return index / inRow * e.planes, t, min(e.width, n-t)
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
func (b *batch[T]) split(team parallel.Team, x fft.Polys[uint64], z int) {
	if b.planes == 1 {
		b.modQ.Split(team, x, z, b.source)
		return
	}
	b.load(team, x, z)
	b.modQ.Split(team, x, z, nil)
}

// load reads z coefficients of each polynomial and transforms the short axes,
// while there is no padding yet.
func (b *batch[T]) load(team parallel.Team, x fft.Polys[uint64], z int) {
	parallel.Each(team, b.tiles(x.Count, z), loading[T]{b, x, z})
}

type loading[T kernel.Word] struct {
	*batch[T]
	x fft.Polys[uint64]
	z int
}

func (l loading[T]) Do(worker, index int) {
	first, t, width := l.tile(index, l.z)
	w := &l.workers[worker]
	for plane := range l.planes {
		l.read(worker, first+plane, w.tile[plane*width:][:width], t)
	}
	tile := transformShortAxes(l.forward[l.prime], w.tile[:l.planes*width], w.spare)
	for plane := range l.planes {
		for src, at := tile[plane*width:][:width], t; len(src) > 0; {
			dst := l.x.Run(first+plane, at, len(src))
			l.modQ.Copy(dst, src, memory.Distance(src, dst)+width)
			src, at = src[len(dst):], at+len(dst)
		}
	}
}

// finishing folds the linear products along the long axis and undoes the short
// axes. After the last prime it puts the results, modulo p, in the place of U.
type finishing[T kernel.Word] struct{ *batch[T] }

func (f finishing[T]) Do(worker, index int) {
	first, t, width := f.tile(index, f.Long)
	w := &f.workers[worker]
	for plane := range f.planes {
		f.readFolded(w.tile[plane*width:][:width], first+plane, t)
	}
	tile := transformShortAxes(f.inverse[f.prime], w.tile[:f.planes*width], w.spare)
	for plane := range f.planes {
		f.deliver(tile[plane*width:][:width], first+plane, t)
	}
}

// readFolded sets dst to the coefficients of a cyclic or negacyclic product from t on.
func (b *batch[T]) readFolded(dst []uint64, poly, t int) {
	if b.byPlane { // already folded
		b.modQ.Copy(dst, b.products.Poly(poly)[t:], len(dst))
		return
	}
	for len(dst) > 0 {
		lo, hi := b.products.Run(poly, t, len(dst)), b.products.Run(poly, t+b.Long, len(dst))
		n := min(len(lo), len(hi))
		b.fold(dst[:n], lo, hi)
		dst, t = dst[n:], t+n
	}
}

// fold wraps the top half of a product onto the bottom.
func (b *batch[T]) fold(dst, lo, hi []uint64) {
	if b.v.Negacyclic {
		b.modQ.Minus(dst, lo, hi)
	} else {
		b.modQ.Plus(dst, lo, hi)
	}
}

// deliver keeps a run of residues for the last prime, or if they are for that one puts the results in place.
func (b *batch[T]) deliver(run []uint64, poly, t int) {
	var runs residueRuns[uint64]
	for i := range min(b.prime+1, len(b.Primes)-1) {
		runs[i] = b.residues[(i*b.products.Count+poly)*word.RoundUp(b.Long, memory.Line)+t:][:len(run)]
	}
	if b.prime < len(b.Primes)-1 {
		copy(runs[b.prime], run)
		return
	}
	runs[b.prime] = run
	dst := b.plane(poly)[t:][:len(run)]
	if b.ring32 == nil {
		b.reducer.Reduce(memory.Cast[uint64](dst), &runs)
		return
	}
	b.reducer.Reduce(runs[0], &runs)
	b.ring32.Pack(memory.Cast[uint32](dst), runs[0])
}
