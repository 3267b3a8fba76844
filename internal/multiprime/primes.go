// Package multiprime finds the primes modulo which integer products are
// computed, keeps their tables, and puts the residues together again.
package multiprime

import (
	"math"
	"math/bits"
	"sync"

	"github.com/kummer/kummer/internal/fft"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/modarith"
)

// MaxPrimes is the most primes that any product needs: 2³⁰ terms of 128 bits,
// and a sign.
const MaxPrimes = 4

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

// A Family is the largest primes below Limit that are 1 modulo Step.
type Family struct{ Limit, Step uint64 }

// NewFamily returns primes with roots of unity of orders 2^log and order. It
// asks for more than that where there is room, so that few families serve all.
func NewFamily(limit uint64, log int, order uint64) Family {
	twos := bits.TrailingZeros64(order)
	log, order = max(log, twos), order>>twos
	const common = 9 * 5 * 7 * 11 * 13
	switch {
	case order == 1:
		log = max(log, 34)
	case common%order == 0 && log <= 22:
		order, log = common, 22
	case order < 1<<16:
		log = max(log, 22)
	}
	return Family{limit, order << log}
}

var families cache[Family, []uint64]

// Primes returns up to MaxPrimes members of the family, in descending order.
// The caller must not change them.
func (f Family) Primes() []uint64 {
	return families.get(f, 1024, func() (primes []uint64) {
		for q, err := modarith.PrimeBelow(f.Limit, f.Step); err == nil && q > f.Limit/4; q, err = modarith.PrimeBelow(q, f.Step) {
			if primes = append(primes, q); len(primes) == MaxPrimes {
				break
			}
		}
		return primes
	})
}

// Enough returns the fewest primes of the family whose product exceeds
// 2^size, or nil if there are too few.
func (f Family) Enough(size float64) []uint64 {
	primes := f.Primes()
	size += 1e-9 // far more than the rounding of these logarithms
	for i, q := range primes {
		if size -= math.Log2(float64(q)); size < 0 {
			return primes[: i+1 : i+1]
		}
	}
	return nil
}

// Limits returns the sizes of prime that are worth trying on a back end.
func Limits(b kernel.Backend) []uint64 {
	switch {
	case b < kernel.AVX2:
		return []uint64{kernel.WordLimit}
	case b == kernel.IFMA:
		return []uint64{kernel.RoomyLimit, kernel.VectorLimit, kernel.WordLimit}
	}
	return []uint64{kernel.VectorLimit, kernel.WordLimit}
}

// ButterflyCost estimates the nanoseconds of one butterfly modulo q.
func ButterflyCost(b kernel.Backend, q uint64) float64 {
	if b == kernel.IFMA && q < kernel.RoomyLimit {
		return 0.19
	}
	return [...]float64{kernel.Portable: 2.2, kernel.Scalar: 1.5, kernel.AVX2: 0.34, kernel.AVX512: 0.47, kernel.IFMA: 0.23}[b.For(q)]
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
		g, err := modarith.PrimitiveRoot(q)
		if err != nil {
			panic(err)
		}
		most := min(bits.TrailingZeros64(q-1), 40)
		if key.small {
			most = min(most, smallLog)
		}
		f := key.backend.NewField(q, q)
		return &Prime{fft.New(f, f.Pow(g, (q-1)>>most), most), g}
	})
}
