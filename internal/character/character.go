// Package character is the quadratic characters χ = (d/·), and the sums that give their Bernoulli numbers modulo an odd prime p.
// With the conductor f = |d| prime to p, and an r ≥ 1 of the parity of χ,
//
//	(1 − χ(p)·p^(r−1))·B_{r,χ}/r ≡ Σ x^(r−1)·g(x) over 0 < x < p,   g(x) = (1/f)·Σ k·χ(x + k·p) over 0 ≤ k < f.
//
// As g(x + p) − g(x) = χ(x), g is a constant plus χ(p)·S(x/p mod f), where S(t) = χ(0) + … + χ(t−1). For an even χ the
// constant is 0. For an odd one it shows only in r ≡ 1 modulo p−1.
package character

import (
	"errors"
	"fmt"
	"slices"

	"github.com/kummer/kummer/internal/word"
)

// Limit bounds the conductor.
const Limit = 1 << 20

// ErrDiscriminant is a d that has no character here, or none modulo p.
var ErrDiscriminant = errors.New("bad discriminant")

// A Character is immutable.
type Character struct {
	D, F int
	// Sums has S(t) − Least for each t below F, from 0 to Span. By the inequality of Pólya and Vinogradov, Span < √F·ln F < 2¹⁴.
	Sums        []uint16
	Least, Span int
	moment      int64 // Σ k·χ(k) over k < F
}

// New returns the character of a fundamental discriminant. The error wraps [ErrDiscriminant].
func New(d int) (*Character, error) {
	if d <= -Limit || d >= Limit || d == 0 || d == 1 {
		return nil, fmt.Errorf("%w: d = %d must be other than 0 and 1, and below 2^20 in size", ErrDiscriminant, d)
	}
	if d&3 != 1 && d&15 != 8 && d&15 != 12 {
		return nil, fmt.Errorf("%w: %d is not fundamental: it must be 1 modulo 4, or 8 or 12 modulo 16", ErrDiscriminant, d)
	}
	c := &Character{D: d, F: max(d, -d)}
	// χ is the product of the Legendre symbols of the odd primes in d, and of the character of what is left.
	values, rest := slices.Repeat([]int8{1}, c.F), d
	for _, factor := range word.Factor(uint64(c.F)) {
		switch l := int(factor.Prime); {
		case l == 2:
		case factor.Exp > 1:
			return nil, fmt.Errorf("%w: %d is not fundamental: %d^2 divides it", ErrDiscriminant, d, l)
		default:
			multiply(values, legendre(l))
			rest /= l * (2 - l%4)
		}
	}
	multiply(values, map[int][]int8{1: {1}, -4: {0, 1, 0, -1}, 8: {0, 1, 0, -1, 0, -1, 0, 1}, -8: {0, 1, 0, 1, 0, -1, 0, -1}}[rest])

	sum, most := 0, 0
	c.Sums = make([]uint16, c.F)
	for t, v := range values {
		c.Sums[t], c.Least, most = uint16(sum), min(c.Least, sum), max(most, sum)
		sum, c.moment = sum+int(v), c.moment+int64(t)*int64(v)
	}
	for t := range c.Sums {
		c.Sums[t] -= uint16(c.Least)
	}
	c.Span = most - c.Least
	return c, nil
}

// legendre returns the symbols modulo an odd prime.
func legendre(l int) []int8 {
	symbols := slices.Repeat([]int8{-1}, l)
	for x, square := 1, 0; 2*x < l; x++ {
		if square += 2*x - 1; square >= l {
			square -= l
		}
		symbols[square] = 1
	}
	symbols[0] = 0
	return symbols
}

func multiply(values, period []int8) {
	for run := range slices.Chunk(values, len(period)) {
		for i, v := range period {
			run[i] *= v
		}
	}
}

// IsOdd reports whether χ(−1) = −1.
func (c *Character) IsOdd() bool { return c.D < 0 }

// At returns χ(t), for 0 ≤ t < F.
func (c *Character) At(t int) int {
	if t == c.F-1 {
		return int(c.Sums[0]) - int(c.Sums[t])
	}
	return int(c.Sums[t+1]) - int(c.Sums[t])
}

// Check returns an error that wraps [ErrDiscriminant] if p divides d. The other methods take only a p that does not.
func (c *Character) Check(p uint32) error {
	if uint32(c.F)%p == 0 {
		return fmt.Errorf("%w: p = %d divides d = %d", ErrDiscriminant, p, c.D)
	}
	return nil
}

func residue(p *word.Modulus, x int64) uint64 {
	if x < 0 {
		return p.Neg(p.Reduce(uint64(-x)))
	}
	return p.Reduce(uint64(x))
}

// Inputs returns the constants with which scale·Sums[x·overP mod F] + offset is 2·g(x) modulo p. For an odd χ that is up to a
// constant, which centres the values: as integers they are −Span, −Span+2, …, Span.
func (c *Character) Inputs(p *word.Modulus) (overP, scale, offset uint64) {
	f := word.NewModulus(uint64(c.F))
	sign := int64(c.At(int(f.Reduce(p.Q))))
	return f.Inv(p.Q), residue(p, 2*sign), residue(p, -sign*int64(c.Span))
}

// First returns B_{1,χ} mod p.
func (c *Character) First(p *word.Modulus) uint64 {
	return p.Mul(residue(p, c.moment), p.Inv(uint64(c.F)))
}

// Checksum returns Σ B_{r,χ}/(−F)^r mod p over 0 < r < p−1. That is −Σ χ(a)/a over the a up to F that p does not divide.
func (c *Character) Checksum(p *word.Modulus) uint64 {
	// Both parts of the fraction lose the same factor in each of Montgomery's reductions.
	numerator, denominator, pInv := uint64(0), uint64(1), word.InvPow2(p.Q)
	for a, multiple := 1, p.Q; a < c.F; a++ {
		if sign := c.At(a); uint64(a) == multiple {
			multiple += p.Q
		} else if sign != 0 {
			numerator = word.MulMontgomery(numerator*uint64(a)+p.Q-uint64(sign)*denominator, 1, p.Q, pInv)
			denominator = word.MulMontgomery(denominator, uint64(a), p.Q, pInv)
		}
	}
	return p.Mul(numerator, p.Inv(denominator))
}
