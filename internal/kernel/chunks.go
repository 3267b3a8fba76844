package kernel

import (
	"math"
	"math/bits"
	"slices"

	"github.com/kummer/kummer/internal/word"
)

// This file is big integers in base 2^chunkBits, for 32 < chunkBits ≤ 64: the lowest chunk first, and each in a uint64.

// A ChunkSum adds up terms d₀ + d₁·q₀ + d₂·q₀q₁ that stand one chunk apart. It is immutable.
type ChunkSum struct {
	common             *commonKernels
	inPieces           bool
	q0, q1             uint64
	chunkBits          uint
	ahead, digitsAhead int

	// The rest is for the sum in pieces: q₀q₁ in limbs of 52 bits; the bits of a lane below a chunk at its
	// top, and 1 and −1 there; and the shifts from limbs to chunks.
	lowQ, highQ, low52            uint64
	spare, unit, full             uint64
	middleDown, middleUp, topDown uint64
}

// NewChunkSum returns the sum of the active back end, for digits below a radix of at most 2⁶². The next call of
// Sum is expected ahead words further on in dst, and digitsAhead words further on in d0 and d1.
func NewChunkSum(radices [3]uint64, chunkBits uint, ahead, digitsAhead int) ChunkSum {
	const limb = 52
	common, b := commonKernelsOf(Active()), uint64(chunkBits)
	high, low := bits.Mul64(radices[0], radices[1])
	return ChunkSum{
		common: common, q0: radices[0], q1: radices[1], chunkBits: chunkBits, ahead: ahead, digitsAhead: digitsAhead,
		inPieces: common.sumPieces != nil && slices.Max(radices[:]) <= VectorLimit && b >= limb,
		lowQ:     low & (1<<limb - 1), highQ: high<<(64-limb) | low>>limb, low52: 1<<limb - 1,
		spare: 64 - b, unit: 1 << (64 - b), full: math.MaxUint64 << (64 - b),
		middleDown: b - limb, middleUp: 2*limb - b, topDown: 2*b - 2*limb,
	}
}

// Sum sets dst to the low chunks of the sum of as many terms, and returns the rest, which must fit in two words.
func (s *ChunkSum) Sum(dst, d0, d1, d2 []uint64) (low, high uint64) {
	n, done := len(dst), 0
	d0, d1, d2 = d0[:n], d1[:n], d2[:n]
	if s.inPieces {
		var rest [3][8]uint64
		done = n &^ 7
		carry := s.common.sumPieces(dst[:done], d0, d1, d2, &rest, s)
		middle, top, carried := rest[0][7]>>s.spare, rest[1][7]>>s.spare, rest[2][7]>>s.spare
		low, high = bits.Add64(middle, carried, carry)
		low, carry = bits.Add64(low, top<<s.chunkBits, 0)
		high += top>>s.spare + carry
	}
	if done == n {
		return low, high
	}
	return s.common.sumChunks(dst[done:], d0[done:], d1[done:], d2[done:], s.q0, s.q1, low, high, s.chunkBits)
}

func sumChunksGo(dst, d0, d1, d2 []uint64, q0, q1, low, high uint64, chunkBits uint) (uint64, uint64) {
	d0, d1, d2 = d0[:len(dst)], d1[:len(dst)], d2[:len(dst)]
	down, up := chunkBits&63, -chunkBits&63
	for t := range dst {
		// The term is d₀ + q₀·(d₁ + q₁·d₂).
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
