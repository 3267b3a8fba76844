package fft

import (
	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/word"
)

// This file is the products that are wanted modulo x^period ∓ 1, for a period that is no power of two.
// The top inverse layer has no twiddle, so in an edged shape it goes into the same sums as the wrapping:
//
//	after JoinWrapped   │ u ─────────────── │ v ──── ┊ u again ┈┈┈ │
//	the coefficients    │ u + v             │ u − v  ┊ 0           │
//
// That reads u and v twice, so a shape in strips finishes its coefficients in cache.

// NewWrappedShape returns a shape for products of two operands of the given period. Unless compact,
// it is edged where that is possible and quick, if the primes have edges.
func NewWrappedShape(period int, compact, hasEdges bool) Shape {
	s := NewShape[uint64](2*period, compact)
	row := 1 << s.log / (2 * kernel.FusedRows)
	if hasEdges && !compact && row >= 1<<MinLog[uint64]() && s.log <= log2(wordsIn[uint64](cost.EdgedShapeBytes)) {
		s.row, s.stride, s.rows, s.form = row, row, word.CeilDiv(2*period, row), edged
	}
	return s
}

// InverseColumnsLazy is the first step of [Prime.InverseColumns] in such a shape, after which [Prime.Wrap] gives the results.
func (p *Prime[T]) InverseColumnsLazy(team parallel.Team, x Polys[T]) {
	p.carryOut(team, x.strips(), &phase[T]{kind: joining, x: x, lazy: true})
}

// WrapFactor returns what those are still to be multiplied by.
func (p *Prime[T]) WrapFactor(s *Shape) uint64 { return p.joinFactor(s.log) }

// Wrap sets loose dst to the coefficients from t on of one polynomial, modulo x^period − 1, or if negative + 1.
func (p *Prime[T]) Wrap(dst []T, x *Polys[T], poly, t, period int, negative bool) {
	for data, n := x.Poly(poly), 0; len(dst) > 0; dst, t = dst[n:], t+n {
		if run := dst[:min(len(dst), kernel.MaxCall)]; x.form == edged {
			n = p.wrapHalves(run, &x.Shape, data, t, period, negative)
		} else {
			n = p.wrapCoefficients(run, &x.Shape, data, t, period, negative)
		}
	}
}

// wrapCoefficients does as much of the start of dst as lies together in x, and returns its length.
func (p *Prime[T]) wrapCoefficients(dst []T, s *Shape, x []T, t, period int, negative bool) int {
	low := Run(s, x, t, len(dst))
	high := Run(s, x, t+period, len(low))
	if negative {
		p.Field.SubLazy(dst[:len(high)], low, high)
	} else {
		p.Field.AddLazy(dst[:len(high)], low, high)
	}
	return len(high)
}

// wrapHalves is the same for an edged shape.
func (p *Prime[T]) wrapHalves(dst []T, s *Shape, x []T, t, period int, negative bool) int {
	a, b, _ := halvesAt(s, x, t, len(dst))
	c, d, isDifference := halvesAt(s, x, t+period, len(a))
	subtracted := 0
	switch {
	case negative && isDifference:
		c, d, subtracted = d, c, 1
	case negative:
		subtracted = 2
	case isDifference:
		subtracted = 1
	}
	p.Field.SumOfFour(dst[:len(c)], a, b, c, d, subtracted)
	return len(c)
}

// halvesAt returns two runs whose sum or difference is up to n coefficients from t on.
func halvesAt[T kernel.Word](s *Shape, x []T, t, n int) (u, v []T, isDifference bool) {
	half := kernel.FusedRows * s.row
	column, stored := t&(half-1), s.Len()-half
	if column >= stored {
		u = x[column:min(column+n, half)]
		return u, u, false
	}
	n = min(n, stored-column)
	return x[column:][:n], x[half+column:][:n], t >= half
}
