package fft

import (
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
)

// This file is the bottom of the recursion: the leaves, which are finished in cache, breadth first.
// A function that takes a size and a j works on consecutive blocks of that size from block j on, all within the table.

// nextPass returns the first of the passes that turn blocks of the given size, words values in all, into blocks of size stop.
func (p *Prime[T]) nextPass(words, size, stop, j int) kernel.Pass {
	layers := p.nextLayers(log2(size) - log2(stop))
	return kernel.Pass{Layers: layers, Stride: size >> layers, Width: size >> layers, Blocks: words >> log2(size), J: j}
}

// forwardPasses runs the layers from blocks of the given size down to blocks of size stop.
func (p *Prime[T]) forwardPasses(x []T, size, stop, j int, table []kernel.Group) {
	for size > stop {
		pass := p.nextPass(len(x), size, stop, j)
		p.Field.Forward(x, &pass, table)
		size, j = pass.Stride, j<<pass.Layers
	}
}

// inversePasses undoes the layers from blocks of size stop up to blocks of the given size.
func (p *Prime[T]) inversePasses(x []T, size, stop, j int, table []kernel.Group) {
	for stop < size {
		layers := p.nextLayers(log2(size) - log2(stop))
		log := log2(stop) + layers
		pass := kernel.Pass{Layers: layers, Stride: stop, Width: stop, Blocks: len(x) >> log, J: j << (log2(size) - log)}
		p.Field.Inverse(x, &pass, table)
		stop <<= layers
	}
}

// forwardInTable runs all the layers, and meanwhile prefetches the memory that lies ahead words further on.
func (p *Prime[T]) forwardInTable(order kernel.Order, x []T, size, j, ahead int) {
	p.forwardPasses(x, size, 1<<p.Field.TailLog(), j, p.forward.table)
	p.Field.ForwardTail(order, x, j*size>>p.Field.TailLog(), ahead, p.forward.table)
}

// InTable reports whether the table holds every twiddle under block j, of the given size.
func (p *Prime[T]) InTable(size, j int) bool { return j < 2*p.forward.size>>log2(size) }

// intoTable turns leaf j into blocks within the table, and returns their size and the index of the first.
//
// Beyond the table, the substitution x → t·x with t^len(x) = w[j]² would turn the leaf into block 0. The top layers absorb
// most of that twist: each block that they leave is multiplied by the same powers of t.
func (w *traversal[T]) intoTable(x []T, j int) (size, first int) {
	size, first = w.inTableAs(len(x), j)
	if size < len(x) {
		table, index := w.topTwiddles(Forward, j, w.twistLog)
		w.forwardPasses(x, len(x), size, index, table)
		w.twist(&w.forward, x, j)
	}
	return size, first
}

// inTableAs returns the size and the first index of the blocks that intoTable makes of leaf j, of the given words.
func (p *Prime[T]) inTableAs(words, j int) (size, first int) {
	if p.InTable(words, j) {
		return words, j
	}
	return words >> p.twistLog, 0
}

// outOfTable puts leaf j together again from the blocks of the given size that intoTable made.
func (w *traversal[T]) outOfTable(x []T, size, j int) {
	if size < len(x) {
		w.twist(&w.inverse, x, j)
		table, index := w.topTwiddles(Inverse, j, w.twistLog)
		w.inversePasses(x, len(x), size, index, table)
	}
}

// inRunsOfBlocks cuts [0, words) into runs of complete blocks that stay in L1, and gives body each with its first block.
func inRunsOfBlocks[T kernel.Word](words, size, j int, body func(from, to, j int)) {
	run := max(size, min(words, wordsIn[T](l1Bytes)/2))
	for from := 0; from < words; from += run {
		body(from, from+run, j+from>>log2(size))
	}
}

func (p *Prime[T]) forwardLeaf(order kernel.Order, x []T, size, j int) {
	inRunsOfBlocks[T](len(x), size, j, func(from, to, j int) { p.forwardInTable(order, x[from:to], size, j, 0) })
}

// inverseLeaf starts from bit-reversed order.
func (p *Prime[T]) inverseLeaf(x []T, size, j int) {
	inRunsOfBlocks[T](len(x), size, j, func(from, to, j int) {
		p.Field.InverseTail(x[from:to], j*size>>p.Field.TailLog(), len(x), p.inverse.table)
		p.inversePasses(x[from:to], size, 1<<p.Field.TailLog(), j, p.inverse.table)
	})
}

func (w *traversal[T]) twist(table *twiddles, x []T, j int) {
	t, eightBlocks := w.twiddle(table, j*(len(x)/2)), len(x)>>w.twistLog*8
	for ; len(x) > 0; x = x[eightBlocks:] {
		w.Field.Twist(x[:eightBlocks], t, &w.powers)
	}
}

// multiplyInTable sets each block of u to its product with the block of v, times size/productFactor.
func (p *Prime[T]) multiplyInTable(u, v []T, size, j int, operand Operand) {
	// The tails have time to prefetch a Transformed v a little further on.
	ahead := memory.Distance(u, v) + wordsIn[T](l1Bytes)/2
	order := kernel.Scrambled
	switch operand {
	case AfterColumns:
		p.forwardInTable(kernel.ScrambledReduced, v, size, j, 0)
		ahead = 0
	case Square:
		order = kernel.ScrambledReduced
	}
	p.forwardInTable(order, u, size, j, ahead)
	p.Field.MultiplyTails(u, v, j*size>>p.Field.TailLog(), ahead, p.forward.table, p.inverse.table)
	p.inversePasses(u, size, 1<<p.Field.TailLog(), j, p.inverse.table)
}
