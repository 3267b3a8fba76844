package sieve

import (
	"iter"
	"math/bits"
	"slices"

	"github.com/kummer/kummer/internal/word"
)

// divisors are the odd sieving primes that divide one (p−1)/2. The product of
// the first nine odd primes is above 2³¹.
type divisors struct {
	count  uint8
	primes [8]uint16
}

// Factored yields each odd prime p of the range, ascending, with the ascending
// factorisation of (p−1)/2. Each factorisation is overwritten by the next.
func (r Range) Factored() iter.Seq2[uint32, []word.PrimePower] {
	return func(yield func(uint32, []word.PrimePower) bool) {
		var (
			primes  []uint32
			found   []divisors
			factors []word.PrimePower
			place   = make([]uint16, segment/2+1) // 1 + the position in primes of 2(low+i) + 1, or 0
		)
		for from := r.From; from < r.To; from += segment {
			primes = slices.AppendSeq(primes[:0], Range{from, min(from+segment, r.To)}.Primes())
			if len(primes) == 0 {
				continue
			}
			low, high := primes[0]/2, primes[len(primes)-1]/2
			clear(place)
			for k, p := range primes {
				place[p/2-low] = uint16(k + 1)
			}
			found = append(found[:0], make([]divisors, len(primes))...)
			for _, l := range sievingPrimes() {
				if l*l > high {
					break
				}
				for i := (l - low%l) % l; i <= high-low; i += l {
					if k := place[i]; k != 0 {
						d := &found[k-1]
						d.primes[d.count] = uint16(l)
						d.count++
					}
				}
			}
			for k, p := range primes {
				factors = found[k].factor(factors[:0], p/2)
				if !yield(p, factors) {
					return
				}
			}
		}
	}
}

// factor appends the factorisation of half. What the divisors leave is 1 or a prime.
func (d *divisors) factor(dst []word.PrimePower, half uint32) []word.PrimePower {
	if twos := bits.TrailingZeros32(half); twos > 0 {
		dst = append(dst, word.PrimePower{Prime: 2, Exp: twos})
		half >>= twos
	}
	for _, l := range d.primes[:d.count] {
		power := word.PrimePower{Prime: uint64(l)}
		for ; half%uint32(l) == 0; half /= uint32(l) {
			power.Exp++
		}
		dst = append(dst, power)
	}
	if half > 1 {
		dst = append(dst, word.PrimePower{Prime: uint64(half), Exp: 1})
	}
	return dst
}
