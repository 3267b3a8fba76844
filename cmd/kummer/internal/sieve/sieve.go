// Package sieve lists the odd primes of a range below 2³², and factors p−1 for
// all of them at once.
package sieve

import (
	"fmt"
	"iter"
	"sync"
)

// Limit is the end of the widest range.
const Limit = 1 << 32

// A Range is the integers from From up to, and not including, To ≤ [Limit].
type Range struct{ From, To uint64 }

// String returns the range as "[From, To)".
func (r Range) String() string { return fmt.Sprintf("[%d, %d)", r.From, r.To) }

// Empty reports whether the range has no integer in it.
func (r Range) Empty() bool { return r.From >= r.To }

// Has reports whether p is in the range.
func (r Range) Has(p uint32) bool { return r.From <= uint64(p) && uint64(p) < r.To }

// Covers reports whether s lies within r.
func (r Range) Covers(s Range) bool { return r.From <= s.From && s.To <= r.To }

// Intersect returns what r and s have in common, which may be empty.
func (r Range) Intersect(s Range) Range { return Range{max(r.From, s.From), min(r.To, s.To)} }

// Hull returns the least range that covers r and s.
func (r Range) Hull(s Range) Range {
	if r.Empty() {
		return s
	} else if s.Empty() {
		return r
	}
	return Range{min(r.From, s.From), max(r.To, s.To)}
}

// segment is the width sieved at a time, with a byte for each odd number.
const segment = 1 << 18

// sievingPrimes returns the odd primes below 2¹⁶.
var sievingPrimes = sync.OnceValue(func() []uint32 {
	var primes []uint32
	composite := make([]bool, 1<<16)
	for n := uint32(3); n < 1<<16; n += 2 {
		if !composite[n] {
			primes = append(primes, n)
			for multiple := n * n; multiple < 1<<16; multiple += 2 * n {
				composite[multiple] = true
			}
		}
	}
	return primes
})

// Primes yields the odd primes of the range in ascending order.
func (r Range) Primes() iter.Seq[uint32] {
	return func(yield func(uint32) bool) {
		var composite []bool // entry i stands for first + 2i
		for first := max(r.From, 3) | 1; first < r.To; first += segment {
			end := min(first+segment, r.To)
			composite = append(composite[:0], make([]bool, (end-first+1)/2)...)
			for _, l := range sievingPrimes() {
				square := uint64(l) * uint64(l)
				if square >= end {
					break
				}
				// first + 2i ≡ 0 (mod l) exactly when i ≡ (l−1)/2 − (first−1)/2.
				i := int((l/2 + l - uint32(first/2)%l) % l)
				if square >= first {
					i = int(square-first) / 2
				}
				for ; i < len(composite); i += int(l) {
					composite[i] = true
				}
			}
			for i, c := range composite {
				if !c && !yield(uint32(first)+2*uint32(i)) {
					return
				}
			}
		}
	}
}
