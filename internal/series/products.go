package series

import (
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/modulo"
	"github.com/kummer/kummer/internal/product"
)

// This file is sums and products.

// Sum returns a + b, or a − b.
func (f *Field[W]) Sum(c Call, dst, a, b []uint64, subtract bool) ([]uint64, error) {
	n := max(len(a), len(b))
	for m := &f.Kernels.Modulus; len(a) == len(b) && n > 0; n, a, b = n-1, a[:n-1], b[:n-1] { // the top terms may cancel
		if x, y := m.Reduce(a[n-1]), m.Reduce(b[n-1]); subtract && x != y || !subtract && x != m.Neg(y) {
			break
		}
	}
	w, s, err := f.Begin(c, dst, n, uint64(n)+uint64(len(b)), Demand{})
	if err != nil {
		return nil, err
	}
	defer w.End()
	x, y := w.Load(&s, a, n), w.Load(&s, b, len(b))
	if subtract {
		w.Subtract(x[:len(y)], x, y)
	} else {
		w.Add(x[:len(y)], x, y)
	}
	return w.Result(x)
}

// Mul returns a·b.
func (f *Field[W]) Mul(c Call, dst, a, b []uint64) ([]uint64, error) {
	n := product.Linear.Len(len(a), len(b))
	w, s, err := f.Begin(c, dst, n, uint64(n)+uint64(len(b)), Demand{Count: 2, Terms: n})
	if err != nil {
		return nil, err
	}
	defer w.End()
	x := w.Load(&s, a[:min(len(a), n)], n)
	y := x[:min(len(a), n)]
	if !memory.Same(a, b) {
		y = w.Load(&s, b, len(b))
	}
	return w.Result(w.Whole(x, x[:min(len(a), n)], y))
}

// Whole returns a·b at the start of dst, which may overlap them.
func (w *Workspace[W]) Whole(dst, a, b []W) []W {
	if dst = dst[:product.Linear.Len(len(a), len(b))]; len(dst) > 0 && !w.Failed() {
		w.Check(product.Whole(w.Team, dst, a, b, w.Kernels.Q))
	}
	return dst
}

// ShortPart returns count coefficients of a short product, from the given one on, in room for all of them. That lies apart from a and b.
func (w *Workspace[W]) ShortPart(room, a, b []W, from, count int) []W {
	if kernel.Bits[W]() == 32 {
		return w.Whole(room, a, b)[from:][:count]
	}
	modulo.For(w.Kernels.Q).Schoolbook.Coefficients(memory.Cast[uint64](room[:count]), memory.Cast[uint64](a), memory.Cast[uint64](b), from)
	return room[:count]
}

// Use describes a product with an operand of n terms, of which coefficients [from, from+count) are wanted.
func Use(n, from, count int) product.Use { return product.Use{Len: n, From: from, To: from + count} }

// A Multiplier is an operand, with the scratch of its transforms if they are kept.
type Multiplier[W kernel.Word] struct {
	Plan   product.Multiplier[W]
	buffer *memory.Buffer
}

// Plan returns b for some uses, in each of which it is transformed again.
func (w *Workspace[W]) Plan(b []W, uses ...product.Use) Multiplier[W] {
	return Multiplier[W]{Plan: product.NewMultiplier(b, w.Kernels.Q, w.Team.Size(), uses...)}
}

// Keep returns b, transformed once for several uses. Release it after the last.
func (w *Workspace[W]) Keep(b []W, uses ...product.Use) Multiplier[W] {
	m := w.Plan(b, uses...)
	if words := m.Plan.Words(); words > 0 {
		if m.buffer, _ = w.Borrow(words); m.buffer != nil {
			m.Plan.Keep(w.Team, m.buffer.Words)
		}
	}
	return m
}

// Release gives back the scratch of a Multiplier.
func (m *Multiplier[W]) Release() {
	if m.buffer != nil {
		m.buffer.Put()
	}
}

// Times sets dst to the coefficients of a·b from the given one on. It may overlap a.
func (w *Workspace[W]) Times(dst, a []W, b *Multiplier[W], from int) {
	if !w.Failed() {
		w.Check(b.Plan.Times(w.Team, dst, a, from))
	}
}

// Multiply is Times for a b that is used once.
func (w *Workspace[W]) Multiply(dst, a, b []W, from int) {
	a, b = a[:min(len(a), from+len(dst))], b[:min(len(b), from+len(dst))]
	m := w.Plan(b, Use(len(a), from, len(dst)))
	w.Times(dst, a, &m, from)
}

// cyclic sets dst to a·b modulo x^n − 1, for three slices of n terms.
func (w *Workspace[W]) cyclic(dst, a, b []W) {
	if !w.Failed() {
		plan := product.NewPlan[W](product.Cyclic, len(dst), len(dst), w.Kernels.Q, w.Team.Size())
		w.Check(plan.Multiply(w.Team, dst, a, b))
	}
}
