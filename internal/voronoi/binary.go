package voronoi

import (
	"math/bits"

	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/word"
)

// binarySegment is the number of units between two looks at the stop signal.
const binarySegment = 1 << 22

// signedSum returns Σ ±a^e mod p, with the plus sign where a > p/2, over the halves a of the units of a walk.
// For odd e, p−a has the same term as a, so a whole walk gives half the sum over all units. The walk's C is 1/2,
// because Montgomery reduction yields the words of a/p from last to first.
//
// The signs of a, 2a, 4a, … are the binary digits of a/p, and the terms are a^e
// times the powers of 2^e. So 64 terms cost one word of digits, one product for
// a^e, and the addition of a^e to the bucket of each byte of the word. The
// powers of 2^e come in once, at the end. The idea is from Harvey's bernmm.
func signedSum(team parallel.Team, walk Walk, mod *word.Modulus, e uint64) uint64 {
	p := mod.Q
	rootPower, halfPower := mod.Pow(walk.G, e), mod.Pow(walk.C, e)
	ratio := mod.Pow(halfPower, 64)
	step := wordStep{p: p, negInv: -word.InvPow2(p), ratio: ratio, ratioShoup: mod.Shoup(ratio)}

	const tableBytes = (8*256 + 64) * 8
	tables := Gather(walk, team, binarySegment, tableBytes, func() *byteBuckets { return new(byteBuckets) },
		func(b *byteBuckets, segment Segment) {
			a, power := segment.First(mod, walk.G, walk.C), segment.First(mod, rootPower, halfPower)
			for range segment.Orbits {
				b.addOrbit(step, a, power, segment.Length)
				a, power = mod.Mul(a, walk.G), mod.Mul(power, rootPower)
			}
		})

	// Bit k of the word of a is the sign of a/2^(k+1).
	var sum uint64
	for _, b := range tables {
		ones, all := b.bitSums()
		weight := halfPower
		for k := range ones {
			signed := mod.Sub(mod.Reduce(ones[k]), mod.Reduce(all[k]-ones[k]))
			sum = mod.Add(sum, mod.Mul(signed, weight))
			weight = mod.Mul(weight, halfPower)
		}
	}
	return sum
}

// A wordStep takes a to a/2⁶⁴ mod p, and a^e along with it.
type wordStep struct {
	p, negInv         uint64 // negInv is −1/p mod 2⁶⁴
	ratio, ratioShoup uint64 // 2^(−64e) mod p
}

// byteBuckets hold sums of a^e, each term below 2³³. There are fewer than 2²⁵
// whole words and 2²⁷ short ones, as an orbit has log₂(p−1) units or more, so
// no sum reaches 2⁶¹.
type byteBuckets struct {
	byValue  [8][256]uint64 // by the position and the value of a byte
	byLength [64]uint64     // the short last words of orbits, by their number of bits
}

// addOrbit adds the n units a/2, a/4, …, a/2^n, given power = a^e.
func (b *byteBuckets) addOrbit(step wordStep, a, power uint64, n int) {
	for range n / 64 {
		// digits·p + a = 2⁶⁴·a′, so digits = ⌊2⁶⁴·a′/p⌋ for the next a′.
		digits := a * step.negInv
		b.addWord(digits, power)
		a, _ = bits.Mul64(digits, step.p)
		a++ // the carry of adding a to the low word
		power = word.MulShoup(power, step.ratio, step.ratioShoup, step.p)
	}
	if rest := n % 64; rest != 0 {
		b.addWord(a*step.negInv&(1<<rest-1), power)
		b.byLength[rest] += power
	}
}

func (b *byteBuckets) addWord(digits, power uint64) {
	b.byValue[0][uint8(digits)] += power
	b.byValue[1][uint8(digits>>8)] += power
	b.byValue[2][uint8(digits>>16)] += power
	b.byValue[3][uint8(digits>>24)] += power
	b.byValue[4][uint8(digits>>32)] += power
	b.byValue[5][uint8(digits>>40)] += power
	b.byValue[6][uint8(digits>>48)] += power
	b.byValue[7][digits>>56] += power
}

// bitSums returns, for each bit, the sum over the words in which it is 1 and
// the sum over the words that are long enough to have it. It spoils the buckets.
func (b *byteBuckets) bitSums() (ones, all [64]uint64) {
	for i := range b.byValue {
		for bit := 7; bit >= 0; bit-- {
			clearBit, setBit := b.byValue[i][:1<<bit], b.byValue[i][1<<bit:2<<bit]
			var sum uint64
			for v, x := range setBit {
				sum += x
				clearBit[v] += x
			}
			ones[8*i+bit] = sum
		}
	}
	total := b.byValue[0][0]
	for k := range all {
		total -= b.byLength[k]
		all[k] = total
	}
	return ones, all
}
