package crt

import (
	"math"
	"math/bits"

	"github.com/kummer/kummer/internal/cache"
	"github.com/kummer/kummer/internal/fft"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/word"
)

// maxPrimes is the most primes that any product needs: 2³⁰ terms of 128 bits,
// and a sign.
const maxPrimes = 4

// UsualAxes is a multiple of the odd part of every usual short axis. One family of primes serves them all.
const UsualAxes = 27 * 25 * 7 * 11 * 13

// spareShare of the range of the primes stays empty. That is far more than the rounding of the
// logarithms here, and than [kernel.ReduceRows] and [kernel.ExplicitCRT] need.
const spareShare = 1e-9

// A family is the largest primes below limit that are 1 modulo step.
type family struct{ limit, step uint64 }

// newFamily returns primes with roots of unity of orders 2^log and order. It
// asks for more than that where there is room, so that few families serve all.
func newFamily(limit uint64, log int, order uint64) family {
	twos := bits.TrailingZeros64(order)
	log, order = max(log, twos), order>>twos
	const (
		// longestLog serves every length with no short axis, and usualLog most with one.
		longestLog, usualLog = 34, 22
		// An order below rareFrom leaves primes enough.
		rareFrom = 1 << 16
	)
	switch {
	case limit <= kernel.Limit31:
		log = max(log, usualLog)
	case order == 1:
		log = max(log, longestLog)
	case UsualAxes%order == 0 && log <= usualLog:
		order, log = UsualAxes, usualLog
	case order < rareFrom:
		log = max(log, usualLog)
	}
	return family{limit, order << log}
}

var families cache.Cache[family, []uint64]

// primes returns up to maxPrimes members of the family, in descending order.
// The caller must not change them.
func (f family) primes() []uint64 {
	return families.Get(f, f.limit+f.step, 1024, func() (primes []uint64) {
		least := f.limit / 4 // below it, the next size of prime does as well
		for q := word.PrimeBelow(f.limit, f.step); q > least && len(primes) < maxPrimes; q = word.PrimeBelow(q, f.step) {
			primes = append(primes, q)
		}
		return primes
	})
}

// enough returns the fewest primes of the family whose product exceeds
// 2^spanLog, or nil if there are too few.
func (f family) enough(spanLog float64) []uint64 { return fewest(f.primes(), spanLog) }

// fewest returns the shortest start of the primes whose product exceeds 2^spanLog, or nil.
func fewest(primes []uint64, spanLog float64) []uint64 {
	spanLog += 2 * spareShare
	for i, q := range primes {
		spanLog -= math.Log2(float64(q))
		if spanLog < 0 {
			return primes[: i+1 : i+1]
		}
	}
	return nil
}

type tableKey struct {
	q     uint64
	set   kernel.Set
	small bool
}

const (
	cachedTables = 14
	// smallLog is the length up to which a prime gets small tables.
	smallLog = 10
)

var tables cache.Cache[tableKey, any]

// Load returns the tables for lengths up to 2^log modulo the odd prime q, on the
// active back end and with the default roots. 2^log must divide q−1.
func Load[T kernel.Word](q uint64, log int) *fft.Prime[T] {
	key := tableKey{q, kernel.Active().SetFor(kernel.Bits[T](), q), log <= smallLog}
	// One hint for all keeps the recent entries from holding many large tables.
	return tables.Get(key, 0, cachedTables, func() any {
		most := min(bits.TrailingZeros64(q-1), 40)
		if key.small {
			most = min(most, smallLog)
		}
		return fft.New(kernel.NewField[T](q), word.RootOfUnity(1<<most, q), most)
	}).(*fft.Prime[T])
}
