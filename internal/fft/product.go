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

// strips calls body on each strip of columns, with scratch for its transform.
func (p *Prime) strips(team parallel.Team, x Polys, body func(w *walker, worker, poly, column, width int, strip []uint64)) {
	height := 1 << x.log / x.row
	width := min(x.row, stripWords/height, MaxRun/2)
	count := x.row / width
	team.For(x.Count*count, func(worker, task int) {
		w := p.walker(team)
		if w.strip == nil {
			w.strip = memory.Words(stripWords)
		}
		body(w, worker, task/count, task%count*width, width, w.strip[:height*width])
		w.release()
	})
}

// Split reads z > 0 coefficients of each polynomial from src and transforms the
// columns. A nil src means that they are in place, where [Shape.Run] puts them.
func (p *Prime) Split(team parallel.Team, x Polys, z int, src Source) {
	if src == nil {
		src = func(_, poly int, dst []uint64, t int) []uint64 { return x.Run(x.Poly(poly), t, len(dst)) }
	}
	if x.whole {
		team.For(x.Count, func(worker, poly int) {
			w, data := p.walker(team), x.Poly(poly)
			for t := 0; t < z; t += MaxRun {
				run := data[t:min(t+MaxRun, z)]
				p.Enter(run, src(worker, poly, run, t))
			}
			padded := word.RoundUp(z, memory.Line)
			clear(data[z:padded])
			w.splitWhole(data, padded, x.Shape)
			w.release()
		})
		return
	}
	inRows := word.CeilDiv(z, x.row)
	p.strips(team, x, func(w *walker, worker, poly, column, width int, strip []uint64) {
		for i := range inRows {
			t := i*x.row + column
			run, n := strip[i*width:][:width], max(min(width, z-t), 0)
			if n > 0 {
				p.Enter(run[:n], src(worker, poly, run[:n], t))
			}
			clear(run[n:])
		}
		w.truncate(strip, x.root(), inRows*width, x.rows*width, width,
			func(block []uint64, j int) { w.descend(block, j, width) })
		p.Scatter(x.Poly(poly)[column:], strip[:x.rows*width], width, x.stride, x.Words() > farWords)
	})
}

// splitWhole stops at the blocks that [Shape.blocks] lists.
func (w *walker) splitWhole(x []uint64, z int, s Shape) {
	w.truncate(x, s.root(), z, s.Len(), s.largestBlock(), func(block []uint64, j int) { w.descend(block, j, min(len(block), s.largestBlock())) })
}

// Transform finishes the transform of x after Split.
func (p *Prime) Transform(team parallel.Team, x Polys) {
	blocks := x.blocks()
	p.each(team, x.Count*len(blocks), func(w *walker, task int) {
		b := blocks[task%len(blocks)]
		w.transform(kernel.Scrambled, x.Poly(task / len(blocks))[b.at:][:b.size], b.j)
	})
}

// Multiply multiplies polynomial i of u by polynomial i mod v.Count of v. u has
// been through Split. So has v if raw, when it has as many polynomials as u and
// may be a [Part] of the same shape; otherwise it has been through Transform
// too, and is only read. A v that is u, and not raw, squares it.
func (p *Prime) Multiply(team parallel.Team, u, v Polys, raw bool) {
	blocks := v.blocks()
	p.each(team, u.Count*len(blocks), func(w *walker, task int) {
		poly, b := task/len(blocks), blocks[task%len(blocks)]
		w.multiply(u.Poly(poly)[(v.first-u.first)*u.stride+b.at:][:b.size], v.Poly(poly % v.Count)[b.at:][:b.size], b.j, raw)
	})
}

// Join recovers the products after Multiply, and gives their coefficients
// [from, to), times factor, to dst. A nil dst leaves them in place.
func (p *Prime) Join(team parallel.Team, x Polys, from, to int, factor uint64, dst Sink) {
	scale := p.unscale(p.Mul(factor, p.R), x.log)
	emit := func(worker, poly int, run []uint64, t int) {
		first, last := max(t, from), min(t+len(run), to)
		if first >= last {
			return
		}
		if run = run[first-t : last-t]; dst == nil {
			p.Leave(x.Run(x.Poly(poly), first, len(run)), run, scale)
			return
		}
		p.Leave(run, run, scale)
		dst(worker, poly, run, first)
	}
	if x.whole {
		team.For(x.Count, func(worker, poly int) {
			w, data := p.walker(team), x.Poly(poly)
			w.recoverFrom(data, x.root(), x.Len(), 0, func(block []uint64, j int) { w.ascend(block, j, min(len(block), x.largestBlock())) })
			for t := from &^ (memory.Line - 1); t < to; t += MaxRun {
				emit(worker, poly, data[t:min(t+MaxRun, to)], t)
			}
			w.release()
		})
		return
	}
	p.strips(team, x, func(w *walker, worker, poly, column, width int, strip []uint64) {
		p.Gather(strip[:x.rows*width], x.Poly(poly)[column:], width, x.stride)
		w.recoverFrom(strip, x.root(), x.rows*width, 0, func(block []uint64, j int) { w.ascend(block, j, width) })
		for i := range x.rows {
			emit(worker, poly, strip[i*width:][:width], i*x.row+column)
		}
	})
}
