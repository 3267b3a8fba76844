// Package zeta is the size of a Bernoulli number to many bits, from Euler's formula for an even n ≥ 2:
//
//	|B_n| = 2·n!·ζ(n)/(2π)^n,   1/ζ(n) = ∏ (1 − 1/p^n) over the primes.
package zeta

import (
	"context"
	"math"
	"math/big"

	"github.com/kummer/kummer/bigint"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/word"
)

// MaxIndex is the largest n for which the guard bits are enough.
const MaxIndex = 1 << 27

// guardBits covers all roundings. In units of 2^−bits, each of under n + 256 primes adds an error below (8n + 20)·(2 + 256/(n−1)).
// The other powers and the factorial add under 64n. Up to MaxIndex, that is below 2⁵⁹ in all.
const guardBits = 64

// Log2 returns an upper bound on log₂ |B_n| that is less than 2 above it.
func Log2(n int) float64 {
	logFactorial, _ := math.Lgamma(float64(n) + 1)
	return (logFactorial-float64(n)*math.Log(2*math.Pi))/math.Ln2 + 1.9 // ζ(n) < 2^0.72, and the roundings are below 2⁻¹⁰
}

// Approximate returns factor·|B_n| with a relative error below 2^−precision, rounded down to an integer. precision is at least 1,
// and at most (n−1)·log₂(n + 128), which bounds the primes. The work counts as worth on the meter of the team, whose context is ctx.
func Approximate(ctx context.Context, team parallel.Team, worth float64, n int, factor *big.Int, precision int64) (*big.Int, error) {
	all := arithmetic{calc: bigint.With(ctx, bigint.Options{Threads: team.Size()}), bits: precision + guardBits}
	divisor := all.pow(new(big.Int), all.twoPiSquared(), n/2)
	dividend := all.mul(all.rising(1, n+1), float{factor, 1})
	if all.err != nil {
		return nil, all.err
	}

	// The primes above L change the product by less than Σ 1/k^n < L^(1−n), over k > L.
	limit := uint64(math.Exp2(float64(precision+1)/float64(n-1))) + 2
	var primes []uint64
	for p := range word.Primes {
		if p > limit {
			break
		}
		primes = append(primes, p)
	}
	products := make([]*eulerProduct, team.Size())
	team.Worth(worth).For(len(primes), func(worker, i int) {
		if products[worker] == nil {
			products[worker] = &eulerProduct{arithmetic: arithmetic{calc: bigint.With(ctx, bigint.Options{})}, d: exactly(1)}
		}
		products[worker].include(all.bits, primes[len(primes)-1-i], n)
	})
	for _, product := range products {
		if product != nil {
			all.checked(nil, product.err)
			dividend = all.mul(dividend, product.d)
			divisor = all.mul(divisor, all.add(product.d, product.negated()))
		}
	}
	x := all.div(dividend, divisor)
	if all.checked(nil, ctx.Err()); all.err != nil {
		return nil, all.err
	}
	return shift(x.m, x.m, x.e), nil
}

// An eulerProduct is ∏ (1 − 1/p^n) = 1 − c/d over some primes. As c/d is about the largest 1/p^n, it needs that many bits fewer than
// the product. So the primes are cheapest from the top down.
type eulerProduct struct {
	arithmetic
	c, d         float // c has no mantissa until the first prime
	power, minus big.Int
}

// negated returns −c.
func (e *eulerProduct) negated() float { return float{e.minus.Neg(e.c.m), e.c.e} }

// include takes (c, d) to (c·(p^n − 1) + d, d·p^n), for a product that is to have the given bits.
func (e *eulerProduct) include(bits int64, p uint64, n int) {
	e.bits = max(e.bits, bits-int64(float64(n)*math.Log2(float64(p)))+1, guardBits)
	power := e.pow(&e.power, exactly(p), n)
	if e.c.m == nil {
		e.c = exactly(1)
	} else {
		minus := e.negated()
		e.c = e.add(e.add(e.mul(e.c, power), minus), e.d)
	}
	e.d = e.mul(e.d, power)
}
