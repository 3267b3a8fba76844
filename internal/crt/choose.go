// Package crt chooses the primes q for a product, and puts its residues together again. Both operands are
// lifted to the integers and multiplied modulo primes that have the roots of unity for a transform:
//
//	W = CRT(U·V mod q₁, U·V mod q₂, …) mod p,  if every coefficient of W lies in an interval shorter than q₁·q₂⋯.
//
// That is the last step of each of sections 3 to 6 of the paper. choose.go has the bounds, candidates.go the
// primes for one product, primes.go finds primes and keeps their tables, and basis.go and explicit.go are the ways back.
package crt

import (
	"math"

	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/kernel"
)

// A Policy says which choices of primes are allowed.
type Policy int

// The policies. Only tests use the last three.
const (
	AnyProof   Policy = iota // the worst-case bound, or the random lift where it spares a prime
	WorstCase                // the worst-case bound alone
	RandomLift               // one 50-bit prime, V lifted at random, wherever that is proved
	WordPrimes               // 62-bit primes
	ManyPrimes               // at least two 50-bit primes
)

// ForcesPrimes reports whether the policy rules out a convolution from the definition.
func (p Policy) ForcesPrimes() bool { return p != AnyProof && p != WorstCase }

// A Demand is what the primes of a product must do.
type Demand struct {
	// The primes need roots of unity of the orders 2^Log and ShortOrder. The second is
	// for the short axes, which can then stay cyclic.
	Log        int
	ShortOrder uint64
	// A coefficient is a sum of Terms products. Each is a value of U, of size at
	// most LargestU, times one of V, of size at most LargestV.
	Terms, LargestU, LargestV float64
	// Signed says that a coefficient is recovered around 0, and not from 0 up.
	Signed bool
	// Liftable says that V is residues modulo 2·LargestV, which may be lifted at random.
	Liftable bool
}

// spanLog returns the log of the length of an interval that holds every coefficient.
func (d Demand) spanLog() float64 {
	span := d.Terms * d.LargestU * d.LargestV
	if d.Signed {
		span *= 2
	}
	return math.Log2(span)
}

// A Choice is primes that meet a demand.
type Choice struct {
	Primes []uint64
	// Random says that the primes suffice only if V is lifted at random.
	Random bool
}

// primeLimits returns the sizes of prime that are worth trying on a back end.
func primeLimits(b kernel.Backend) []uint64 {
	switch {
	case !b.HasVectors():
		return []uint64{kernel.WordLimit}
	case b == kernel.IFMA:
		return []uint64{kernel.Limit48, kernel.VectorLimit, kernel.Limit60, kernel.WordLimit}
	}
	return []uint64{kernel.VectorLimit, kernel.WordLimit}
}

// Choices returns the fewest primes of each size that the policy allows on a back end.
func (d Demand) Choices(policy Policy, backend kernel.Backend) (choices []Choice) {
	limits, spanLog := primeLimits(backend), d.spanLog()
	switch policy {
	case WordPrimes:
		limits = []uint64{kernel.WordLimit}
	case ManyPrimes:
		limits = []uint64{kernel.VectorLimit}
		spanLog = max(spanLog, math.Log2(kernel.VectorLimit))
	case RandomLift:
		limits = []uint64{kernel.VectorLimit}
	}
	enough := func(limit uint64) []uint64 { return newFamily(limit, d.Log, d.ShortOrder).enough(spanLog) }
	for _, limit := range limits {
		primes := enough(limit)
		if primes == nil {
			continue
		}
		wanted := policy == RandomLift || policy == AnyProof && len(primes) > 1
		if wanted && d.Liftable && randomLiftSuffices(float64(primes[0]), 2*d.LargestV, d.Terms, d.LargestU) {
			choices = append(choices, Choice{primes[:1:1], true})
		} else {
			choices = append(choices, Choice{primes, false})
		}
	}
	return choices
}

// randomLiftSuffices reports whether Hoeffding's inequality keeps all the
// coefficients for one p, fewer than 2³³, inside (−q/2, q/2) except with
// probability 2⁻¹⁰⁰. docs/algorithms.md has the proof.
func randomLiftSuffices(q, p, terms, largestU float64) bool {
	margin := q/2*(1-spareShare) - terms*largestU*p/(1<<16)
	exponent := 2 * margin * margin / (p * p * terms * largestU * largestU)
	return margin > 0 && exponent > (100+33+1)*math.Ln2
}

// Cheapest returns the primes on 64-bit words whose transforms take the least time on the active back end,
// under the worst-case bound. The span must be at most 2¹⁶⁰.
func (d Demand) Cheapest() []uint64 { return Cheapest(d.candidates(false)).Primes }

// ChunkPrimes is the number of primes in a product of big integers. Three hold the sums of products of whole words, or nearly.
const ChunkPrimes = 3

// ForChunks returns the cheapest size of chunk to cut big integers into, and the primes for their product,
// if the shorter has at most the given number of 64-bit words.
func ForChunks(words float64, backend kernel.Backend) (bestBits int, bestPrimes []uint64) {
	least := math.Inf(1)
	for _, limit := range primeLimits(backend) {
		chunkBits, primes := 65, []uint64(nil)
		for len(primes) != ChunkPrimes {
			chunkBits--
			largest := math.Ldexp(1, chunkBits)
			d := Demand{Terms: math.Ceil(words * 64 / float64(chunkBits)), LargestU: largest, LargestV: largest}
			primes = newFamily(limit, 0, 1).enough(d.spanLog())
		}
		nanos := cost.ButterflyNanos(backend.SetFor(64, primes[0])) / float64(chunkBits)
		if chunkBits < 64 {
			nanos *= cost.RegroupOverhead
		}
		if nanos < least {
			bestBits, bestPrimes, least = chunkBits, primes, nanos
		}
	}
	return bestBits, bestPrimes
}
