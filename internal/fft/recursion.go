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
	// burst is the most columns in one call, and the size of block from which
	// the recursion looks for a request to stop.
	burst = 1 << 14
)

// A walker is one thread's way through the blocks of a transform. It goes depth
// first, so each block is finished in the smallest cache that holds it.
type walker[T kernel.Word] struct {
	*Prime[T]
	team   parallel.Team
	local  [2]kernel.Group // twiddles of a block beyond the table
	powers [16]T
	strip  []T
	// next is how far on the memory lies that is needed after each operand of a product, or 0.
	next struct{ u, v int }
}

var walkers memory.Pool

func (p *Prime[T]) walker(team parallel.Team) *walker[T] {
	w := memory.Reuse[walker[T]](&walkers, kernel.Place[T]())
	if w == nil {
		w = new(walker[T])
	}
	w.Prime, w.team, w.next.u, w.next.v = p, team, 0, 0
	return w
}

func (w *walker[T]) release() {
	w.Prime, w.team = nil, parallel.Team{}
	walkers.Put(kernel.Place[T](), w)
}

func log2(n int) int { return bits.TrailingZeros(uint(n)) }

// top returns a table and an index in it that give the top layers of block j.
func (w *walker[T]) top(t *twiddles, j, layers int) ([]kernel.Group, int) {
	if (j+1)<<(layers-1) <= t.size {
		return t.table, j
	}
	first := w.twiddle(t, j<<(layers-1))
	for l := layers - 1; l >= 0; l-- {
		w.Set(w.local[:], 1<<l, w.Const(first))
		for i := 1; i < 1<<l; i++ {
			w.Set(w.local[:], 1<<l+i, w.Const(w.Mul(first, t.digits[0][i])))
		}
		first = w.Mul(first, first)
	}
	return w.local[:], 1
}

// nextLayers divides the remaining layers into passes, widest first, with no
// single layer where two pairs will do.
func (p *Prime[T]) nextLayers(remaining int) int {
	if remaining == 4 {
		return 2
	}
	return min(remaining, p.Layers())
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
	for ; from < to; from += burst {
		pass := &kernel.Pass{Layers: layers, Stride: len(x) >> layers, Width: min(burst, to-from), Blocks: 1, J: index}
		if dir == inverse {
			w.Field.Inverse(x[from:], pass, table)
		} else {
			w.Field.Forward(x[from:], pass, table)
		}
	}
}

// sweepDown splits consecutive blocks of the given size, the first of them
// block j, into blocks of size stop.
func (p *Prime[T]) sweepDown(x []T, size, stop, j int, table []kernel.Group) {
	for size > stop {
		layers := p.nextLayers(log2(size) - log2(stop))
		blocks := len(x) >> log2(size)
		size >>= layers
		p.Field.Forward(x, &kernel.Pass{Layers: layers, Stride: size, Width: size, Blocks: blocks, J: j}, table)
		j <<= layers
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
	p.sweepDown(x, size, 1<<p.TailLog(), j, p.forward.table)
	p.ForwardTail(order, x, j*size>>p.TailLog(), ahead, p.forward.table)
}

// unfinish undoes finish.
func (p *Prime[T]) unfinish(order kernel.Order, x []T, size, j, ahead int) {
	p.InverseTail(order, x, j*size>>p.TailLog(), ahead, p.inverse.table)
	p.sweepUp(x, size, 1<<p.TailLog(), j, p.inverse.table)
}

// inTable reports whether the table holds every twiddle under block j.
func (p *Prime[T]) inTable(size, j int) bool { return j < 2*p.forward.size>>log2(size) }

// forwardLeaf transforms consecutive blocks of the given size, from block j on.
// There is only one unless all are within the table. It fetches what lies ahead
// words further on, if that is needed next.
//
// Beyond the table, the substitution x → t·x with t^size = w[j]² would turn it
// into block 0. The top layers absorb most of that: after them, each of
// the parts is multiplied by the same powers of t.
func (w *walker[T]) forwardLeaf(order kernel.Order, x []T, size, j, ahead int) {
	if !w.inTable(size, j) {
		table, index := w.top(&w.forward, j, w.twistLog)
		w.sweepDown(x, size, size>>w.twistLog, index, table)
		w.twist(&w.forward, x, j)
		size, j = size>>w.twistLog, 0
	}
	part := max(size, min(len(x), wordsIn[T](l1Bytes)/2))
	for ; len(x) > 0; x, j = x[part:], j+part>>log2(size) {
		w.finish(order, x[:part], size, j, ahead)
	}
}

func (w *walker[T]) twist(table *twiddles, x []T, j int) {
	t, eight := w.twiddle(table, j*(len(x)/2)), len(x)>>w.twistLog*8
	for ; len(x) > 0; x = x[eight:] {
		w.Twist(x[:eight], t, &w.powers)
	}
}

// inverseLeaf undoes forwardLeaf on block j.
func (w *walker[T]) inverseLeaf(order kernel.Order, x []T, j, ahead int) {
	size, first, twisted := len(x), j, !w.inTable(len(x), j)
	if twisted {
		size, first = size>>w.twistLog, 0
	}
	part := max(size, min(len(x), wordsIn[T](l1Bytes)/2))
	for rest := x; len(rest) > 0; rest, first = rest[part:], first+part>>log2(size) {
		w.unfinish(order, rest[:part], size, first, ahead)
	}
	if twisted {
		w.twist(&w.inverse, x, j)
		table, index := w.top(&w.inverse, j, w.twistLog)
		w.sweepUp(x, len(x), size, index, table)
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

func (w *walker[T]) stopped(size int) bool { return size > burst && w.team.Stopped() }

// transform runs all the layers of block j.
func (w *walker[T]) transform(order kernel.Order, x []T, j int) {
	layers, part := w.topPass(len(x), w.leaf)
	if layers == 0 {
		w.forwardLeaf(order, x, len(x), j, w.next.u)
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
			load(w.Field, x, src)
		}
		w.inverseLeaf(kernel.Reversed, x, j, len(x))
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
func (w *walker[T]) multiply(u, v []T, j int, raw bool) {
	layers, part := w.topPass(len(u), w.leaf)
	if layers == 0 {
		// The tails have time to fetch what comes next: a kept v a little further on, and what follows the product.
		ahead := memory.Distance(u, v) + wordsIn[T](l1Bytes)/2
		if raw {
			w.forwardLeaf(kernel.Scrambled, v, len(v), j, w.next.v)
			ahead = 0
		}
		w.forwardLeaf(kernel.Scrambled, u, len(u), j, ahead)
		first := 0
		if w.inTable(len(u), j) {
			first = j
		}
		w.MultiplyTails(u, v, first*len(u)>>w.TailLog(), w.forward.table)
		w.inverseLeaf(kernel.Scrambled, u, j, w.next.u)
		return
	}
	w.pass(forward, u, j, layers, 0, part)
	if raw {
		w.pass(forward, v, j, layers, 0, part)
	}
	for i := 0; i < 1<<layers && !w.stopped(part); i++ {
		w.multiply(u[i*part:][:part], v[i*part:][:part], j<<layers+i, raw)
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
