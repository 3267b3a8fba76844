package fft

import (
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
)

// This file is the bottom of the recursion: the blocks that are finished within L1, breadth first.

// passDown returns the first of the passes that split so many words of consecutive
// blocks of the given size, from block j on, into blocks of size stop.
func (p *Prime[T]) passDown(words, size, stop, j int) kernel.Pass {
	layers := p.nextLayers(log2(size) - log2(stop))
	return kernel.Pass{Layers: layers, Stride: size >> layers, Width: size >> layers, Blocks: words >> log2(size), J: j}
}

// sweepDown runs those passes.
func (p *Prime[T]) sweepDown(x []T, size, stop, j int, table []kernel.Group) {
	for size > stop {
		pass := p.passDown(len(x), size, stop, j)
		p.Field.Forward(x, &pass, table)
		size, j = pass.Stride, j<<pass.Layers
	}
}

// sweepUp undoes sweepDown.
func (p *Prime[T]) sweepUp(x []T, size, stop, j int, table []kernel.Group) {
	for stop < size {
		layers := p.nextLayers(log2(size) - log2(stop))
		whole := log2(stop) + layers
		p.Field.Inverse(x, &kernel.Pass{Layers: layers, Stride: stop, Width: stop, Blocks: len(x) >> whole, J: j << (log2(size) - whole)}, table)
		stop <<= layers
	}
}

// finish runs all the layers of consecutive blocks of the given size from block j on, which are within the table.
func (p *Prime[T]) finish(order kernel.Order, x []T, size, j, ahead int) {
	p.sweepDown(x, size, 1<<p.Field.TailLog(), j, p.forward.table)
	p.Field.ForwardTail(order, x, j*size>>p.Field.TailLog(), ahead, p.forward.table)
}

// inTable reports whether the table holds every twiddle under block j.
func (p *Prime[T]) inTable(size, j int) bool { return j < 2*p.forward.size>>log2(size) }

// intoTable returns the size and the first index of the blocks, all within the table, that it makes of block j, a leaf.
//
// Beyond the table, the substitution x → t·x with t^size = w[j]² would turn it
// into block 0. The top layers absorb most of that: after them, each of
// the parts is multiplied by the same powers of t.
func (w *walker[T]) intoTable(x []T, j int) (size, first int) {
	size, first = w.inTableAs(len(x), j)
	if size < len(x) {
		table, index := w.top(&w.forward, j, w.twistLog)
		w.sweepDown(x, len(x), size, index, table)
		w.twist(&w.forward, x, j)
	}
	return size, first
}

// inTableAs returns what intoTable does, for a leaf of so many words.
func (p *Prime[T]) inTableAs(words, j int) (size, first int) {
	if p.inTable(words, j) {
		return words, j
	}
	return words >> p.twistLog, 0
}

// outOfTable undoes intoTable.
func (w *walker[T]) outOfTable(x []T, j int) {
	if size, _ := w.inTableAs(len(x), j); size < len(x) {
		w.twist(&w.inverse, x, j)
		table, index := w.top(&w.inverse, j, w.twistLog)
		w.sweepUp(x, len(x), size, index, table)
	}
}

// inParts calls body on stretches of so many words that stay in L1, and are whole blocks of the given size from block j on.
func inParts[T kernel.Word](words, size, j int, body func(from, to, j int)) {
	part := max(size, min(words, wordsIn[T](l1Bytes)/2))
	for from := 0; from < words; from += part {
		body(from, from+part, j+from>>log2(size))
	}
}

// finishLeaf is finish for all of a leaf.
func (p *Prime[T]) finishLeaf(order kernel.Order, x []T, size, j int) {
	inParts[T](len(x), size, j, func(from, to, j int) { p.finish(order, x[from:to], size, j, 0) })
}

// unfinishLeaf undoes finishLeaf, from bit-reversed order.
func (p *Prime[T]) unfinishLeaf(x []T, size, j, ahead int) {
	inParts[T](len(x), size, j, func(from, to, j int) {
		p.Field.InverseTail(x[from:to], j*size>>p.Field.TailLog(), ahead, p.inverse.table)
		p.sweepUp(x[from:to], size, 1<<p.Field.TailLog(), j, p.inverse.table)
	})
}

func (w *walker[T]) twist(table *twiddles, x []T, j int) {
	t, eight := w.twiddle(table, j*(len(x)/2)), len(x)>>w.twistLog*8
	for ; len(x) > 0; x = x[eight:] {
		w.Field.Twist(x[:eight], t, &w.powers)
	}
}

// multiplyBlocks is multiply for consecutive blocks of the given size from block j on, which are within the table.
func (p *Prime[T]) multiplyBlocks(u, v []T, size, j int, operand Operand) {
	// The tails have time to fetch a kept v a little further on.
	ahead := memory.Distance(u, v) + wordsIn[T](l1Bytes)/2
	order := kernel.Scrambled
	if operand == AfterColumns {
		p.finish(kernel.ScrambledReduced, v, size, j, 0)
		ahead = 0
	} else if operand == Square {
		order = kernel.ScrambledReduced
	}
	p.finish(order, u, size, j, ahead)
	p.Field.MultiplyTails(u, v, j*size>>p.Field.TailLog(), ahead, p.forward.table, p.inverse.table)
	p.sweepUp(u, size, 1<<p.Field.TailLog(), j, p.inverse.table)
}
