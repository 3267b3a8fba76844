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

// A Mixed is a basis of one prime on 32-bit words and one on 64-bit words. Each has a [Basis] of its own for its
// transforms, with the factor that CRT needs.
type Mixed struct {
	Small *Basis[uint32]
	Large *Basis[uint64]
	CRT   *kernel.ExplicitCRT
}

// NewMixed loads the two primes of a mixed [Candidate], for lengths up to 2^log.
func NewMixed(primes []uint64, log int, signed bool, modulus uint64) *Mixed {
	factors := explicitFactors(primes)
	return &Mixed{
		Small: &Basis[uint32]{Primes: []*fft.Prime[uint32]{Load[uint32](primes[0], log)}, Factors: [maxPrimes]uint64{factors[0]}},
		Large: &Basis[uint64]{Primes: []*fft.Prime[uint64]{Load[uint64](primes[1], log)}, Factors: [maxPrimes]uint64{factors[1]}},
		CRT:   kernel.NewExplicitCRT(kernel.Active(), primes, modulus, signed),
	}
}
