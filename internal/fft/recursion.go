package fft

import (
	"math/bits"

	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/parallel"
)

const (
	// l1Bytes is the size up to which passes run breadth first.
	l1Bytes = 32 << 10
)

// A walker is one thread's way through the blocks of a transform. It goes depth
// first, so each block is finished in the smallest cache that holds it.
type walker[T kernel.Word] struct {
	*Prime[T]
	team   parallel.Team
	local  [2]kernel.Group // twiddles of a block beyond the table
	powers [16]T
	strip  []T
}

var walkers memory.Pool

func (p *Prime[T]) walker(team parallel.Team) *walker[T] {
	w := memory.Reuse[walker[T]](&walkers, kernel.WordIndex[T]())
	if w == nil {
		w = new(walker[T])
	}
	w.Prime, w.team = p, team
	return w
}

func (w *walker[T]) release() {
	w.Prime, w.team = nil, parallel.Team{}
	walkers.Put(kernel.WordIndex[T](), w)
}

func log2(n int) int { return bits.TrailingZeros(uint(n)) }

// top returns a table and an index in it that give the top layers of block j.
func (w *walker[T]) top(t *twiddles, j, layers int) ([]kernel.Group, int) {
	if (j+1)<<(layers-1) <= t.size {
		return t.table, j
	}
	first := w.twiddle(t, j<<(layers-1))
	for l := layers - 1; l >= 0; l-- {
		w.Field.Set(w.local[:], 1<<l, w.Field.Const(first))
		for i := 1; i < 1<<l; i++ {
			w.Field.Set(w.local[:], 1<<l+i, w.Field.Const(w.Field.Mul(first, t.digits[0][i])))
		}
		first = w.Field.Mul(first, first)
	}
	return w.local[:], 1
}

// nextLayers divides the remaining layers into passes, widest first, with no
// single layer where two pairs will do.
func (p *Prime[T]) nextLayers(remaining int) int {
	if remaining == 4 {
		return 2
	}
	return min(remaining, p.Field.Layers())
}

// direction is forward or inverse.
type direction bool

const forward, inverse direction = false, true

// pass runs or undoes the top layers of block j, on columns [from, to) of it.
func (w *walker[T]) pass(dir direction, x []T, j, layers, from, to int) {
	t := &w.forward
	if dir == inverse {
		t = &w.inverse
	}
	table, index := w.top(t, j, layers)
	for ; from < to; from += kernel.MaxCall {
		pass := &kernel.Pass{Layers: layers, Stride: len(x) >> layers, Width: min(kernel.MaxCall, to-from), Blocks: 1, J: index}
		if dir == inverse {
			w.Field.Inverse(x[from:], pass, table)
		} else {
			w.Field.Forward(x[from:], pass, table)
		}
	}
}

// topPass returns the layers in the top pass of a block that is walked down to
// the given size, and the size of its parts. At the bottom there are 0 layers.
func (w *walker[T]) topPass(size, bottom int) (layers, part int) {
	if size <= bottom {
		return 0, size
	}
	layers = w.nextLayers(log2(size) - log2(bottom))
	return layers, size >> layers
}

func (w *walker[T]) stopped(size int) bool { return size > kernel.MaxCall && w.team.Stopped() }

// transform runs all the layers of block j.
func (w *walker[T]) transform(order kernel.Order, x []T, j int) {
	layers, part := w.topPass(len(x), w.leaf)
	if layers == 0 {
		size, first := w.intoTable(x, j)
		w.finishLeaf(order, x, size, first)
		return
	}
	w.pass(forward, x, j, layers, 0, part)
	for i := 0; i < 1<<layers && !w.stopped(part); i++ {
		w.transform(order, x[i*part:][:part], j<<layers+i)
	}
}

// untransform undoes all the layers of block j, from bit-reversed order. If src is not nil, it holds the
// values, as any integers, and x is only written.
func (w *walker[T]) untransform(x, src []T, j int) {
	layers, part := w.topPass(len(x), w.leaf)
	if layers == 0 {
		if src != nil {
			w.Field.Load(x, src)
		}
		size, first := w.inTableAs(len(x), j)
		w.unfinishLeaf(x, size, first, len(x))
		w.outOfTable(x, j)
		return
	}
	for i := 0; i < 1<<layers && !w.stopped(part); i++ {
		w.untransform(x[i*part:][:part], skip(src, i*part), j<<layers+i)
	}
	w.pass(inverse, x, j, layers, 0, part)
}

func skip[T kernel.Word](src []T, n int) []T {
	if src == nil {
		return nil
	}
	return src[n:]
}

// multiply sets block j of u to its product with that of v, times size/productFactor. If
// raw, it transforms v on the way; otherwise v is already transformed. v may be u.
func (w *walker[T]) multiply(u, v []T, j int, operand Operand) {
	layers, part := w.topPass(len(u), w.leaf)
	if layers == 0 {
		if operand == AfterColumns {
			w.intoTable(v, j)
		}
		size, first := w.intoTable(u, j)
		inParts[T](len(u), size, first, func(from, to, j int) { w.multiplyBlocks(u[from:to], v[from:to], size, j, operand) })
		w.outOfTable(u, j)
		return
	}
	w.pass(forward, u, j, layers, 0, part)
	if operand == AfterColumns {
		w.pass(forward, v, j, layers, 0, part)
	}
	for i := 0; i < 1<<layers && !w.stopped(part); i++ {
		w.multiply(u[i*part:][:part], v[i*part:][:part], j<<layers+i, operand)
	}
	w.pass(inverse, u, j, layers, 0, part)
}

// descend splits block j into blocks of size stop, all within the table.
func (w *walker[T]) descend(x []T, j, stop int) {
	if len(x) <= max(wordsIn[T](l1Bytes), stop) {
		w.sweepDown(x, len(x), stop, j, w.forward.table)
		return
	}
	layers, part := w.topPass(len(x), stop)
	w.pass(forward, x, j, layers, 0, part)
	for i := range 1 << layers {
		w.descend(x[i*part:][:part], j<<layers+i, stop)
	}
}

// ascend undoes descend.
func (w *walker[T]) ascend(x []T, j, stop int) {
	if len(x) <= max(wordsIn[T](l1Bytes), stop) {
		w.sweepUp(x, len(x), stop, j, w.inverse.table)
		return
	}
	layers, part := w.topPass(len(x), stop)
	for i := range 1 << layers {
		w.ascend(x[i*part:][:part], j<<layers+i, stop)
	}
	w.pass(inverse, x, j, layers, 0, part)
}
