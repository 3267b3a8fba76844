package fft

import (
	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/parallel"
)

// loadWords is the columns that the outermost pass reduces or scales at a time,
// while they are in cache.
const loadWords = 512

// Forward sets dst to the transform of src, in bit-reversed order and fully
// reduced. src may hold any integers, and may be dst. It is block j: 0, or 1 for the
// negacyclic transform. The length is a power of two from 2 on, and j+1 times it is
// at most the longest. On one thread it does not allocate.
func (p *Prime[T]) Forward(team parallel.Team, dst, src []T, j int) {
	if team.Size() > 1 && len(dst) >= cost.SharedBlockWords {
		p.forwardShared(team, dst, src, j)
		return
	}
	if len(dst) < p.MinTail() {
		p.belowTail(forward, dst, src, j)
		return
	}
	layers := p.topLayers(len(dst))
	p.firstPass(dst, src, layers, j, 0, len(dst)>>layers)
	part := len(dst) >> layers
	w := p.walker(team)
	defer w.release()
	if len(dst) <= w.leaf {
		w.forwardLeaf(kernel.Reversed, dst, part, j<<layers, 0)
		return
	}
	for i := range 1 << layers {
		w.transform(kernel.Reversed, dst[i*part:][:part], j<<layers+i)
	}
}

// Inverse undoes Forward, on the same terms.
func (p *Prime[T]) Inverse(team parallel.Team, dst, src []T, j int) {
	if team.Size() > 1 && len(dst) >= cost.SharedBlockWords {
		p.inverseShared(team, dst, src, j)
		return
	}
	if len(dst) < p.MinTail() {
		p.belowTail(inverse, dst, src, j)
		p.Leave(dst, dst, p.unscale(1, log2(len(dst))))
		return
	}
	layers := p.topLayers(len(dst))
	part := len(dst) >> layers
	if part < p.MinTail() { // a tail takes several parts
		load(p.Field, dst, src)
		p.unfinish(kernel.Reversed, dst, part, j<<layers, 0)
	} else {
		w := p.walker(team)
		for i := range 1 << layers {
			w.untransform(dst[i*part:][:part], src[i*part:], j<<layers+i)
		}
		w.release()
	}
	p.lastPass(dst, dst, layers, j, 1, 0, part)
}

// belowTail runs or undoes the layers of a block that is too short for the kernels of a tail.
func (p *Prime[T]) belowTail(dir direction, dst, src []T, j int) {
	load(p.Field, dst, src)
	w := p.walker(parallel.Team{})
	w.whole(dir, dst, j)
	w.release()
}

// topLayers returns the layers of the first and the last pass on a whole block. They are 0 if it is all tail.
func (p *Prime[T]) topLayers(size int) int { return min(p.Layers(), log2(size)-p.TailLog()) }

// firstPass runs the top layers of block j, which is 0 or 1, on columns [from, to), from any integers in src.
func (p *Prime[T]) firstPass(dst, src []T, layers, j, from, to int) {
	if layers == 0 {
		load(p.Field, dst[from:to], src[from:])
		return
	}
	pass := kernel.Pass{Layers: layers, Stride: len(dst) >> layers, Blocks: 1, J: j}
	for from < to {
		pass.Width = min(burst, to-from)
		done := p.First(dst[from:], src[from:], &pass, p.forward.table)
		from += done
		if done == pass.Width {
			continue
		}
		pass.Width = min(loadWords, pass.Width-done)
		for at := from; at < len(dst); at += pass.Stride {
			p.Residues(dst[at:at+pass.Width], src[at:])
		}
		from += p.First(dst[from:], dst[from:], &pass, p.forward.table)
	}
}

// lastPass undoes that, and sets those columns of dst to the coefficients times factor. dst may be x.
func (p *Prime[T]) lastPass(dst, x []T, layers, j int, factor uint64, from, to int) {
	by := p.lastScaling(log2(len(x)), layers, j, factor)
	if layers == 0 {
		p.Leave(dst[from:to], x[from:], by.OfSum)
		return
	}
	for ; from < to; from += loadWords {
		p.Last(dst[from:], x[from:], &kernel.Pass{Layers: layers, Stride: len(x) >> layers, Width: min(loadWords, to-from), Blocks: 1, J: j}, p.inverse.table, &by)
	}
}

// lastScaling returns what that pass multiplies by, in a block of 2^log values.
func (p *Prime[T]) lastScaling(log, layers, j int, factor uint64) kernel.Scaling {
	factor = p.Mul(factor, p.overTwos(log))
	by := kernel.Scaling{OfSum: p.Const(factor)}
	by.OfDifference = by.OfSum
	if j != 0 && layers > 0 {
		by.OfDifference = p.Const(p.Mul(factor, p.twiddle(&p.inverse, j)))
	}
	return by
}

// each runs body for i in [0, n) on the team, lending it a walker.
func (p *Prime[T]) each(team parallel.Team, n int, body func(w *walker[T], i int)) {
	team.For(n, func(_, i int) {
		w := p.walker(team)
		body(w, i)
		w.release()
	})
}

// sharedLevels returns how many of the widest passes threads share by columns,
// after which there are enough blocks to share those instead.
func (p *Prime[T]) sharedLevels(team parallel.Team, size int) (levels int) {
	for blocks := 1; size >= cost.SharedBlockWords && blocks < 4*team.Size(); levels++ {
		blocks, size = blocks<<p.Layers(), size>>p.Layers()
	}
	return levels
}

// eachColumns calls body on runs of columns of every block of the given size.
func (p *Prime[T]) eachColumns(team parallel.Team, x []T, size, layers int, body func(w *walker[T], block []T, i, from, to int)) {
	const runLength = 4 * loadWords
	runs := size >> layers / runLength
	p.each(team, len(x)/size*runs, func(w *walker[T], task int) {
		i, from := task/runs, task%runs*runLength
		body(w, x[i*size:][:size], i, from, from+runLength)
	})
}

// forwardShared transforms block j on several threads. src is nil if x already
// holds lazy values, as it must unless j is 0 or 1.
func (p *Prime[T]) forwardShared(team parallel.Team, x, src []T, j int) {
	size, layers := len(x), p.Layers()
	for range p.sharedLevels(team, size) {
		p.eachColumns(team, x, size, layers, func(w *walker[T], block []T, i, from, to int) {
			if src != nil {
				w.firstPass(block, src, layers, j, from, to)
			} else {
				w.pass(forward, block, j+i, layers, from, to)
			}
		})
		src, size, j = nil, size>>layers, j<<layers
	}
	p.each(team, len(x)/size, func(w *walker[T], i int) { w.transform(kernel.Reversed, x[i*size:][:size], j+i) })
}

// inverseShared undoes forwardShared. If src is not nil, j is 0 or 1, the values
// come from src, and the results are scaled and reduced.
func (p *Prime[T]) inverseShared(team parallel.Team, x, src []T, j int) {
	levels, layers := p.sharedLevels(team, len(x)), p.Layers()
	size, j := len(x)>>(levels*layers), j<<(levels*layers)
	p.each(team, len(x)/size, func(w *walker[T], i int) { w.untransform(x[i*size:][:size], skip(src, i*size), j+i) })
	for l := levels - 1; l >= 0; l-- {
		size, j = size<<layers, j>>layers
		p.eachColumns(team, x, size, layers, func(w *walker[T], block []T, i, from, to int) {
			if l == 0 && src != nil {
				w.lastPass(block, block, layers, j, 1, from, to)
			} else {
				w.pass(inverse, block, j+i, layers, from, to)
			}
		})
	}
}
