package crt

import (
	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/fft"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/word"
)

// This file is the way back by a [kernel.ExplicitCRT].

func hasExplicit(primes []uint64, modulus uint64) bool {
	return cost.Tuned().ExplicitCRT && kernel.HasExplicitCRT(primes, modulus)
}

// explicitFactors returns the inverse, modulo each prime, of the product of the others.
func explicitFactors(primes []uint64) (factors [maxPrimes]uint64) {
	for i, q := range primes {
		m, others := word.NewModulus(q), uint64(1)
		for k, other := range primes {
			if k != i {
				others = m.Mul(others, m.Reduce(other))
			}
		}
		factors[i] = m.Inv(others)
	}
	return factors
}

// NewExplicitPart loads prime i alone, for lengths up to 2^log, with the factor that the explicit CRT of all the primes needs.
func NewExplicitPart[T kernel.Word](primes []uint64, i, log int) *Basis[T] {
	return &Basis[T]{Primes: []*fft.Prime[T]{Load[T](primes[i], log)}, Factors: [maxPrimes]uint64{explicitFactors(primes)[i]}}
}
