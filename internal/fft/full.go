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
// negacyclic transform. The length is a power of two from MinTail on, and j+1 times it is
// at most the longest. On one thread it does not allocate.
func (p *Prime[T]) Forward(team parallel.Team, dst, src []T, j int) {
	if team.Size() > 1 && len(dst) >= cost.SharedBlockWords {
		p.forwardShared(team, dst, src, j)
		return
	}
	if isNear[T](len(dst)) {
		p.forwardNear(kernel.Reversed, dst, src, j)
		return
	}
	part := len(dst) >> p.Layers()
	w := p.walker(team)
	defer w.release()
	w.firstPass(dst, src, j, 0, part)
	if len(dst) <= w.leaf {
		w.forwardLeaf(kernel.Reversed, dst, part, j<<p.Layers(), 0)
		return
	}
	for i := range 1 << p.Layers() {
		w.transform(kernel.Reversed, dst[i*part:][:part], j<<p.Layers()+i)
	}
}

// Inverse undoes Forward, on the same terms.
func (p *Prime[T]) Inverse(team parallel.Team, dst, src []T, j int) {
	if team.Size() > 1 && len(dst) >= cost.SharedBlockWords {
		p.inverseShared(team, dst, src, j)
		return
	}
	if isNear[T](len(dst)) {
		load(p.Field, dst, src)
		p.unfinish(kernel.Reversed, dst, len(dst), j, 0)
		p.Leave(dst, dst, p.unscale(1, log2(len(dst))))
		return
	}
	w := p.walker(team)
	defer w.release()
	layers, part := w.topPass(len(dst), w.leaf)
	if layers == 0 {
		w.untransform(dst, src, j)
		w.Leave(dst, dst, w.unscale(1, log2(len(dst))))
		return
	}
	for i := range 1 << layers {
		w.untransform(dst[i*part:][:part], src[i*part:], j<<layers+i)
	}
	w.lastPass(dst, j, layers, 0, part)
}

// firstPass is the widest top pass of block j on columns [from, to), from any
// integers in src.
func (p *Prime[T]) firstPass(dst, src []T, j, from, to int) {
	stride := len(dst) >> p.Layers()
	for from < to {
		width := min(burst, to-from)
		done := p.First(dst[from:], src[from:], stride, width, j, p.forward.table)
		from += done
		if done == width {
			continue
		}
		width = min(loadWords, width-done)
		for at := from; at < len(dst); at += stride {
			p.Residues(dst[at:at+width], src[at:])
		}
		from += p.First(dst[from:], dst[from:], stride, width, j, p.forward.table)
	}
}

// lastPass undoes the top pass of block j, and scales and reduces the results.
func (w *walker[T]) lastPass(x []T, j, layers, from, to int) {
	scale := w.unscale(1, log2(len(x)))
	for ; from < to; from += loadWords {
		w.pass(inverse, x, j, layers, from, from+loadWords)
		for at := from; at < len(x); at += len(x) >> layers {
			w.Leave(x[at:at+loadWords], x[at:], scale)
		}
	}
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
				w.firstPass(block, src, j, from, to)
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
				w.lastPass(block, j, layers, from, to)
			} else {
				w.pass(inverse, block, j+i, layers, from, to)
			}
		})
	}
}
