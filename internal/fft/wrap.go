package fft

import (
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/parallel"
)

// This file is the end of a product that is wanted modulo x^period ∓ 1, for a period that is no power of two.
// The top inverse layer has no twiddle, so it goes into the same sums as the wrapping:
//
//	after JoinHalves    │ u ─────────────── │ v ──── ┊ u again ┈┈┈ │
//	the coefficients    │ u + v             │ u − v  ┊ 0           │

// NewWrappedShape returns the shape for products of two operands of the given period.
func NewWrappedShape(period int, compact bool) Shape {
	return NewShape[uint64](max(2*period, 2<<MinLog[uint64]()), compact) // it has two halves
}

// JoinHalves is the first step of [Prime.Join] in such a shape, after which [Prime.Wrap] gives the results.
func (p *Prime[T]) JoinHalves(team parallel.Team, x Polys[T]) {
	p.carryOut(team, x.strips(), &phase[T]{kind: joining, x: x, halves: true})
}

// WrapFactor returns what those are still to be multiplied by.
func (p *Prime[T]) WrapFactor(s *Shape) uint64 { return p.joinFactor(s.log) }

// Wrap sets loose dst to the coefficients from t on of one polynomial, modulo x^period − 1, or if negative + 1.
func (p *Prime[T]) Wrap(dst []T, x *Polys[T], poly, t, period int, negative bool) {
	for data := x.Poly(poly); len(dst) > 0; {
		a, b, _ := halvesAt(&x.Shape, data, t, min(len(dst), burst))
		c, d, isUpper := halvesAt(&x.Shape, data, t+period, len(a))
		subtracted := 0
		switch {
		case negative && isUpper:
			c, d, subtracted = d, c, 1
		case negative:
			subtracted = 2
		case isUpper:
			subtracted = 1
		}
		p.SumOfFour(dst[:len(c)], a, b, c, d, subtracted)
		dst, t = dst[len(c):], t+len(c)
	}
}

// halvesAt returns u and v for up to n coefficients from t on, and whether those are their difference.
func halvesAt[T kernel.Word](s *Shape, x []T, t, n int) (u, v []T, isUpper bool) {
	half := 1 << s.log / 2
	column, stored := t&(half-1), s.Len()-half
	if column >= stored {
		u = Run(s, x, column, min(n, half-column))
		return u, u, t >= half
	}
	u = Run(s, x, column, min(n, stored-column))
	return u, Run(s, x, half+column, len(u)), t >= half
}
