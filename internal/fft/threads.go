package fft

import (
	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/parallel"
)

// each runs body for i in [0, n) on the team, lending it a traversal.
func (p *Prime[T]) each(team parallel.Team, n int, body func(w *traversal[T], i int)) {
	team.For(n, func(_, i int) {
		w := p.newTraversal(team)
		body(w, i)
		w.release()
	})
}

// sharedPasses returns how many top passes the threads share by columns, until there are enough blocks to share instead.
func (p *Prime[T]) sharedPasses(team parallel.Team, size int) (passes int) {
	for blocks := 1; size >= cost.SharedBlockWords && blocks < 4*team.Size(); passes++ {
		blocks, size = blocks<<p.Field.Layers(), size>>p.Field.Layers()
	}
	return passes
}

// eachColumns calls body on runs of columns of every block of the given size.
func (p *Prime[T]) eachColumns(team parallel.Team, x []T, size, layers int, body func(w *traversal[T], block []T, i, from, to int)) {
	const runLength = 4 * loadWords
	runs := size >> layers / runLength
	p.each(team, len(x)/size*runs, func(w *traversal[T], task int) {
		i, from := task/runs, task%runs*runLength
		body(w, x[i*size:][:size], i, from, from+runLength)
	})
}

// forwardShared transforms block j on several threads. src is nil if x already holds lazy values, as it must unless j ≤ 1.
func (p *Prime[T]) forwardShared(team parallel.Team, x, src []T, j int) {
	size, layers := len(x), p.Field.Layers()
	for range p.sharedPasses(team, size) {
		p.eachColumns(team, x, size, layers, func(w *traversal[T], block []T, i, from, to int) {
			if src != nil {
				w.FirstPass(block, src, layers, j, from, to, w.forward.table)
			} else {
				w.pass(Forward, block, j+i, layers, from, to)
			}
		})
		src, size, j = nil, size>>layers, j<<layers
	}
	p.each(team, len(x)/size, func(w *traversal[T], i int) { w.forwardBlock(kernel.Reversed, x[i*size:][:size], j+i) })
}

// inverseShared undoes all the layers of block j on several threads. If src is not nil, j is 0 or 1, the values come from
// src, and the results are scaled and reduced.
func (p *Prime[T]) inverseShared(team parallel.Team, x, src []T, j int, by *kernel.Scaling) {
	passes, layers := p.sharedPasses(team, len(x)), p.Field.Layers()
	size, j := len(x)>>(passes*layers), j<<(passes*layers)
	p.each(team, len(x)/size, func(w *traversal[T], i int) { w.inverseBlock(x[i*size:][:size], src[min(i*size, len(src)):], j+i) })
	for l := passes - 1; l >= 0; l-- {
		size, j = size<<layers, j>>layers
		p.eachColumns(team, x, size, layers, func(w *traversal[T], block []T, i, from, to int) {
			if l == 0 && src != nil {
				w.LastPass(block, block, layers, j, by, from, to)
			} else {
				w.pass(Inverse, block, j+i, layers, from, to)
			}
		})
	}
}
