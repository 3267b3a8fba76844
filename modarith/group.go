package modarith

import (
	"fmt"
	"math/bits"

	"github.com/kummer/kummer/internal/word"
)

// Order returns the least k ≥ 1 with a^k ≡ 1 (mod n), for any a and any n ≥ 1.
//
// The error wraps [ErrRange] if n is 0, and [ErrNotInvertible] if a and n have
// a common factor.
func Order(a, n uint64) (uint64, error) {
	if n == 0 {
		return 0, fmt.Errorf("modulus 0 is %w", ErrRange)
	}
	if word.GCD(a, n) != 1 {
		return 0, notInvertible(a, n)
	}
	return word.Order(a, n), nil
}

// PrimitiveRoot returns the least generator of (Z/qZ)^× for a prime q.
// The error wraps [ErrNotPrime].
func PrimitiveRoot(q uint64) (uint64, error) {
	if err := word.CheckPrime(q); err != nil {
		return 0, err
	}
	return word.PrimitiveRoot(q), nil
}

// RootOfUnity returns g^((q−1)/n) for the least primitive root g of the prime
// q. It has order n, and is the default root of every transform in this module.
//
// The error wraps [ErrNotPrime], or [ErrRoot] if n does not divide q−1.
func RootOfUnity(n, q uint64) (uint64, error) {
	if err := word.CheckRoot(n, q); err != nil {
		return 0, err
	}
	return word.RootOfUnity(n, q), nil
}

// CRT returns the least x ≥ 0 with x ≡ residues[i] (mod moduli[i]) for all i.
// The residues need not be reduced.
//
// The error wraps [ErrLength] if the slices differ in length, [ErrRange] if a
// modulus is 0 or their product is 2⁶⁴ or more, and [ErrNotInvertible] if two
// moduli have a common factor.
func CRT(residues, moduli []uint64) (uint64, error) {
	if len(residues) != len(moduli) {
		return 0, fmt.Errorf("%w: %d residues for %d moduli", ErrLength, len(residues), len(moduli))
	}
	x, product := uint64(0), uint64(1)
	for i, q := range moduli {
		overflow, next := bits.Mul64(product, q)
		if overflow != 0 || q == 0 {
			return 0, fmt.Errorf("the product of the moduli is %w: it must be from 1 to 2^64-1", ErrRange)
		}
		if d := word.GCD(product, q); d != 1 {
			return 0, fmt.Errorf("modulus %d shares the factor %d with an earlier one, which is %w", q, d, ErrNotInvertible)
		}
		x = word.CRT(x, product, residues[i], q)
		product = next
	}
	return x, nil
}

func notInvertible(a, n uint64) error {
	return fmt.Errorf("%d is %w modulo %d: %d divides both", a, ErrNotInvertible, n, word.GCD(a, n))
}
