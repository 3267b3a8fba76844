package fft

import (
	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/parallel"
)

// This file is the products that are wanted modulo x^period ∓ 1, for a period that is no power of two.
// The top inverse layer has no twiddle, so with fused top layers it goes into the same sums as the wrap-around:
//
//	after InverseColumnsLazy   │ u ─────────────── │ v ──── ┊ u again ┈┈┈ │
//	the coefficients           │ u + v             │ u − v  ┊ 0           │
//
// Those sums read u and v twice, so a shape in strips runs its top layer itself, in cache.

// NewWrappedShape returns a shape for products of two operands of the given period. Unless compact, it has fused top
// layers where they are possible and quick, if the kernels of all the primes have them.
func NewWrappedShape(period int, compact, hasFusedTop bool) Shape {
	if s := withFusedTop(2 * period); hasFusedTop && !compact && s.row >= 1<<MinLog[uint64]() && s.log <= log2(wordsIn[uint64](cost.FusedTopBytes)) {
		return s
	}
	return NewShape[uint64](2*period, compact)
}

// InverseColumnsLazy begins [Prime.InverseColumns] in a shape from [NewWrappedShape]. [Prime.Wrap] then gives the results.
func (p *Prime[T]) InverseColumnsLazy(team parallel.Team, x Polys[T]) {
	p.run(team, x.strips(), &operation[T]{kind: inverseColumns, x: x, staysLazy: true})
}

// WrapFactor returns the factor that a product lacks after the inverse layers of its shape, and so the results of [Prime.Wrap].
func (p *Prime[T]) WrapFactor(s *Shape) uint64 {
	return p.Field.Mul(p.productFactor, p.inversePowerOfTwo(s.log))
}

// Wrap sets dst, in [0, 4Q) or ±8Q, to the coefficients from t on of one polynomial modulo x^period − 1, or if negative + 1.
func (p *Prime[T]) Wrap(dst []T, x *Polys[T], poly, t, period int, negative bool) {
	for data, n := x.Poly(poly), 0; len(dst) > 0; dst, t = dst[n:], t+n {
		if run := dst[:min(len(dst), kernel.MaxCall)]; x.kind == fusedTopRows {
			n = p.wrapHalves(run, &x.Shape, data, t, period, negative)
		} else {
			n = p.wrapCoefficients(run, &x.Shape, data, t, period, negative)
		}
	}
}

// wrapCoefficients sets dst[i] = x[t+i] ± x[t+i+period] as far as both lie together in x, and returns how far.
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

// wrapHalves is wrapCoefficients for an x that still lacks its top layer: each coefficient is u ± v.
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
