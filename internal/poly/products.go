package poly

import (
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/modulo"
	"github.com/kummer/kummer/internal/product"
)

// This file is sums and products.

func (f *field[W]) Sum(c Call, dst, a, b []uint64, subtract bool) ([]uint64, error) {
	n := max(len(a), len(b))
	w, s, err := f.begin(c, nil, 0, uint64(n)+uint64(len(b)), demand{})
	if err != nil {
		return nil, err
	}
	defer w.end()
	x, y := w.load(&s, a, n), w.load(&s, b, len(b))
	if subtract {
		w.subtract(x[:len(y)], x, y)
	} else {
		w.add(x[:len(y)], x, y)
	}
	return w.resultIn(dst, trimZeros(x))
}

func (f *field[W]) Mul(c Call, dst, a, b []uint64) ([]uint64, error) {
	n := product.Linear.Len(len(a), len(b))
	w, s, err := f.begin(c, dst, n, uint64(n)+uint64(len(b)), demand{count: 2, terms: n})
	if err != nil {
		return nil, err
	}
	defer w.end()
	x := w.load(&s, a[:min(len(a), n)], n)
	y := x[:min(len(a), n)]
	if !memory.Same(a, b) {
		y = w.load(&s, b, len(b))
	}
	return w.result(w.whole(x, x[:min(len(a), n)], y))
}

// whole returns a·b at the start of dst, which may overlap them.
func (w *workspace[W]) whole(dst, a, b []W) []W {
	if dst = dst[:product.Linear.Len(len(a), len(b))]; len(dst) > 0 && !w.failed() {
		w.check(product.Whole(w.team, dst, a, b, w.kernels.Q))
	}
	return dst
}

// shortPart returns count coefficients of a short product, from the given one on, in room for all of them. That lies apart from a and b.
func (w *workspace[W]) shortPart(room, a, b []W, from, count int) []W {
	if kernel.Bits[W]() == 32 {
		return w.whole(room, a, b)[from:][:count]
	}
	modulo.For(w.kernels.Q).Schoolbook.Coefficients(memory.Cast[uint64](room[:count]), memory.Cast[uint64](a), memory.Cast[uint64](b), from)
	return room[:count]
}

// use describes a product with an operand of n terms, of which coefficients [from, from+count) are wanted.
func use(n, from, count int) product.Use { return product.Use{Len: n, From: from, To: from + count} }

// A multiplier is an operand, with the scratch of its transforms if they are kept.
type multiplier[W kernel.Word] struct {
	plan   product.Multiplier[W]
	buffer *memory.Buffer
}

func (w *workspace[W]) plan(b []W, uses ...product.Use) multiplier[W] {
	return multiplier[W]{plan: product.NewMultiplier(b, w.kernels.Q, w.team.Size(), uses...)}
}

// keep returns b, transformed once for several uses. Release it after the last.
func (w *workspace[W]) keep(b []W, uses ...product.Use) multiplier[W] {
	m := w.plan(b, uses...)
	if words := m.plan.Words(); words > 0 {
		if m.buffer, _ = w.borrow(words); m.buffer != nil {
			m.plan.Keep(w.team, m.buffer.Words)
		}
	}
	return m
}

func (m *multiplier[W]) release() {
	if m.buffer != nil {
		m.buffer.Put()
	}
}

// times sets dst to the coefficients of a·b from the given one on. It may overlap a.
func (w *workspace[W]) times(dst, a []W, b *multiplier[W], from int) {
	if !w.failed() {
		w.check(b.plan.Times(w.team, dst, a, from))
	}
}

// multiply is times for a b that is used once.
func (w *workspace[W]) multiply(dst, a, b []W, from int) {
	a, b = a[:min(len(a), from+len(dst))], b[:min(len(b), from+len(dst))]
	m := w.plan(b, use(len(a), from, len(dst)))
	w.times(dst, a, &m, from)
}

// cyclic sets dst to a·b modulo x^n − 1, for three slices of n terms.
func (w *workspace[W]) cyclic(dst, a, b []W) {
	if !w.failed() {
		plan := product.NewPlan[W](product.Cyclic, len(dst), len(dst), w.kernels.Q, w.team.Size())
		w.check(plan.Multiply(w.team, dst, a, b))
	}
}
