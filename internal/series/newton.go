package series

import (
	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/word"
)

// This file is power series by Newton's iteration. θ is x·d/dx: it multiplies term i by i.

// A Function is a function of a power series.
type Function int

// The functions.
const (
	Inverse Function = iota
	Log
	Exp
)

// Series returns n > 0 terms of a function of a, which has at most n.
func (f *Field[W]) Series(c Call, kind Function, dst, a []uint64, n int) ([]uint64, error) {
	scratch := [...]uint64{Inverse: QuotientScratch, Log: QuotientScratch, Exp: expScratch}[kind]
	w, s, err := f.Begin(c, dst, n, (2+scratch)*uint64(n), ProductsOf(n))
	if err != nil {
		return nil, err
	}
	defer w.End()
	in, out := w.Load(&s, a, n), memory.Take[W](&s, n)
	switch {
	case kind == Exp:
		w.exp(s, out, in)
	case kind == Log:
		w.log(s, out, in, len(a))
	case len(a) <= n/cost.BlockRatio: // buys 16 to 41% at 2¹⁶ terms
		clear(out)
		out[0] = 1
		w.Quotient(s, out, in[:len(a)])
	default:
		w.Inverse(s, out, in, 0)
	}
	return w.Result(out)
}

// recur divides x by a, one term at a time. x[:from] holds terms of the quotient already.
func (w *Workspace[W]) recur(x, a []W, from int) {
	lead := uint64(a[0])
	if lead != 1 {
		lead = w.Kernels.Inv(lead)
	}
	for i := from; i < len(x) && ((i+1)%kernel.MaxCall != 0 || !w.Failed()); i++ {
		x[i] = W(w.Kernels.Mul(w.Kernels.Sub(uint64(x[i]), w.Coefficient(a[1:], x, i-1)), lead))
	}
}

// Inverse sets g to 1/a, where a is at least as long and g[:known] is there already. known is 0 or a power of two.
// It takes len(g) of scratch.
func (w *Workspace[W]) Inverse(s memory.Stack, g, a []W, known int) {
	if known < cost.RecurrenceTerms {
		known = min(len(g), cost.RecurrenceTerms)
		clear(g[:known])
		g[0] = 1
		w.recur(g[:known], a, 0)
	}
	for m := known; m < len(g); m *= 2 {
		w.inverseStep(s, g[:min(2*m, len(g))], a, m)
	}
}

// inverseStep goes from m terms of g to all of them. If a·g = 1 + e·x^m, the next ones are −g·e.
func (w *Workspace[W]) inverseStep(s memory.Stack, g, a []W, m int) {
	next := g[m:]
	r := len(next)
	if r <= cost.LeftoverTerms { // buys 17% at 4097 terms
		clear(next)
		w.recur(g, a, m)
		return
	}
	var known Multiplier[W]
	if r > m/2 {
		known = w.Keep(g[:m], Use(m+r, m, r), Use(r, 0, r))
		w.Times(next, a[:m+r], &known, m)
	} else {
		// The part of e from the first m terms of a wraps around onto the 1, in a transform of half the length.
		// That buys up to 34% at 5000 terms.
		wrapped := memory.Take[W](&s, m)
		w.cyclic(wrapped, a[:m], g[:m])
		wrapped[0] = W(w.Kernels.Sub(uint64(wrapped[0]), 1))
		known = w.Keep(g[:r], Use(r, 0, r))
		w.Times(next, a[m:m+r], &known, 0)
		w.Add(next, next, wrapped)
	}
	w.Times(next, next, &known, 0)
	known.Release()
	w.Scale(next, next, w.Kernels.Q-1)
}

// QuotientScratch is the scratch of Quotient, in lengths of x.
const QuotientScratch = 2

// Quotient divides the series x by a, in blocks: two halves, or about the length of a shorter a. Each
// block loses what the earlier ones explain, and is multiplied by one block of 1/a.
func (w *Workspace[W]) Quotient(s memory.Stack, x, a []W) {
	a = a[:min(len(a), len(x))]
	if len(a) <= cost.RecurrenceTerms {
		w.recur(x, a, 0)
		return
	}
	m := min(word.CeilDiv(len(x), 2), max(1<<word.CeilLog2(len(a)-1), cost.LeastBlockTerms))
	g, spare := memory.Take[W](&s, m), memory.Take[W](&s, m)
	clear(spare[copy(spare, a):])
	w.Inverse(s, g, spare, 0)

	byInverse := w.Keep(g, Use(m, 0, m))
	defer byInverse.Release()
	past := min(m, len(a)-1) // the terms of the quotient that reach the next block
	byRest := w.Plan(a[1:], Use(past, past-1, min(m, len(x)-m)))
	if len(x) > 2*m {
		byRest = w.Keep(a[1:], Use(past, past-1, m))
		defer byRest.Release()
	}
	for at := 0; at < len(x) && !w.Failed(); at += m {
		block := x[at:min(at+m, len(x))]
		if at > 0 {
			w.Times(spare[:len(block)], x[at-past:at], &byRest, past-1)
			w.Subtract(block, block, spare)
		}
		w.Times(block, block, &byInverse, 0)
	}
}

// reciprocals sets dst[i] = R/i, for i from 1 on.
func (w *Workspace[W]) reciprocals(s memory.Stack, dst []W) {
	w.Multiples(dst, w.Kernels.Inv(w.R))
	w.Invert(s, dst[1:])
}

// log sets dst to log a, by θ(log a) = θa/a. It overwrites a, which is as long as dst and is 0 from a[terms] on.
func (w *Workspace[W]) log(s memory.Stack, dst, a []W, terms int) {
	w.Multiples(dst, w.R)
	w.Product(dst, dst, a)
	if len(dst) > 1 {
		w.Quotient(s, dst[1:], a[:terms])
	}
	w.reciprocals(s, a)
	w.Product(dst, dst, a)
}

// expScratch is the scratch of exp, in lengths of f.
const expScratch = 4

// exp sets f to exp h, and overwrites h. A step goes from m terms of f to 2m by f·(1 + h − log f).
func (w *Workspace[W]) exp(s memory.Stack, f, h []W) {
	n := len(f)
	counts, reciprocals := memory.Take[W](&s, n), memory.Take[W](&s, n)
	w.Multiples(counts, w.R)
	w.reciprocals(s, reciprocals)
	thetaH := h
	w.Product(thetaH, h, counts)

	g, known := memory.Take[W](&s, n/2), 0 // 1/f
	f[0] = 1
	for m := 1; m < n; m *= 2 {
		r, rest := min(m, n-m), s
		if r > known {
			w.Inverse(rest, g[:r], f[:m], known)
			known = r
		}
		// With m terms of each, f·θh = θf + e·x^m, and e wraps around onto θf.
		next, e := f[m:m+r], memory.Take[W](&rest, m)
		w.cyclic(e, f[:m], thetaH[:m])
		w.Product(next, f, counts)
		w.Subtract(next, e, next)
		// So from x^m on, θ(h − log f) is θh + g·e.
		w.Multiply(next, next, g[:r], 0)
		w.Add(next, next, thetaH[m:])
		w.Product(next, next, reciprocals[m:])
		w.Multiply(next, next, f[:r], 0)
	}
}
