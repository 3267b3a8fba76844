package planner

import (
	"github.com/kummer/kummer/internal/dft"
	"github.com/kummer/kummer/modarith"
)

const (
	// MaxShortRadix is the largest prime allowed in a short axis. A radix costs
	// its size for each value, and makes the primes q rarer.
	MaxShortRadix = 13
	// maxVerticalRadix is the largest prime that may move from n into the vertical DFTs.
	maxVerticalRadix = 61
)

// Rough returns the factors of the paper's n among those of (p−1)/2.
func Rough(half []modarith.PrimePower) []modarith.PrimePower {
	for len(half) > 0 && half[0].Prime <= 7 {
		half = half[1:]
	}
	return half
}

// movable returns how many of the factors of n, from the smallest up, may move
// into the vertical DFTs. The last always stays.
func movable(n []modarith.PrimePower) (count int) {
	for count < len(n)-1 && n[count].Prime <= maxVerticalRadix {
		count++
	}
	return count
}

// sharedPrime returns the largest prime that no move takes out of the short axes.
func sharedPrime(n []modarith.PrimePower) uint64 { return dft.SharedPrime(n[movable(n):]) }

// UsesRader reports whether a prime is planned for Rader's algorithm when memory
// is plentiful. half is the factorisation of (p−1)/2, and n must be above 1.
//
// Where Rader's algorithm is possible it is the cheaper, as it needs half the
// bits, so this is far quicker than [Choose].
func UsesRader(half []modarith.PrimePower) bool {
	return sharedPrime(Rough(half)) <= MaxShortRadix
}
