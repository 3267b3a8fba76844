package fft

import (
	"math/bits"

	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/parallel"
)

// A traversal is the scratch of one thread in the recursion, which goes depth first to finish each block in the nearest cache.
type traversal[T kernel.Word] struct {
	*Prime[T]
	team   parallel.Team
	local  [2]kernel.Group // twiddles of a block beyond the table
	powers [16]T
	strip  []T
	second []T // a run of the second product of a Sum
}

var traversals memory.Pool

func (p *Prime[T]) newTraversal(team parallel.Team) *traversal[T] {
	w := memory.Reuse[traversal[T]](&traversals, kernel.WordIndex[T]())
	if w == nil {
		w = new(traversal[T])
	}
	w.Prime, w.team = p, team
	return w
}

func (w *traversal[T]) release() {
	w.Prime, w.team = nil, parallel.Team{}
	traversals.Put(kernel.WordIndex[T](), w)
}

func log2(n int) int { return bits.TrailingZeros(uint(n)) }

// topTwiddles returns a table and an index in it for the top layers of block j. Beyond the table it computes them.
func (w *traversal[T]) topTwiddles(dir Direction, j, layers int) ([]kernel.Group, int) {
	if t := w.twiddlesOf(dir); (j+1)<<(layers-1) <= t.size {
		return t.table, j
	}
	w.FillAsBlock1(dir, w.local[:], j, layers)
	return w.local[:], 1
}

// nextLayers returns how many of the remaining layers the next pass takes: the most, except that 4 go as 2+2, not 3+1.
func (p *Prime[T]) nextLayers(remaining int) int {
	if remaining == 4 {
		return 2
	}
	return min(remaining, p.Field.Layers())
}

// A Direction is that of a transform.
type Direction bool

// The directions.
const (
	Forward Direction = false
	Inverse Direction = true
)

// pass runs or undoes the top layers of block j, on columns [from, to) of it.
func (w *traversal[T]) pass(dir Direction, x []T, j, layers, from, to int) {
	table, index := w.topTwiddles(dir, j, layers)
	for ; from < to; from += kernel.MaxCall {
		pass := &kernel.Pass{Layers: layers, Stride: len(x) >> layers, Width: min(kernel.MaxCall, to-from), Blocks: 1, J: index}
		if dir == Inverse {
			w.Field.Inverse(x[from:], pass, table)
		} else {
			w.Field.Forward(x[from:], pass, table)
		}
	}
}

// topPass returns the layers in the top pass from size down to bottom, 0 at the bottom, and the size of the blocks that it leaves.
func (w *traversal[T]) topPass(size, bottom int) (layers, child int) {
	if size <= bottom {
		return 0, size
	}
	layers = w.nextLayers(log2(size) - log2(bottom))
	return layers, size >> layers
}

func (w *traversal[T]) stopped(size int) bool { return size > kernel.MaxCall && w.team.Stopped() }

// forwardBlock runs all the layers of block j, on values in [0, 4Q) or ±2Q.
func (w *traversal[T]) forwardBlock(order kernel.Order, x []T, j int) {
	layers, child := w.topPass(len(x), w.leaf)
	if layers == 0 {
		size, first := w.intoTable(x, j)
		w.leaves.forwardLeaf(order, x, size, first)
		return
	}
	w.pass(Forward, x, j, layers, 0, child)
	for i := 0; i < 1<<layers && !w.stopped(child); i++ {
		w.forwardBlock(order, x[i*child:][:child], j<<layers+i)
	}
}

// inverseBlock undoes all the layers of block j, from bit-reversed order, on values in [0, 2Q) or ±1.75Q.
// If src is not nil, it holds the values, as any integers, and x is only written.
func (w *traversal[T]) inverseBlock(x, src []T, j int) {
	layers, child := w.topPass(len(x), w.leaf)
	if layers == 0 {
		if src != nil {
			w.Field.Load(x, src)
		}
		size, first := w.inTableAs(len(x), j)
		w.leaves.inverseLeaf(x, size, first)
		w.outOfTable(x, size, j)
		return
	}
	for i := 0; i < 1<<layers && !w.stopped(child); i++ {
		w.inverseBlock(x[i*child:][:child], src[min(i*child, len(src)):], j<<layers+i)
	}
	w.pass(Inverse, x, j, layers, 0, child)
}

// multiplyBlock sets block j of u to its product with block j of v, times len(u)/productFactor.
func (w *traversal[T]) multiplyBlock(u, v []T, j int, operand Operand) {
	layers, child := w.topPass(len(u), w.leaf)
	if layers == 0 {
		if operand == AfterColumns {
			w.intoTable(v, j)
		}
		size, first := w.intoTable(u, j)
		inRunsOfBlocks[T](len(u), size, first, func(from, to, j int) { w.multiplyInTable(u[from:to], v[from:to], size, j, operand) })
		w.outOfTable(u, size, j)
		return
	}
	w.pass(Forward, u, j, layers, 0, child)
	if operand == AfterColumns {
		w.pass(Forward, v, j, layers, 0, child)
	}
	for i := 0; i < 1<<layers && !w.stopped(child); i++ {
		w.multiplyBlock(u[i*child:][:child], v[i*child:][:child], j<<layers+i, operand)
	}
	w.pass(Inverse, u, j, layers, 0, child)
}

// forwardDownTo runs the layers that turn block j into blocks of size stop, all within the table.
func (w *traversal[T]) forwardDownTo(x []T, j, stop int) {
	if len(x) <= max(wordsIn[T](l1Bytes), stop) {
		w.forwardPasses(x, len(x), stop, j, w.forward.table)
		return
	}
	layers, child := w.topPass(len(x), stop)
	w.pass(Forward, x, j, layers, 0, child)
	for i := range 1 << layers {
		w.forwardDownTo(x[i*child:][:child], j<<layers+i, stop)
	}
}

// inverseUpFrom undoes the layers between block j and its blocks of size stop, all within the table.
func (w *traversal[T]) inverseUpFrom(x []T, j, stop int) {
	if len(x) <= max(wordsIn[T](l1Bytes), stop) {
		w.inversePasses(x, len(x), stop, j, w.inverse.table)
		return
	}
	layers, child := w.topPass(len(x), stop)
	for i := range 1 << layers {
		w.inverseUpFrom(x[i*child:][:child], j<<layers+i, stop)
	}
	w.pass(Inverse, x, j, layers, 0, child)
}

// belowLeaf reports whether block j is too short for a tail, or beyond the table for a twist.
func (p *Prime[T]) belowLeaf(size, j int) bool {
	return size < p.Field.MinTail() || size < max(1<<p.Field.TailLog(), 8)<<p.twistLog && !p.InTable(size, j)
}

// allLayers runs or undoes all the layers of block j, of any size. Forward, the results are reduced.
func (w *traversal[T]) allLayers(dir Direction, x []T, j int) {
	shared := w.team.Size() > 1 && len(x) >= cost.SharedBlockWords
	switch half := len(x) / 2; {
	case half == 0:
		if dir == Forward {
			w.Field.ScaleAndReduce(x, x, w.Field.Const(1))
		}
	case w.belowLeaf(len(x), j) && dir == Forward:
		w.butterflies(dir, x, j, half)
		w.allLayers(dir, x[:half], 2*j)
		w.allLayers(dir, x[half:], 2*j+1)
	case w.belowLeaf(len(x), j):
		w.allLayers(dir, x[:half], 2*j)
		w.allLayers(dir, x[half:], 2*j+1)
		w.butterflies(dir, x, j, half)
	case shared && dir == Forward:
		w.forwardShared(w.team, x, nil, j)
	case shared:
		w.inverseShared(w.team, x, nil, j, nil)
	case dir == Forward:
		w.forwardBlock(kernel.Reversed, x, j)
	default:
		w.inverseBlock(x, nil, j)
	}
}
