package interleaved

import (
	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/fft"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/word"
)

// A leaf beyond the twiddle table gets a table of its own, which costs a division for each row. With 8 columns that takes
// 30 to 70% longer, so such leaves are twisted into block 0 instead, which costs a product for each value.
const (
	leafBytes = 16 << 10
	// ownTableRows is the most rows in a leaf with a table of its own.
	ownTableRows = 256
	// twistedWidth is the widest row that is twisted.
	twistedWidth = 24

	tableWords, leafWords = 2 * ownTableRows, leafBytes / 8
	// WorkerWords is the scratch of one thread: a table, the powers of a twist, and a tile.
	WorkerWords = tableWords + 2*leafWords
)

func wordsIn[T kernel.Word](bytes int) int { return bytes / (kernel.Bits[T]() / 8) }

// A traversal is one call, or the part of it that one thread has.
type traversal[T kernel.Word] struct {
	m       *Matrix[T]
	team    parallel.Team
	scratch []uint64
}

func (w traversal[T]) powers() []T { return memory.Cast[T](w.scratch[tableWords:][:leafWords]) }
func (w traversal[T]) tile() []T   { return memory.Cast[T](w.scratch[tableWords+leafWords:][:leafWords]) }

// twiddles returns a table for the top layers of block j, and the index of the block in it, which is at most the given one.
func (w traversal[T]) twiddles(dir fft.Direction, j, layers, mostIndex int) ([]kernel.Group, int) {
	if layers == 0 || j <= mostIndex && w.m.prime.InTable(1<<layers, j) {
		return w.m.prime.Table(dir), j
	}
	table := kernel.Groups(w.scratch[:tableWords])
	w.m.prime.FillAsBlock1(dir, table, j, layers)
	return table, 1
}

// isLeaf reports whether block j, of some rows, is finished breadth first.
func (m *Matrix[T]) isLeaf(rows, j int) bool {
	return rows <= m.bottom || rows*m.width <= wordsIn[T](leafBytes) && (rows <= ownTableRows || m.prime.InTable(rows, j))
}

// isTwisted reports whether the top pass on block j, of some rows, leaves blocks that are to be twisted.
func (m *Matrix[T]) isTwisted(rows, j int) bool {
	return m.width <= twistedWidth && rows>>m.topLayers(rows)*m.width <= wordsIn[T](leafBytes) && !m.prime.InTable(rows, j)
}

// forward runs all the layers of block j, and leaves it reduced. It starts from any integers in src,
// or if that is nil from x, in [0, 4Q) or ±2Q.
func (w traversal[T]) forward(x, src []T, j int) {
	rows := len(x) / w.m.width
	isLeaf, layers := w.m.isLeaf(rows, j), 0
	if src != nil || !isLeaf {
		layers = w.m.topLayers(rows)
		w.topPass(topPass[T]{dir: fft.Forward, x: x, src: src, layers: layers, j: j})
	}
	switch {
	case isLeaf:
		table, index := w.twiddles(fft.Forward, j, log2(rows), j)
		w.forwardLeaf(x, rows>>layers, index<<layers, table)
	case w.m.isTwisted(rows, j):
		powers := w.twist(fft.Forward, rows, layers, j)
		for i := range 1 << layers {
			leaf := x[i*len(powers):][:len(powers)]
			w.m.field.Pointwise(leaf, leaf, powers)
			w.forwardLeaf(leaf, rows>>layers, i, w.m.prime.TwistedTable(fft.Forward))
		}
	default:
		w.descend(children[T]{w, fft.Forward, x, nil, layers, j})
	}
}

// inverse undoes all the layers of block j. It starts from any integers in src, or if that is nil from x, in [0, 2Q) or ±1.75Q.
// It leaves x in that range, or if by is not nil scaled and reduced.
func (w traversal[T]) inverse(x, src []T, j int, by *kernel.Scaling) {
	rows := len(x) / w.m.width
	isLeaf, layers := w.m.isLeaf(rows, j), 0
	hasTopPass := by != nil || !isLeaf
	if hasTopPass {
		layers = w.m.topLayers(rows)
	}
	switch {
	case isLeaf:
		table, index := w.twiddles(fft.Inverse, j, log2(rows), j)
		w.inverseLeaf(x, src, rows>>layers, index<<layers, table)
	case w.m.isTwisted(rows, j):
		powers := w.twist(fft.Inverse, rows, layers, j)
		for i := range 1 << layers {
			at := i * len(powers)
			leaf := x[at:][:len(powers)]
			w.inverseLeaf(leaf, src[min(at, len(src)):], rows>>layers, i, w.m.prime.TwistedTable(fft.Inverse))
			w.m.field.Pointwise(leaf, leaf, powers)
		}
	default:
		w.descend(children[T]{w, fft.Inverse, x, src, layers, j})
	}
	if hasTopPass {
		w.topPass(topPass[T]{dir: fft.Inverse, x: x, by: by, layers: layers, j: j})
	}
}

// twist returns the factors that turn the blocks under the top layers of block j, of some rows, into blocks 0, 1, …, or back.
// They are R·t^r all along row r, where the substitution x → t·x would turn block j into block 0.
func (w traversal[T]) twist(dir fft.Direction, rows, layers, j int) []T {
	f, t := w.m.field, w.m.prime.Twiddle(dir, j*(rows/2))
	powers := w.powers()[:rows>>layers*w.m.width]
	first := powers[:w.m.width]
	for i := range first {
		first[i] = T(f.R)
	}
	f.ToLazy(first, first, 0)
	for done := len(first); done < len(powers); done, t = 2*done, f.Mul(t, t) {
		f.ScaleLazy(powers[done:2*done], powers, f.Const(t))
	}
	return powers
}

// teamFor returns the threads that a block is worth.
func (w traversal[T]) teamFor(x []T) parallel.Team {
	if len(x) <= cost.SharedBlockWords {
		return w.team.Alone()
	}
	return w.team
}

// A topPass is the top layers of block j, as tasks of passColumns. It is the first pass of a transform
// if it has src, and the last if it has by. Those two may have no layers.
type topPass[T kernel.Word] struct {
	dir       fft.Direction
	x, src    []T
	by        *kernel.Scaling
	layers, j int

	prime *fft.Prime[T]
	table []kernel.Group
}

const passColumns = 1 << 11

func (w traversal[T]) topPass(p topPass[T]) {
	mostIndex := p.j
	if p.src != nil {
		mostIndex = 1
	}
	p.prime = w.m.prime
	p.table, p.j = w.twiddles(p.dir, p.j, p.layers, mostIndex)
	parallel.Each(w.teamFor(p.x), word.CeilDiv(len(p.x)>>p.layers, passColumns), p)
}

func (p topPass[T]) Do(_, task int) {
	from, stride := task*passColumns, len(p.x)>>p.layers
	pass := kernel.Pass{Layers: p.layers, Stride: stride, Width: min(passColumns, stride-from), Blocks: 1, J: p.j}
	switch {
	case p.src != nil:
		p.prime.FirstPass(p.x, p.src, p.layers, p.j, from, from+pass.Width, p.table)
	case p.by != nil:
		p.prime.LastPass(p.x, p.x, p.layers, p.j, p.by, from, from+pass.Width)
	case p.dir == fft.Forward:
		p.prime.Field.Forward(p.x[from:], &pass, p.table)
	default:
		p.prime.Field.Inverse(p.x[from:], &pass, p.table)
	}
}

// children is the blocks under the top layers of block j, as tasks.
type children[T kernel.Word] struct {
	w         traversal[T]
	dir       fft.Direction
	x, src    []T
	layers, j int
}

// descend gives each block to one thread if there are enough blocks, and else each in turn to all the threads.
func (w traversal[T]) descend(c children[T]) {
	team := w.teamFor(c.x)
	if count := 1 << c.layers; count%team.Size() == 0 || len(c.x)/count <= cost.SharedBlockWords {
		c.w.team = team.Alone()
	} else {
		team = team.Alone()
	}
	parallel.Each(team, 1<<c.layers, c)
}

func (c children[T]) Do(worker, i int) {
	size, j := len(c.x)>>c.layers, c.j<<c.layers+i
	c.w.scratch = c.w.scratch[worker*WorkerWords:]
	if x := c.x[i*size:][:size]; c.dir == fft.Forward {
		c.w.forward(x, nil, j)
	} else {
		c.w.inverse(x, c.src[min(i*size, len(c.src)):], j, nil)
	}
}
