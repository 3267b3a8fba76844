package multiprime

import (
	"math"
	"math/bits"

	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/word"
	"github.com/kummer/kummer/modarith"
)

// Cheapest returns the basis for transforms of length 2^log, on the active back
// end, whose primes multiply to more than 2^size, for size ≤ 160.
func Cheapest(log int, size float64, signed bool) *Basis {
	backend, cost := kernel.Active(), math.Inf(1)
	var best []uint64
	for _, limit := range Limits(backend) {
		primes := NewFamily(limit, log, 1).Enough(size)
		if c := float64(len(primes)) * ButterflyCost(backend, limit-1); primes != nil && c < cost {
			best, cost = primes, c
		}
	}
	return NewBasis(best, log, signed)
}

type reducerKey struct {
	modulus       uint64
	log, termsLog int
	signed        bool
	backend       kernel.Backend
}

var reducers cache[reducerKey, *Reducer]

// ForProduct returns the reducer for sums of so many products of residues, by
// transforms of length 2^log. A prime modulus that has such transforms is its
// own basis.
func ForProduct(modulus uint64, log, terms int, signed bool) *Reducer {
	key := reducerKey{modulus, log, word.CeilLog2(terms), signed, kernel.Active()}
	return reducers.get(key, 64, func() *Reducer {
		if bits.TrailingZeros64(modulus-1) >= log && modulus < kernel.WordLimit && modarith.IsPrime(modulus) {
			return NewBasis([]uint64{modulus}, log, false).Reducer(modulus)
		}
		size := float64(key.termsLog) + 2*math.Log2(float64(modulus-1))
		if signed {
			size++
		}
		return Cheapest(log, size, signed).Reducer(modulus)
	})
}
