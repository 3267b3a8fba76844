// Package voronoi evaluates, in O(p) steps, the sums of powers that give one
// Bernoulli number modulo p or p², and has the walk over the units that they and
// the checks of section 7 of the paper go by. The congruence is Voronoi's:
//
//	(c^r − 1)/r · B_r ≡ Σ (ac)^(r−1)·⌊ac/p⌋ (mod p),  0 < a < p.
//
// It checks nothing: p is a prime in [5, 2³²), and r is even and in [2, p−3].
package voronoi

import (
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/word"
)

// Quotient returns B_r/r mod p.
func Quotient(team parallel.Team, p, r uint64) uint64 {
	mod := word.NewModulus(p)
	if mod.Pow(2, r) != 1 { // eight times as fast as the sum modulo p²
		// (2^r − 1)·B_r/r ≡ Σ (2a)^(r−1)·⌊2a/p⌋, and ±a are taken together.
		sum := mod.Mul(signedSum(team, NewWalk(p, (p+1)/2), &mod, r-1), mod.Pow(2, r-1))
		return mod.Mul(sum, mod.Inv(mod.Pow(2, r)-1))
	}
	// The congruence modulo p reads 0 ≡ 0, so take the one modulo p² and cancel
	// p. That works with c = 2 unless p is a Wieferich prime.
	square := word.NewModulus(p * p)
	c := uint64(2)
	for square.Pow(c, r) == 1 {
		c++
	}
	sum, factor := Sums(team, p, r, c)[0], square.Pow(c, r)-1
	if factor%p == 0 {
		sum, factor = sum/p, factor/p
	}
	return mod.Mul(sum, mod.Inv(factor))
}

// exponents returns the two indices j at which the sums modulo p² are taken.
func exponents(p, r uint64) [2]uint64 { return [2]uint64{r, r + p - 1} }

// HalfSums returns Σ a^(j−1) mod p² over 0 < a < p/2, for j = r and j = r+p−1.
func HalfSums(team parallel.Team, p, r uint64) (sums [2]uint64) {
	square := word.NewModulus(p * p)
	lower := intervals(team, NewWalk(p, 2), &square, r)[0]
	for i, j := range exponents(p, r) {
		sums[i] = lower.powerSum(&square, j-1)
	}
	return sums
}

// Sums returns (c^j − 1)·B_j/j mod p² for j = r and j = r+p−1, where r ≥ 4. The
// multiplier c is in [2, p), and small: it takes tables of c entries.
//
// With f = ⌊ac/p⌋ and 0 < a < p, each is
//
//	Σ (ac)^(j−1)·f − p·(j−1)/2·Σ (ac)^(j−2)·f².
func Sums(team parallel.Team, p, r, c uint64) (sums [2]uint64) {
	square := word.NewModulus(p * p)
	byF := intervals(team, NewWalk(p, c), &square, r)
	for i, j := range exponents(p, r) {
		var linear, quadratic uint64
		for f, m := range byF {
			linear = square.Add(linear, square.Mul(uint64(f), m.powerSum(&square, j-1)))
			quadratic = square.Add(quadratic, square.Mul(uint64(f*f), m.low))
		}
		correction := square.Mul(square.Mul(j-1, p*((p+1)/2)), quadratic)
		sums[i] = square.Mul(square.Pow(c, j-2), square.Sub(square.Mul(c, linear), correction))
	}
	return sums
}
