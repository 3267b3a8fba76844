package convolve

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

// This file is where the primes q are chosen, for every caller. A caller says how
// large its operands are, in a demand. Of the choices that meet it, a product takes
// the cheapest, and [PlanCyclic] the one with the best layout.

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

// forcesPrimes reports whether the policy rules out a convolution from the definition.
func (p Policy) forcesPrimes() bool { return p != AnyProof && p != WorstCase }

// A demand is what the primes of a product must do.
type demand struct {
	// They need roots of unity of the orders 2^log and shortOrder. The second is
	// for the short axes, which can then stay cyclic.
	log        int
	shortOrder uint64
	// A coefficient is a sum of so many terms. Each is a value of U, of size at
	// most largestU, times one of V, of size at most largestV.
	terms, largestU, largestV float64
	// signed says that it is recovered around 0, and not from 0 up.
	signed bool
	// liftable says that V is residues modulo 2·largestV, which may be lifted at random.
	liftable bool
}

// spanLog returns the log of the length of an interval that holds every coefficient.
func (d demand) spanLog() float64 {
	span := d.terms * d.largestU * d.largestV
	if d.signed {
		span *= 2
	}
	return math.Log2(span)
}

// A choice is primes that meet a demand.
type choice struct {
	primes []uint64
	// random says that they do so only if V is lifted at random.
	random bool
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

// choices returns the fewest primes of each size that the policy allows on a back end.
func (d demand) choices(policy Policy, backend kernel.Backend) (choices []choice) {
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
	enough := func(limit uint64) []uint64 { return newFamily(limit, d.log, d.shortOrder).enough(spanLog) }
	for _, limit := range limits {
		primes := enough(limit)
		if primes == nil {
			continue
		}
		wanted := policy == RandomLift || policy == AnyProof && len(primes) > 1
		if wanted && d.liftable && randomLiftSuffices(float64(primes[0]), 2*d.largestV, d.terms, d.largestU) {
			choices = append(choices, choice{primes[:1:1], true})
		} else {
			choices = append(choices, choice{primes, false})
		}
	}
	return choices
}

// randomLiftSuffices reports whether Hoeffding's inequality keeps all the
// coefficients for one p, fewer than 2³³, inside (−q/2, q/2) except with
// probability 2⁻¹⁰⁰. docs/algorithms.md has the proof.
func randomLiftSuffices(q, p, terms, largestU float64) bool {
	margin := q/2*(1-edgeShare) - terms*largestU*p/(1<<16)
	exponent := 2 * margin * margin / (p * p * terms * largestU * largestU)
	return margin > 0 && exponent > (100+33+1)*math.Ln2
}

// cheapest returns the primes whose transforms take the least time on the active back end,
// under the worst-case bound, and the size of their words. Those may have 32 bits only if
// allowed. The span must be at most 2¹⁶⁰.
func (d demand) cheapest(allows32 bool) (primes []uint64, wordBits int) {
	nanos := func(primes []uint64, wordBits int) float64 {
		return float64(len(primes)) * cost.WordButterflyNanos(wordBits, primes[0])
	}
	choices := d.choices(WorstCase, kernel.Active())
	primes = slices.MinFunc(choices, func(a, b choice) int { return cmp.Compare(nanos(a.primes, 64), nanos(b.primes, 64)) }).primes
	if allows32 {
		small := newFamily(kernel.Limit30, d.log, d.shortOrder).enough(d.spanLog())
		if small != nil && nanos(small, 32) < nanos(primes, 64) {
			return small, 32
		}
	}
	return primes, 64
}

// A means is the primes of a product: one of its reducers is set.
type means struct {
	on32 *reducer[uint32]
	on64 *reducer[uint64]
	// butterflyNanos is the time of a butterfly modulo all of them.
	butterflyNanos float64
	primes         int
}

// reducerOf returns the reducer on words of type T, or nil.
func reducerOf[T kernel.Word](m *means) *reducer[T] {
	if kernel.Bits[T]() == 32 {
		return any(m.on32).(*reducer[T])
	}
	return any(m.on64).(*reducer[T])
}

type meansKey struct {
	modulusKey
	log, termsLog int
	signed        bool
}

var knownMeans cache[meansKey, *means]

// meansFor returns the means for sums of so many products of residues, by transforms
// of length 2^log, or if signed by negacyclic ones. A prime modulus that has the roots
// for those is its own basis, unless its kernels are so slow that several others beat it.
func meansFor(modulus uint64, log, terms int, signed bool) *means {
	key := meansKey{modulusKey{modulus, kernel.Active()}, log, word.CeilLog2(terms), signed}
	return knownMeans.get(key, modulus+uint64(log), cachedModuli, func() *means {
		allows32 := hasField[uint32](modulus) && log >= fft.MinLog[uint32]()
		if signed {
			log++
		}
		largest := float64(modulus - 1)
		d := demand{log: log, shortOrder: 1, terms: math.Ldexp(1, key.termsLog), largestU: largest, largestV: largest, signed: signed}
		primes, wordBits := d.cheapest(allows32)
		ownBits := 64
		if allows32 && cost.WordButterflyNanos(32, modulus) < cost.WordButterflyNanos(64, modulus) {
			ownBits = 32
		}
		othersNanos := cost.CRTOverhead * float64(len(primes)) * cost.WordButterflyNanos(wordBits, primes[0])
		if bits.TrailingZeros64(modulus-1) >= log && word.IsPrime(modulus) && cost.WordButterflyNanos(ownBits, modulus) <= othersNanos {
			primes, wordBits, signed = []uint64{modulus}, ownBits, false
		}
		m := &means{primes: len(primes), butterflyNanos: float64(len(primes)) * cost.WordButterflyNanos(wordBits, primes[0])}
		if wordBits == 32 {
			m.on32 = newBasis[uint32](primes, log, signed).reducer(modulus)
		} else {
			m.on64 = newBasis[uint64](primes, log, signed).reducer(modulus)
		}
		return m
	})
}

// chunkPrimes is the primes of a product of big integers. Three hold the sums of products of whole words, or nearly.
const chunkPrimes = 3

// chunking is how big integers are cut into the coefficients of polynomials, and the primes for their product.
type chunking struct {
	bits   int
	primes []uint64
}

// cheapestChunking returns the one for a shorter operand of so many words of 64 bits.
func cheapestChunking(words float64, backend kernel.Backend) (best chunking) {
	least := math.Inf(1)
	for _, limit := range primeLimits(backend) {
		c := chunking{bits: 65}
		for len(c.primes) != chunkPrimes {
			c.bits--
			largest := math.Ldexp(1, c.bits)
			d := demand{terms: math.Ceil(words * 64 / float64(c.bits)), largestU: largest, largestV: largest}
			c.primes = newFamily(limit, 0, 1).enough(d.spanLog())
		}
		nanos := cost.ButterflyNanos(backend.SetFor(64, c.primes[0])) / float64(c.bits)
		if c.bits < 64 {
			nanos *= cost.RegroupOverhead
		}
		if nanos < least {
			best, least = c, nanos
		}
	}
	return best
}
