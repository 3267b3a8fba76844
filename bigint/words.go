package bigint

import (
	"math/big"
	"math/bits"
)

// This file is natural numbers as words. B is their base, 2⁶⁴ or 2³². The results of number, abs, high and low
// share the memory of their arguments, and must only be read.

func size(x *big.Int) int { return len(x.Bits()) }

// wordsFor returns the words that hold a number of bits.
func wordsFor(bitLength int64) int { return int((bitLength + bits.UintSize - 1) / bits.UintSize) }

func number(words []big.Word) *big.Int { return new(big.Int).SetBits(words[:len(words):len(words)]) }

func abs(x *big.Int) *big.Int { return number(x.Bits()) }

// high returns ⌊|x|/B^k⌋.
func high(x *big.Int, k int) *big.Int { return number(x.Bits()[min(k, size(x)):]) }

// low returns |x| mod B^k.
func low(x *big.Int, k int) *big.Int { return number(x.Bits()[:min(k, size(x))]) }

// put sets words to |x|, which fits in them.
func put(words []big.Word, x *big.Int) { clear(words[copy(words[:size(x)], x.Bits()):]) }

// addTo adds x to the number in words. The sum is not negative, and fits. It may overwrite one more word of their capacity with 0.
func addTo(words []big.Word, x *big.Int) {
	var sum big.Int
	put(words, sum.Add(sum.SetBits(words), x))
}

// signed negates z if the sign is to be negative.
func signed(z *big.Int, negative bool) *big.Int {
	if negative {
		z.Neg(z)
	}
	return z
}

var one = big.NewInt(1)

// mulAddWord sets x to the low words of x·m + carry, and returns the top one.
func mulAddWord(x []big.Word, m, carry uint) uint {
	for i, v := range x {
		hi, lo := bits.Mul(uint(v), m)
		lo, over := bits.Add(lo, carry, 0)
		carry, _ = bits.Add(hi, 0, over)
		x[i] = big.Word(lo)
	}
	return carry
}
