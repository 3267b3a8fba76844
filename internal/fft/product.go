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
type Polys struct {
	Shape
	Data        []uint64
	Count, Step int
}

// In lays out count polynomials at the start of data.
func (s Shape) In(data []uint64, count int) Polys {
	return Polys{s, data[:count*s.Words()], count, s.Words()}
}

// Poly returns the memory of polynomial i.
func (x Polys) Poly(i int) []uint64 { return x.Data[i*x.Step:][:x.Step] }

// A Source supplies coefficients [t, t+len(dst)) of a polynomial, fully reduced:
// it returns dst after filling it, or returns the place where they already are.
// Calls come in any order, and at once from different workers.
type Source func(worker, poly int, dst []uint64, t int) []uint64

// A Sink receives the fully reduced coefficients [t, t+len(src)) of a
// polynomial, and may overwrite them. It is called as a Source is.
type Sink func(worker, poly int, src []uint64, t int)

// MaxRun is the most coefficients that a Source or Sink gets in one call.
const MaxRun = 1024

// A phase is one of the steps of a product. It is cut into tasks, and is a
// value, not a closure, so that one thread runs it without allocating.
type phase struct {
	do    func(w *walker, s *phase, worker, task int)
	x, v  Polys
	z     int
	src   Source
	raw   bool
	scale kernel.Const

	from, to int
	dst      Sink
}

// carryOut does each polynomial's tasks.
func (p *Prime) carryOut(team parallel.Team, tasks int, s phase) {
	tasks *= s.x.Count
	if !team.Plain() {
		p.carryOutShared(team, tasks, s)
		return
	}
	w := p.walker(team)
	w.phase = s
	for task := 0; task < tasks && !team.Stopped(); task++ {
		s.do(w, &w.phase, 0, task)
	}
	w.phase = phase{}
	w.release()
}

func (p *Prime) carryOutShared(team parallel.Team, tasks int, s phase) {
	team.For(tasks, func(worker, task int) {
		w := p.walker(team)
		s.do(w, &s, worker, task)
		w.release()
	})
}

// stripAt returns the place of a task's strip, and scratch for its transform.
func (w *walker) stripAt(x *Polys, task int) (poly, column, width int, strip []uint64) {
	if w.strip == nil {
		w.strip = memory.Words(stripWords)
	}
	count := x.strips()
	width = x.row / count
	return task / count, task % count * width, width, w.strip[:1<<x.log/x.row*width]
}

// Split reads z > 0 coefficients of each polynomial from src and transforms the
// columns. A nil src means that they are in place, where [Shape.Run] puts them.
func (p *Prime) Split(team parallel.Team, x Polys, z int, src Source) {
	if x.whole {
		p.carryOut(team, 1, phase{do: (*walker).splitWhole, x: x, z: z, src: src})
	} else {
		p.carryOut(team, x.strips(), phase{do: (*walker).splitStrip, x: x, z: z, src: src})
	}
}

// read fills dst with the coefficients from t on, zeros past the last.
func (w *walker) read(s *phase, worker, poly int, dst []uint64, t int) {
	n := max(min(len(dst), s.z-t), 0)
	if n > 0 && s.src != nil {
		w.Enter(dst[:n], s.src(worker, poly, dst[:n], t), s.x.Ahead())
	} else if n > 0 {
		w.Enter(dst[:n], s.x.Run(s.x.Poly(poly), t, n), s.x.Ahead())
	}
	clear(dst[n:])
}

// readAndTruncate fills x a run at a time, and splits it into n values in blocks
// of at most padded. Run i comes from coefficient first + i·step. If the top half is zero
// the top layer is a copy, which it makes while the run is in L1.
func (w *walker) readAndTruncate(s *phase, worker, poly int, x []uint64, width, first, step, n, padded int) {
	runs := word.CeilDiv(s.z, step)
	half, z, j := len(x)/2, runs*width, s.x.root()
	whole := func(block []uint64, j int) { w.descend(block, j, min(len(block), padded)) }
	twin := z <= half && n > half && padded <= half
	for i := range runs {
		run := x[i*width:][:width]
		w.read(s, worker, poly, run, i*step+first)
		if twin {
			w.Copy(x[half+i*width:][:width], run, 0)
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
func (w *walker) splitWhole(s *phase, worker, poly int) {
	largest := s.x.largestBlock()
	width := min(MaxRun, max(largest/2, 1<<MinLog))
	w.readAndTruncate(s, worker, poly, s.x.Poly(poly), width, 0, width, s.x.Len(), largest)
}

func (w *walker) splitStrip(s *phase, worker, task int) {
	x := &s.x
	poly, column, width, strip := w.stripAt(x, task)
	w.readAndTruncate(s, worker, poly, strip, width, column, x.row, x.rows*width, width)
	w.Scatter(x.Poly(poly)[column:], strip[:x.rows*width], width, x.stride, x.Words() > farWords)
}

// Transform finishes the transform of x after Split.
func (p *Prime) Transform(team parallel.Team, x Polys) {
	p.carryOut(team, x.blocks(), phase{x: x, do: func(w *walker, s *phase, _, task int) {
		at, size, j := s.x.block(task % s.x.blocks())
		w.transform(kernel.Scrambled, s.x.Poly(task / s.x.blocks())[at:][:size], j)
	}})
}

// Multiply multiplies polynomial i of u by polynomial i mod v.Count of v. u has
// been through Split. So has v if raw, when it has as many polynomials as u and
// may be a [Part] of the same shape; otherwise it has been through Transform
// too, and is only read. A v that is u, and not raw, squares it.
func (p *Prime) Multiply(team parallel.Team, u, v Polys, raw bool) {
	p.carryOut(team, v.blocks(), phase{x: u, v: v, raw: raw, do: func(w *walker, s *phase, _, task int) {
		u, v, poly := &s.x, &s.v, task/s.v.blocks()
		at, size, j := v.block(task % v.blocks())
		w.multiply(u.Poly(poly)[(v.first-u.first)*u.stride+at:][:size], v.Poly(poly % v.Count)[at:][:size], j, s.raw)
	}})
}

// Join recovers the products after Multiply, and gives their coefficients
// [from, to), times factor, to dst. A nil dst leaves them in place.
func (p *Prime) Join(team parallel.Team, x Polys, from, to int, factor uint64, dst Sink) {
	s := phase{do: (*walker).joinStrip, x: x, from: from, to: to, dst: dst, scale: p.unscale(p.Mul(factor, p.R), x.log)}
	if x.whole {
		s.do = (*walker).joinWhole
		p.carryOut(team, 1, s)
	} else {
		p.carryOut(team, x.strips(), s)
	}
}

// write scales a run that starts at coefficient t, and hands on what is wanted of it.
func (w *walker) write(s *phase, worker, poly int, run []uint64, t int) {
	first, last := max(t, s.from), min(t+len(run), s.to)
	if first >= last {
		return
	}
	run = run[first-t : last-t]
	if s.dst == nil {
		w.Leave(s.x.Run(s.x.Poly(poly), first, len(run)), run, s.scale)
		return
	}
	w.Leave(run, run, s.scale)
	s.dst(worker, poly, run, first)
}

func (w *walker) joinWhole(s *phase, worker, poly int) {
	x, largest := s.x.Poly(poly), s.x.largestBlock()
	w.recoverFrom(x, s.x.root(), s.x.Len(), 0, func(block []uint64, j int) { w.ascend(block, j, min(len(block), largest)) })
	for t := s.from &^ (memory.Line - 1); t < s.to; t += MaxRun {
		w.write(s, worker, poly, x[t:min(t+MaxRun, s.to)], t)
	}
}

func (w *walker) joinStrip(s *phase, worker, task int) {
	x := &s.x
	poly, column, width, strip := w.stripAt(x, task)
	w.Gather(strip[:x.rows*width], x.Poly(poly)[column:], width, x.stride)
	w.recoverFrom(strip, x.root(), x.rows*width, 0, func(block []uint64, j int) { w.ascend(block, j, width) })
	for i := range x.rows {
		w.write(s, worker, poly, strip[i*width:][:width], i*x.row+column)
	}
}
