package crt

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/fft"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/word"
)

// A Candidate is primes that hold every coefficient of a product, under the worst-case bound.
type Candidate struct {
	Primes []uint64
	// On32 is how many of the primes, from the first on, are transformed on 32-bit words: none, all, or one.
	On32 int
	// ButterflyNanos is the time of one butterfly modulo each prime, in all.
	ButterflyNanos float64
	// Own says that the only prime is the modulus, which needs no conversions.
	Own bool
}

func newCandidate(primes []uint64, on32 int, own bool) Candidate {
	c := Candidate{Primes: primes, On32: on32, Own: own}
	c.ButterflyNanos = float64(on32)*cost.WordButterflyNanos(32, primes[0]) +
		float64(len(primes)-on32)*cost.WordButterflyNanos(64, primes[len(primes)-1])
	return c
}

// Cheapest returns the first of the candidates that are estimated to be fastest.
func Cheapest(candidates []Candidate) Candidate {
	price := func(c Candidate) float64 {
		switch {
		case c.Own:
			return c.ButterflyNanos
		case c.On32 == len(c.Primes):
			return cost.Tuned().SmallPrimesOverhead * cost.CRTOverhead * c.ButterflyNanos
		}
		return cost.CRTOverhead * c.ButterflyNanos
	}
	return slices.MinFunc(candidates, func(a, b Candidate) int { return cmp.Compare(price(a), price(b)) })
}

// Candidates returns the choices of primes for sums of up to 2^termsLog products of residues, by transforms of length 2^log
// on the active back end. A negacyclic product has signed sums, and needs roots of twice the order. The modulus is 0 for 2⁶⁴.
// If it is a prime with the roots, it is a candidate by itself.
func Candidates(modulus uint64, log, termsLog int, negacyclic bool) (candidates []Candidate) {
	allows32 := kernel.HasField(32, modulus) && log >= fft.MinLog[uint32]()
	if negacyclic {
		log++
	}
	if bits.TrailingZeros64(modulus-1) >= log && word.IsPrime(modulus) {
		candidates = append(candidates, newCandidate([]uint64{modulus}, 0, true))
		if allows32 {
			candidates = append(candidates, newCandidate([]uint64{modulus}, 1, true))
		}
	}
	largest := float64(modulus - 1)
	d := Demand{Log: log, ShortOrder: 1, Terms: math.Ldexp(1, termsLog), LargestU: largest, LargestV: largest, Signed: negacyclic}
	candidates = append(candidates, d.candidates(allows32)...)
	if primes := d.mixedPrimes(); allows32 && primes != nil && hasExplicit(primes, modulus) {
		candidates = append(candidates, newCandidate(primes, 1, false))
	}
	return candidates
}

// HoldsWords reports whether the primes also hold sums of 2^termsLog products of any 64-bit words.
func (c Candidate) HoldsWords(termsLog int, signed bool) bool {
	spanLog := Demand{Terms: math.Ldexp(1, termsLog), LargestU: 1 << 64, LargestV: 1 << 64, Signed: signed}.spanLog()
	return fewest(c.Primes, spanLog) != nil
}

func (d Demand) candidates(allows32 bool) (candidates []Candidate) {
	for _, c := range d.Choices(WorstCase, kernel.Active()) {
		candidates = append(candidates, newCandidate(c.Primes, 0, false))
	}
	if !allows32 {
		return candidates
	}
	if small := newFamily(kernel.Limit30, d.Log, d.ShortOrder).enough(d.spanLog()); small != nil {
		candidates = append(candidates, newCandidate(small, len(small), false))
	}
	return candidates
}

// mixedPrimes returns one prime for 32-bit words and one of 50 bits, or nil if no such two are enough.
// They buy 8 to 14% modulo 10⁹+7, over three of 30 bits.
func (d Demand) mixedPrimes() []uint64 {
	large := newFamily(kernel.VectorLimit, d.Log, d.ShortOrder).enough(0)
	for _, limit := range []uint64{kernel.Limit30, kernel.Limit31} {
		primes := slices.Concat(newFamily(limit, d.Log, d.ShortOrder).enough(0), large)
		if len(primes) == 2 && fewest(primes, d.spanLog()) != nil {
			return primes
		}
	}
	return nil
}
