package nat

import (
	"math/big"
	"math/bits"
)

// This file is natural numbers as words. B is their base, 2⁶⁴ or 2³². The results of Number, Abs, High and Low
// share the memory of their arguments, and must only be read.

// Size returns the words of x.
func Size(x *big.Int) int { return len(x.Bits()) }

// BitLen is x.BitLen, which can overflow an int of 32 bits.
func BitLen(x *big.Int) int64 {
	words := x.Bits()
	if len(words) == 0 {
		return 0
	}
	return int64(len(words))*bits.UintSize - int64(bits.LeadingZeros(uint(words[len(words)-1])))
}

// WordsFor returns the words that hold a number of bits.
func WordsFor(bitLength int64) int { return int((bitLength + bits.UintSize - 1) / bits.UintSize) }

// Number returns the number with the given words.
func Number(words []big.Word) *big.Int { return new(big.Int).SetBits(words[:len(words):len(words)]) }

// Abs returns |x|.
func Abs(x *big.Int) *big.Int { return Number(x.Bits()) }

// High returns ⌊|x|/B^k⌋.
func High(x *big.Int, k int) *big.Int { return Number(x.Bits()[min(k, Size(x)):]) }

// Low returns |x| mod B^k.
func Low(x *big.Int, k int) *big.Int { return Number(x.Bits()[:min(k, Size(x))]) }

// Put sets words to |x|, which fits in them.
func Put(words []big.Word, x *big.Int) { clear(words[copy(words[:Size(x)], x.Bits()):]) }

// AddTo adds x to the number in words. The sum is not negative, and fits. It may overwrite one more word of their capacity with 0.
func AddTo(words []big.Word, x *big.Int) {
	var sum big.Int
	Put(words, sum.Add(sum.SetBits(words), x))
}

// Signed negates z if the sign is to be negative.
func Signed(z *big.Int, negative bool) *big.Int {
	if negative {
		z.Neg(z)
	}
	return z
}

var one = big.NewInt(1)

// MulAddWord sets x to the low words of x·m + carry, and returns the top one.
func MulAddWord(x []big.Word, m, carry uint) uint {
	for ; len(x) >= 4; x = x[4:] { // one chain of carries for four words
		h0, l0 := bits.Mul(uint(x[0]), m)
		h1, l1 := bits.Mul(uint(x[1]), m)
		h2, l2 := bits.Mul(uint(x[2]), m)
		h3, l3 := bits.Mul(uint(x[3]), m)
		l0, over := bits.Add(l0, carry, 0)
		l1, over = bits.Add(l1, h0, over)
		l2, over = bits.Add(l2, h1, over)
		l3, over = bits.Add(l3, h2, over)
		carry, _ = bits.Add(h3, 0, over)
		x[0], x[1], x[2], x[3] = big.Word(l0), big.Word(l1), big.Word(l2), big.Word(l3)
	}
	for i, v := range x {
		hi, lo := bits.Mul(uint(v), m)
		lo, over := bits.Add(lo, carry, 0)
		carry, _ = bits.Add(hi, 0, over)
		x[i] = big.Word(lo)
	}
	return carry
}
