package planner

import (
	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/rader"
	"github.com/kummer/kummer/internal/word"
)

// MaxShortRadix is the largest prime in a short axis. A radix costs its size for each value, and makes the primes q rarer.
const MaxShortRadix = 61

// Rough returns the factors of the paper's n, given the factors of (p−1)/2.
func Rough(half []word.PrimePower) []word.PrimePower {
	for len(half) > 0 && half[0].Prime <= 7 {
		half = half[1:]
	}
	return half
}

// movable returns how many factors of n, from the smallest up, may go to the vertical DFTs. The last always stays.
func movable(n []word.PrimePower) (count int) {
	for count < len(n)-1 && n[count].Prime <= cost.LargestRadix {
		count++
	}
	return count
}

// sharedPrime returns the largest prime that is in a short axis whatever goes to the vertical DFTs.
func sharedPrime(n []word.PrimePower) uint64 { return rader.SharedPrime(n[movable(n):]) }

// UsesRader reports whether a prime is planned for Rader's algorithm when memory
// is plentiful. half is the factorisation of (p−1)/2, and n must be above 1.
//
// Rader's algorithm needs half the bits, so it is the cheaper wherever it is possible. UsesRader only asks
// whether it is, and is far quicker than [Choose].
func UsesRader(half []word.PrimePower) bool {
	return sharedPrime(Rough(half)) <= MaxShortRadix
}
