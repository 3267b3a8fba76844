package modarith

import (
	"fmt"

	"github.com/kummer/kummer/internal/word"
)

// IsPrime reports whether n is prime. It is deterministic and right for every n.
func IsPrime(n uint64) bool { return word.IsPrime(n) }

// PrimeBelow returns the largest prime q < limit with q ≡ 1 (mod step). Pass a
// result as the next limit to list such primes in descending order.
//
// The error wraps [ErrRange] if step is 0 or there is no such prime.
func PrimeBelow(limit, step uint64) (uint64, error) {
	if q := word.PrimeBelow(limit, step); q != 0 {
		return q, nil
	}
	return 0, fmt.Errorf("limit %d is %w: no prime below it is 1 modulo %d", limit, ErrRange, step)
}

// PrimePower is one factor, Prime^Exp, of an integer.
type PrimePower struct {
	Prime uint64
	Exp   int
}

// Value returns Prime^Exp, modulo 2⁶⁴.
func (f PrimePower) Value() uint64 { return word.PrimePower(f).Value() }

// Factor returns the prime factors of n in ascending order: none for 0 and 1.
// The hardest n, a product of two 32-bit primes, takes milliseconds.
func Factor(n uint64) (factors []PrimePower) {
	for _, f := range word.Factor(n) {
		factors = append(factors, PrimePower(f))
	}
	return factors
}
