package convolve

import (
	"math/big"
	"math/bits"
	"unsafe"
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
