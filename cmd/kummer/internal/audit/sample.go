package audit

import (
	"math/rand/v2"
	"slices"
)

// An Amount says how many primes to take, given the number stored.
type Amount func(stored uint64) uint64

// AllRanks is above the rank of every prime.
const AllRanks = 1 << 32

// Rank is a number that a seed gives to each prime, as if at random, and never
// the same to two. A sample is the primes of least rank. So a larger sample
// holds a smaller one, and the tasks of an array need only its highest rank.
func Rank(p uint32, seed uint64) uint64 {
	// A Feistel network on the halves of p.
	left, right := p>>16, p&0xffff
	for round := range uint64(4) {
		left, right = right, left^uint32(scramble(scramble(seed)+round<<16+uint64(right))>>48)
	}
	return uint64(left<<16 | right)
}

// scramble is the output function of SplitMix64.
func scramble(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// A Sample is an amount of the stored primes or, if Amount is nil, the primes of rank below RankBelow.
type Sample struct {
	Amount    Amount
	RankBelow uint64
}

// Bound returns the rank below which the sample lies, given the stored primes.
func (s Sample) Bound(stored []uint32, seed uint64) uint64 {
	if s.Amount == nil {
		return s.RankBelow
	}
	switch wanted := s.Amount(uint64(len(stored))); {
	case wanted == 0:
		return 0
	case wanted >= uint64(len(stored)):
		return AllRanks
	default:
		ranks := make([]uint32, len(stored))
		for i, p := range stored {
			ranks[i] = uint32(Rank(p, seed))
		}
		slices.Sort(ranks)
		return uint64(ranks[wanted])
	}
}

// drawInTurn returns a function that is asked once for each stored prime, in
// order, and takes each with the chance that leaves exactly the number wanted.
func drawInTurn(wanted, stored, seed uint64) func() bool {
	random := rand.New(rand.NewPCG(seed, 0))
	return func() bool {
		if stored == 0 {
			return false
		}
		chosen := random.Uint64N(stored) < wanted
		stored--
		if chosen {
			wanted--
		}
		return chosen
	}
}
