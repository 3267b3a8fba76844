package fft

import (
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/word"
)

// Polys is Count polynomials of one shape, Step words apart in Data.
//
// A product is Split on both operands, Multiply and Join. An operand that is
// used many times also goes through Transform, once.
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

// A Source supplies coefficients [t, t+len(dst)) of a polynomial, fully reduced:
// it returns dst after filling it, or returns the place where they already are.
// Calls come in any order, and at once from different workers.
type Source[T kernel.Word] func(worker, poly int, dst []T, t int) []T

// A Sink receives the fully reduced coefficients [t, t+len(src)) of a
// polynomial, and may overwrite them. It is called as a Source is.
type Sink[T kernel.Word] func(worker, poly int, src []T, t int)

// MaxRun is the most coefficients that a Source or Sink gets in one call.
const MaxRun = 1024

// An Operand is the state of the second operand v of a product with u.
type Operand int

// The states.
const (
	// AfterColumns has been through ForwardColumns, as u has. The product overwrites it.
	AfterColumns Operand = iota
	// Transformed has been through ForwardRows too, and is only read.
	Transformed
	// Square is u itself.
	Square
)

// A phase is one of the steps of a product. It is cut into tasks.
type phase[T kernel.Word] struct {
	kind    phaseKind
	x, v    Polys[T]
	z       int
	src     Source[T]
	operand Operand
	// Without src the coefficients come in as wide values: from wide, or in place if that is nil.
	wide []T
	// lazy says that they stay narrow on their way out.
	lazy  bool
	scale kernel.Const

	from, to int
	dst      Sink[T]
	out      []T
}

type phaseKind int

const (
	splitting phaseKind = iota
	transforming
	multiplying
	joining
)

func (w *walker[T]) do(s *phase[T], worker, poly, task int) {
	switch {
	case (s.kind == transforming || s.kind == multiplying) && s.x.hasShortRows():
		w.doShortRows(s, poly, task)
	case s.kind == transforming:
		at, size, j := s.x.block(task)
		w.transform(kernel.ScrambledReduced, s.x.Poly(poly)[at:][:size], j)
	case s.kind == multiplying:
		u, v := &s.x, &s.v
		at, size, j := v.block(task)
		w.multiply(u.Poly(poly)[(v.first-u.first)*u.stride+at:][:size], v.Poly(poly % v.Count)[at:][:size], j, s.operand)
	case s.kind == splitting && s.x.form == edged:
		w.splitEdge(s, worker, poly, task)
	case s.kind == splitting && s.x.form == merging:
		w.splitWhole(s, worker, poly)
	case s.kind == splitting:
		w.splitStrip(s, worker, poly, task)
	case s.x.form == edged:
		w.joinEdge(&s.x, poly, task)
	case s.x.form == merging:
		w.joinWhole(s, worker, poly)
	default:
		w.joinStrip(s, worker, poly, task)
	}
}

// carryOut does each polynomial's tasks. On one thread it does not allocate.
func (p *Prime[T]) carryOut(team parallel.Team, tasks int, s *phase[T]) {
	if !team.Plain() {
		p.carryOutShared(team, tasks, *s)
		return
	}
	w := p.walker(team)
	for poly := range s.x.Count {
		for task := 0; task < tasks && !team.Stopped(); task++ {
			w.do(s, 0, poly, task)
		}
	}
	w.release()
}

func (p *Prime[T]) carryOutShared(team parallel.Team, tasks int, s phase[T]) {
	team.For(s.x.Count*tasks, func(worker, i int) {
		w := p.walker(team)
		w.do(&s, worker, i/tasks, i%tasks)
		w.release()
	})
}

// stripAt returns the place of a task's strip, and scratch for its transform.
func (w *walker[T]) stripAt(x *Polys[T], task int) (column, width int, strip []T) {
	if w.strip == nil {
		w.strip = memory.Table[T](x.strip)
	}
	width = x.row / x.strips()
	return task * width, width, w.strip[:1<<x.log/x.row*width]
}

// ForwardColumns reads z > 0 coefficients of each polynomial from src and transforms the columns.
func (p *Prime[T]) ForwardColumns(team parallel.Team, x Polys[T], z int, src Source[T]) {
	p.carryOut(team, x.strips(), &phase[T]{kind: splitting, x: x, z: z, src: src})
}

// ForwardColumnsLazy is Split for coefficients that are wide values, or in an edged shape loose ones. They are in place,
// where [Run] puts them, or for one polynomial may be in src.
func (p *Prime[T]) ForwardColumnsLazy(team parallel.Team, x Polys[T], z int, src []T) {
	p.carryOut(team, x.strips(), &phase[T]{kind: splitting, x: x, z: z, wide: src})
}

// read fills dst with the coefficients from t on, zeros past the last.
func (w *walker[T]) read(s *phase[T], worker, poly int, dst []T, t int) {
	n := max(min(len(dst), s.z-t), 0)
	switch {
	case n == 0:
	case s.src != nil:
		w.Field.ToLazy(dst[:n], s.src(worker, poly, dst[:n], t), s.x.Ahead())
	case s.wide != nil:
		w.Field.Copy(dst[:n], s.wide[t:], s.x.Ahead())
	case !s.x.InPlace():
		w.Field.Copy(dst[:n], s.x.Run(poly, t, n), s.x.Ahead())
	}
	clear(dst[n:])
}

// readAndTruncate fills x a run at a time, and splits it into n values in blocks
// of at most padded. Run i comes from coefficient first + i·step. If the top half is zero
// the top layer is a copy, which it makes while the run is in L1.
func (w *walker[T]) readAndTruncate(s *phase[T], worker, poly int, x []T, width, first, step, n, padded int) {
	runs := word.CeilDiv(s.z, step)
	half, z, j := len(x)/2, runs*width, s.x.root()
	whole := func(block []T, j int) { w.descend(block, j, min(len(block), padded)) }
	twin := z <= half && n > half && padded <= half
	for i := range runs {
		run := x[i*width:][:width]
		w.read(s, worker, poly, run, i*step+first)
		if twin {
			w.Field.Copy(x[half+i*width:][:width], run, 0)
		}
	}
	if !twin {
		w.truncate(x, j, z, n, padded, whole)
		return
	}
	w.truncate(x[:half], 2*j, z, half, padded, whole)
	w.truncate(x[half:], 2*j+1, z, n-half, padded, whole)
}

// splitWhole stops at the blocks that [Shape.block] lists.
func (w *walker[T]) splitWhole(s *phase[T], worker, poly int) {
	largest := s.x.largestBlock()
	width := min(MaxRun, max(largest/2, 1<<MinLog[T]()))
	w.readAndTruncate(s, worker, poly, s.x.Poly(poly), width, 0, width, s.x.Len(), largest)
}

func (w *walker[T]) splitStrip(s *phase[T], worker, poly, task int) {
	x := &s.x
	column, width, strip := w.stripAt(x, task)
	w.readAndTruncate(s, worker, poly, strip, width, column, x.row, x.rows*width, width)
	w.Field.Scatter(x.Poly(poly)[column:], strip[:x.rows*width], width, x.stride, BeyondCaches[T](x.Words()))
}

// ForwardRows finishes the transform of x after Split.
func (p *Prime[T]) ForwardRows(team parallel.Team, x Polys[T]) {
	p.carryOut(team, x.Blocks(), &phase[T]{kind: transforming, x: x})
}

// MultiplyRows multiplies polynomial i of u by polynomial i mod v.Count of v. u has
// been through Split. So has a v that is AfterColumns, when it has as many polynomials as u and
// may be a [Coset] of the same shape; otherwise it has been through Transform
// too, and is only read. A v that is u, and not raw, squares it.
func (p *Prime[T]) MultiplyRows(team parallel.Team, u, v Polys[T], operand Operand) {
	p.carryOut(team, v.Blocks(), &phase[T]{kind: multiplying, x: u, v: v, operand: operand})
}

// InverseColumns recovers the products after Multiply, and gives their coefficients
// [from, to), times factor, to dst. A nil dst leaves them in place.
func (p *Prime[T]) InverseColumns(team parallel.Team, x Polys[T], from, to int, factor uint64, dst Sink[T]) {
	scale := p.Field.Const(p.Field.Mul(factor, p.joinFactor(x.log)))
	p.carryOut(team, x.strips(), &phase[T]{kind: joining, x: x, from: from, to: to, dst: dst, scale: scale})
}

// joinFactor returns what the coefficients of a product lack after so many inverse layers.
func (p *Prime[T]) joinFactor(layers int) uint64 {
	return p.Field.Mul(p.productFactor, p.overTwos(layers))
}

// InverseColumnsInto is Join for one polynomial, which sets out to its coefficients from the given one on.
func (p *Prime[T]) InverseColumnsInto(team parallel.Team, x Polys[T], from int, out []T) {
	p.carryOut(team, x.strips(), &phase[T]{kind: joining, x: x, from: from, to: from + len(out), out: out, scale: p.Field.Const(p.joinFactor(x.log))})
}

// write scales a run that starts at coefficient t, and hands on what is wanted of it.
func (w *walker[T]) write(s *phase[T], worker, poly int, run []T, t int) {
	first, last := max(t, s.from), min(t+len(run), s.to)
	if first >= last {
		return
	}
	run = run[first-t : last-t]
	switch {
	case s.out != nil:
		w.Field.ScaleAndReduce(s.out[first-s.from:last-s.from], run, s.scale)
	case s.dst == nil:
		w.Field.ScaleAndReduce(s.x.Run(poly, first, len(run)), run, s.scale)
	default:
		w.Field.ScaleAndReduce(run, run, s.scale)
		s.dst(worker, poly, run, first)
	}
}

func (w *walker[T]) joinWhole(s *phase[T], worker, poly int) {
	x, largest := s.x.Poly(poly), s.x.largestBlock()
	w.recoverFrom(x, s.x.root(), s.x.Len(), 0, func(block []T, j int) { w.ascend(block, j, min(len(block), largest)) })
	for t := s.from &^ (wordsIn[T](64) - 1); t < s.to; t += MaxRun {
		w.write(s, worker, poly, x[t:min(t+MaxRun, s.to)], t)
	}
}

func (w *walker[T]) joinStrip(s *phase[T], worker, poly, task int) {
	x := &s.x
	column, width, strip := w.stripAt(x, task)
	w.Field.Gather(strip[:x.rows*width], x.Poly(poly)[column:], width, x.stride)
	w.recoverFrom(strip, x.root(), x.rows*width, 0, func(block []T, j int) { w.ascend(block, j, width) })
	if s.lazy {
		w.Field.Scatter(x.Poly(poly)[column:], strip[:x.rows*width], width, x.stride, false)
		return
	}
	for i := range x.rows {
		w.write(s, worker, poly, strip[i*width:][:width], i*x.row+column)
	}
}
