package poly

import (
	"cmp"
	"fmt"
)

// GCD returns the monic greatest common divisor of a and b. That of 0 and 0 is 0, and so is empty.
// For degree n it takes time n·log² n, as do [Ring.ExtendedGCD], [Ring.Resultant] and [Ring.MinimalPolynomial].
func (r *Ring) GCD(dst, a, b []uint64) ([]uint64, error) {
	results, err := r.gcd([3][]uint64{dst}, a, b, false)
	return results[0], err
}

// ExtendedGCD returns the result of [Ring.GCD], and cofactors with g = s·a + t·b. They are those of Euclid's algorithm:
// s has a lower degree than b/g and t than a/g, or else they are constants, of which s is 0 unless b is. None has leading zeros.
//
// g, s and t each follow the rules for dst. One that would overlap an earlier one is in a new slice.
func (r *Ring) ExtendedGCD(g, s, t, a, b []uint64) ([]uint64, []uint64, []uint64, error) {
	results, err := r.gcd([3][]uint64{g, s, t}, a, b, true)
	return results[0], results[1], results[2], err
}

func (r *Ring) gcd(dst [3][]uint64, a, b []uint64, wantsCofactors bool) ([3][]uint64, error) {
	a, b, err := r.checkBoth(a, b)
	if err != nil {
		return [3][]uint64{}, err
	}
	return r.engine.GCD(r.call, dst, a, b, wantsCofactors)
}

// Resultant returns the determinant of the Sylvester matrix of a and b, at their true degrees. That is lead(a)^deg(b) times
// the product of the values of b at the roots of a. It is 0 if either is 0, and 1 for two other constants.
func (r *Ring) Resultant(a, b []uint64) (uint64, error) {
	a, b, err := r.checkBoth(a, b)
	if err != nil {
		return 0, err
	}
	return r.engine.Resultant(r.call, a, b)
}

// MinimalPolynomial returns a monic c of the least degree d with Σ c[j]·sequence[i+j] = 0 for every i below len(sequence) − d.
// There is only one if the sequence has 2d terms or more. Every term counts, also a 0 at the end. If all are 0, c is 1.
func (r *Ring) MinimalPolynomial(dst, sequence []uint64) ([]uint64, error) {
	if err := r.check(len(sequence)); err != nil {
		return nil, err
	}
	return r.engine.MinimalPolynomial(r.call, dst, sequence)
}

// Roots returns the roots of a modulo q, once each, in ascending order. It makes no random choices.
//
// The error wraps [ErrZeroPolynomial] if a is 0 modulo q.
func (r *Ring) Roots(dst, a []uint64) ([]uint64, error) {
	a = r.trimZeros(a)
	if err := r.check(len(a)); err != nil || len(a) == 0 {
		return nil, cmp.Or(err, fmt.Errorf("%w: every number is a root of it modulo %d", ErrZeroPolynomial, r.mod.Q))
	}
	return r.engine.Roots(r.call, dst, a)
}
