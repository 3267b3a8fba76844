package convolve

import (
	"math"
	"math/bits"
	"sync"

	"github.com/kummer/kummer/internal/fft"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/word"
)

// maxPrimes is the most primes that any product needs: 2³⁰ terms of 128 bits,
// and a sign.
const maxPrimes = 4

// cache is a small map that forgets an arbitrary entry when it is full.
type cache[K comparable, V any] struct {
	mu      sync.Mutex
	entries map[K]V
}

func (c *cache[K, V]) get(key K, capacity int, build func() V) V {
	c.mu.Lock()
	defer c.mu.Unlock()
	v, ok := c.entries[key]
	if ok {
		return v
	}
	if c.entries == nil {
		c.entries = map[K]V{}
	}
	for old := range c.entries {
		if len(c.entries) >= capacity {
			delete(c.entries, old)
		}
	}
	v = build()
	c.entries[key] = v
	return v
}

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
		// common has every short axis that is usual, and an order below rareFrom leaves primes enough.
		common, rareFrom = 9 * 5 * 7 * 11 * 13, 1 << 16
	)
	switch {
	case order == 1:
		log = max(log, longestLog)
	case common%order == 0 && log <= usualLog:
		order, log = common, usualLog
	case order < rareFrom:
		log = max(log, usualLog)
	}
	return family{limit, order << log}
}

var families cache[family, []uint64]

// primes returns up to maxPrimes members of the family, in descending order.
// The caller must not change them.
func (f family) primes() []uint64 {
	return families.get(f, 1024, func() (primes []uint64) {
		least := f.limit / 4 // below it, the next size of prime does as well
		for q := word.PrimeBelow(f.limit, f.step); q > least && len(primes) < maxPrimes; q = word.PrimeBelow(q, f.step) {
			primes = append(primes, q)
		}
		return primes
	})
}

// enough returns the fewest primes of the family whose product exceeds
// 2^spanLog, or nil if there are too few.
func (f family) enough(spanLog float64) []uint64 {
	primes := f.primes()
	spanLog += 1e-9 // far more than the rounding of these logarithms
	for i, q := range primes {
		spanLog -= math.Log2(float64(q))
		if spanLog < 0 {
			return primes[: i+1 : i+1]
		}
	}
	return nil
}

// A Prime is the tables for one prime, and its least primitive root.
type Prime struct {
	*fft.Prime
	generator uint64
}

// Root returns the root of unity of an order that divides Q−1. Those of the
// transforms are among them.
func (p *Prime) Root(order uint64) uint64 { return p.Pow(p.generator, (p.Q-1)/order) }

type tableKey struct {
	q       uint64
	backend kernel.Backend
	small   bool
}

const (
	cachedTables = 14
	// smallLog is the length up to which a prime gets small tables.
	smallLog = 10
)

var tables cache[tableKey, *Prime]

// Load returns the tables for lengths up to 2^log modulo the odd prime q, on the
// active back end. 2^log must divide q−1.
func Load(q uint64, log int) *Prime {
	key := tableKey{q, kernel.Active().For(q), log <= smallLog}
	return tables.get(key, cachedTables, func() *Prime {
		g := word.PrimitiveRoot(q)
		most := min(bits.TrailingZeros64(q-1), 40)
		if key.small {
			most = min(most, smallLog)
		}
		f := key.backend.NewField(q, q)
		return &Prime{fft.New(f, f.Pow(g, (q-1)>>most), most), g}
	})
}
