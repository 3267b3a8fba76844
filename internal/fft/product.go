package fft

import (
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/word"
)

// Polys is Count polynomials of one shape, Step words apart in Data. A product is [Prime.ForwardColumns] on both operands,
// [Prime.MultiplyRows] and [Prime.InverseColumns]. A multiplier also goes through [Prime.ForwardRows], once.
type Polys[T kernel.Word] struct {
	Shape
	Data        []T
	Count, Step int
}

// In lays out count polynomials of a shape at the start of data.
func In[T kernel.Word](s Shape, data []T, count int) Polys[T] {
	return Polys[T]{Shape: s, Data: data[:count*s.Words()], Count: count, Step: s.Words()}
}

// Poly returns the memory of polynomial i.
func (x *Polys[T]) Poly(i int) []T { return x.Data[i*x.Step:][:x.Step] }

// Run is [Run] in polynomial i.
func (x *Polys[T]) Run(i, t, n int) []T { return Run(&x.Shape, x.Poly(i), t, n) }

// From returns all the memory from coefficient t of polynomial i on.
func (x *Polys[T]) From(i, t int) []T { return x.Data[i*x.Step+t>>log2(x.row)*x.stride+t&(x.row-1):] }

// A Source supplies reduced coefficients [t, t+len(dst)) of a polynomial: it fills and returns dst, or returns the place where
// they already are. Calls come in any order, and at once from different workers.
type Source[T kernel.Word] func(worker, poly int, dst []T, t int) []T

// A Sink receives reduced coefficients [t, t+len(src)) of a polynomial, and may overwrite them.
// Calls come in any order, and at once from different workers.
type Sink[T kernel.Word] func(worker, poly int, src []T, t int)

// MaxRun is the most coefficients that a Source or Sink gets in one call.
const MaxRun = 1024

// An Operand is the state of the second operand v of a product with u.
type Operand int

// The states.
const (
	AfterColumns Operand = iota // v has been through ForwardColumns, and the product overwrites it
	Transformed                 // v has been through ForwardRows too, and is only read
	Square                      // v is u itself
)

// An operation is the arguments of one call on the columns or the rows of x. It is cut into tasks.
type operation[T kernel.Word] struct {
	kind    operationKind
	x, v    Polys[T]
	operand Operand
	sum     Sum[T]
	// isAfterTop says that the tasks of the rows are the blocks under the top pass of an untruncated shape.
	isAfterTop bool

	// The forward columns read z coefficients: from src, else from lazySrc, else in place.
	z       int
	src     Source[T]
	ofWords bool // src gives any words
	lazySrc []T

	// The inverse columns write coefficients [from, to), times scale: to out, else to dst, else in place.
	from, to  int
	scale     kernel.Const
	out       []T
	dst       Sink[T]
	staysLazy bool // all stay in place instead, unscaled, in [0, 2Q) or ±1.75Q
}

type operationKind int

const (
	forwardColumns operationKind = iota
	forwardRows
	multiplyRows
	sumRows
	inverseColumns
)

func (w *traversal[T]) do(op *operation[T], worker, poly, task int) {
	switch {
	case op.kind != forwardColumns && op.kind != inverseColumns && op.x.hasShortRows():
		w.doShortRows(op, poly, task)
	case op.kind == forwardRows:
		at, size, j := w.block(op, &op.x, task)
		w.forwardBlock(kernel.ScrambledReduced, op.x.Poly(poly)[at:][:size], j)
	case op.kind == sumRows:
		at, size, j := w.block(op, &op.x, task)
		w.sumBlock(op, at, size, j)
	case op.kind == multiplyRows:
		u, v := &op.x, &op.v
		at, size, j := w.block(op, v, task)
		w.multiplyBlock(u.Poly(poly)[(v.first-u.first)*u.stride+at:][:size], v.Poly(poly % v.Count)[at:][:size], j, op.operand)
	case op.kind == forwardColumns && op.x.kind == fusedTopRows:
		w.forwardFused(op, worker, poly, task)
	case op.kind == forwardColumns && op.x.kind == mergedRows:
		w.forwardMerged(op, worker, poly)
	case op.kind == forwardColumns:
		w.forwardStrip(op, worker, poly, task)
	case op.x.kind == fusedTopRows:
		w.inverseFused(op, worker, poly, task)
	case op.x.kind == mergedRows:
		w.inverseMerged(op, worker, poly)
	default:
		w.inverseStrip(op, worker, poly, task)
	}
}

// block returns the place, size and index of the block of x in a task on the rows.
func (p *Prime[T]) block(op *operation[T], x *Polys[T], task int) (at, size, j int) {
	if !op.isAfterTop {
		return x.block(task)
	}
	layers := p.topLayers(x.Len())
	return task * (x.Len() >> layers), x.Len() >> layers, x.root()<<layers + task
}

// run does the tasks of each polynomial. On one thread it does not allocate.
func (p *Prime[T]) run(team parallel.Team, tasks int, op *operation[T]) {
	if !team.Plain() {
		p.runShared(team, tasks, *op)
		return
	}
	w := p.newTraversal(team)
	for poly := range op.x.Count {
		for task := 0; task < tasks && !team.Stopped(); task++ {
			w.do(op, 0, poly, task)
		}
	}
	w.release()
}

func (p *Prime[T]) runShared(team parallel.Team, tasks int, op operation[T]) {
	team.For(op.x.Count*tasks, func(worker, i int) {
		w := p.newTraversal(team)
		w.do(&op, worker, i/tasks, i%tasks)
		w.release()
	})
}

// stripAt returns the place of a task's strip, and scratch for its transform.
func (w *traversal[T]) stripAt(x *Polys[T], task int) (column, width int, strip []T) {
	if w.strip == nil {
		w.strip = memory.Table[T](x.strip)
	}
	width = x.row / x.strips()
	return task * width, width, w.strip[:1<<x.log/x.row*width]
}

// ForwardColumns reads z > 0 coefficients of each polynomial from src and transforms the columns.
func (p *Prime[T]) ForwardColumns(team parallel.Team, x Polys[T], z int, src Source[T]) {
	p.run(team, x.strips(), &operation[T]{kind: forwardColumns, x: x, z: z, src: src})
}

// ForwardColumnsOfWords is [Prime.ForwardColumns] for a src whose coefficients are any words.
func (p *Prime[T]) ForwardColumnsOfWords(team parallel.Team, x Polys[T], z int, src Source[T]) {
	p.run(team, x.strips(), &operation[T]{kind: forwardColumns, x: x, z: z, src: src, ofWords: true})
}

// ForwardColumnsLazy is [Prime.ForwardColumns] for coefficients in [0, 4Q) or ±2Q, or with fused top layers in [0, 4Q) or ±8Q.
// They are in place, where [Run] puts them, or for one polynomial may be in src.
func (p *Prime[T]) ForwardColumnsLazy(team parallel.Team, x Polys[T], z int, src []T) {
	p.run(team, x.strips(), &operation[T]{kind: forwardColumns, x: x, z: z, lazySrc: src})
}

// read fills dst with the coefficients from t on, zeros past the last.
func (w *traversal[T]) read(op *operation[T], worker, poly int, dst []T, t int) {
	n := max(min(len(dst), op.z-t), 0)
	switch {
	case n == 0:
	case op.ofWords:
		w.Field.LoadWords(dst[:n], op.src(worker, poly, dst[:n], t))
	case op.src != nil:
		w.Field.ToLazy(dst[:n], op.src(worker, poly, dst[:n], t), op.x.Ahead())
	case op.lazySrc != nil:
		w.Field.Copy(dst[:n], op.lazySrc[t:], op.x.Ahead())
	case !op.x.InPlace():
		w.Field.Copy(dst[:n], op.x.Run(poly, t, n), op.x.Ahead())
	}
	clear(dst[n:])
}

// readAndTransform fills x in runs of width values, run i from coefficient first + i·step, and transforms it into n values in
// blocks of at most padded.
func (w *traversal[T]) readAndTransform(op *operation[T], worker, poly int, x []T, width, first, step, n, padded int) {
	runs := word.CeilDiv(op.z, step)
	for i := range runs {
		w.read(op, worker, poly, x[i*width:][:width], i*step+first)
	}
	w.forwardTFT(x, op.x.root(), runs*width, n, padded, func(block []T, j int) { w.forwardDownTo(block, j, min(len(block), padded)) })
}

// forwardMerged transforms a polynomial in place, down to the blocks that [Shape.block] lists.
func (w *traversal[T]) forwardMerged(op *operation[T], worker, poly int) {
	largest := op.x.largestBlock()
	width := min(MaxRun, max(largest/2, 1<<MinLog[T]()))
	w.readAndTransform(op, worker, poly, op.x.Poly(poly), width, 0, width, op.x.Len(), largest)
}

func (w *traversal[T]) forwardStrip(op *operation[T], worker, poly, task int) {
	x := &op.x
	column, width, strip := w.stripAt(x, task)
	w.readAndTransform(op, worker, poly, strip, width, column, x.row, x.rows*width, width)
	w.Field.Scatter(x.Poly(poly)[column:], strip[:x.rows*width], width, x.stride, BeyondCaches[T](x.Words()))
}

// ForwardRows finishes the transform of x after [Prime.ForwardColumns].
func (p *Prime[T]) ForwardRows(team parallel.Team, x Polys[T]) {
	p.run(team, x.Blocks(), &operation[T]{kind: forwardRows, x: x})
}

// MultiplyRows multiplies polynomial i of u, which has been through [Prime.ForwardColumns], by polynomial i mod v.Count of v.
// A v that is [AfterColumns] has as many polynomials as u. v may be a [Coset] of the shape of u.
func (p *Prime[T]) MultiplyRows(team parallel.Team, u, v Polys[T], operand Operand) {
	p.run(team, v.Blocks(), &operation[T]{kind: multiplyRows, x: u, v: v, operand: operand})
}

// InverseColumns recovers the products after [Prime.MultiplyRows], and gives their coefficients [from, to), times factor,
// to dst. A nil dst leaves them in place.
func (p *Prime[T]) InverseColumns(team parallel.Team, x Polys[T], from, to int, factor uint64, dst Sink[T]) {
	scale := p.Field.Const(p.Field.Mul(factor, p.WrapFactor(&x.Shape)))
	p.run(team, x.strips(), &operation[T]{kind: inverseColumns, x: x, from: from, to: to, dst: dst, scale: scale})
}

// InverseColumnsInto is [Prime.InverseColumns] for one polynomial, whose coefficients [from, from+len(out)) go to out.
func (p *Prime[T]) InverseColumnsInto(team parallel.Team, x Polys[T], from int, out []T) {
	scale := p.Field.Const(p.WrapFactor(&x.Shape))
	p.run(team, x.strips(), &operation[T]{kind: inverseColumns, x: x, from: from, to: from + len(out), out: out, scale: scale})
}

// write scales a run that starts at coefficient t, and hands on what is wanted of it.
func (w *traversal[T]) write(op *operation[T], worker, poly int, run []T, t int) {
	first, last := max(t, op.from), min(t+len(run), op.to)
	if first >= last {
		return
	}
	run = run[first-t : last-t]
	switch {
	case op.out != nil:
		w.Field.ScaleAndReduce(op.out[first-op.from:last-op.from], run, op.scale)
	case op.dst == nil:
		w.Field.ScaleAndReduce(op.x.Run(poly, first, len(run)), run, op.scale)
	default:
		w.Field.ScaleAndReduce(run, run, op.scale)
		op.dst(worker, poly, run, first)
	}
}

func (w *traversal[T]) inverseMerged(op *operation[T], worker, poly int) {
	x, largest := op.x.Poly(poly), op.x.largestBlock()
	w.inverseTFT(x, op.x.root(), op.x.Len(), 0, func(block []T, j int) { w.inverseUpFrom(block, j, min(len(block), largest)) })
	for t := op.from &^ (wordsIn[T](64) - 1); t < op.to; t += MaxRun {
		w.write(op, worker, poly, x[t:min(t+MaxRun, op.to)], t)
	}
}

func (w *traversal[T]) inverseStrip(op *operation[T], worker, poly, task int) {
	x := &op.x
	column, width, strip := w.stripAt(x, task)
	w.Field.Gather(strip[:x.rows*width], x.Poly(poly)[column:], width, x.stride)
	w.inverseTFT(strip, x.root(), x.rows*width, 0, func(block []T, j int) { w.inverseUpFrom(block, j, width) })
	if op.staysLazy {
		w.Field.Scatter(x.Poly(poly)[column:], strip[:x.rows*width], width, x.stride, false)
		return
	}
	for i := range x.rows {
		w.write(op, worker, poly, strip[i*width:][:width], i*x.row+column)
	}
}
