package convolve

import (
	"math/big"
	"math/bits"
	"unsafe"

	"github.com/kummer/kummer/internal/word"
)

// This file is numbers in base 2^bits, for 32 < bits ≤ 64: the lowest chunk first, and each in a uint64.

// chunksIn returns the chunks in a number of so many words of math/big.
func chunksIn(words, chunkBits int) int {
	return int((int64(words)*bits.UintSize + int64(chunkBits) - 1) / int64(chunkBits))
}

// asChunks returns the memory of words that have 64 bits.
func asChunks(x []big.Word) []uint64 {
	return unsafe.Slice((*uint64)(unsafe.Pointer(unsafe.SliceData(x))), len(x))
}

// regroup sets dst, in digits of dstBits, to the digits from first on of the number
// that src has in digits of srcBits. Digits past the end of src are 0.
func regroup[D, S big.Word | uint64](dst []D, dstBits int, src []S, srcBits, first int) {
	position, mask := int64(first)*int64(dstBits), ^uint64(0)>>(64-dstBits)
	at := func(i int) uint64 {
		if uint(i) < uint(len(src)) {
			return uint64(src[i])
		}
		return 0
	}
	// The top bits of last, fewer than all, are still to be used.
	next := int((position + int64(srcBits) - 1) / int64(srcBits))
	last, left := at(next-1), int(int64(next)*int64(srcBits)-position)
	for k := range dst {
		digit := last >> 1 >> ((srcBits - 1 - left) & 63)
		for ; left < dstBits; left += srcBits {
			last = at(next)
			next++
			digit |= last << (left & 63)
		}
		dst[k] = D(digit & mask)
		left -= dstBits
	}
}

// A carry is a number of two words, to be added at a chunk.
type carry struct {
	at        int
	low, high uint64
}

// addTo adds the carry to a number that has room for the sum.
func (c carry) addTo(x []uint64, chunkBits uint) {
	mask := ^uint64(0) >> (64 - chunkBits)
	for i := c.at; c.low|c.high != 0; i++ {
		low, over := bits.Add64(c.low, x[i], 0)
		high := c.high + over
		x[i], c.low, c.high = low&mask, low>>chunkBits|high<<(64-chunkBits), high>>chunkBits
	}
}

// sumChunks sets dst to the low chunks of Σ (d₀[t] + d₁[t]·q₀ + d₂[t]·q₀q₁)·2^(t·bits), and returns the rest.
func sumChunks(dst []uint64, digits *residueRuns[uint64], q0, q1 uint64, chunkBits uint) (low, high uint64) {
	d0, d1, d2 := digits[0][:len(dst)], digits[1][:len(dst)], digits[2][:len(dst)]
	down, up := chunkBits&63, -chunkBits&63
	for t := range dst {
		// The coefficient is d₀ + q₀·(d₁ + q₁·d₂).
		upper, lower := word.MulAdd(q1, d2[t], d1[t])
		w1, w0 := word.MulAdd(q0, lower, d0[t])
		w2, w1 := word.MulAdd(q0, upper, w1)
		w0, over := bits.Add64(w0, low, 0)
		w1, over = bits.Add64(w1, high, over)
		w2, _ = bits.Add64(w2, 0, over)
		if chunkBits == 64 {
			dst[t], low, high = w0, w1, w2
		} else {
			dst[t], low, high = w0<<up>>up, w0>>down|w1<<up, w1>>down|w2<<up
		}
	}
	return low, high
}

// sumTopTerms sets dst to Σ x[i]·y[j]·2^((i+j+1−n)·bits) over i+j ≥ n−1, for operands of n chunks. dst has one more.
func sumTopTerms(dst, x, y []uint64, chunkBits uint) {
	clear(dst)
	for i, a := range x {
		for k, b := range y[len(y)-1-i:] {
			high, low := bits.Mul64(a, b)
			carry{k, low, high}.addTo(dst, chunkBits)
		}
	}
}

// moveUp adds top·(2^(places·bits) − 1) to x, which is at least top and has room for the sum.
func moveUp(x, top []uint64, places int, chunkBits uint) {
	mask, borrow := ^uint64(0)>>(64-chunkBits), uint64(0)
	for i := 0; i < len(top) || borrow != 0; i++ {
		var digit uint64
		if i < len(top) {
			digit = top[i]
		}
		digit, borrow = bits.Sub64(x[i], digit, borrow)
		x[i] = digit & mask
	}
	for i, digit := range top {
		carry{at: places + i, low: digit}.addTo(x, chunkBits)
	}
}
