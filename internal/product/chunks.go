package product

import (
	"math"
	"math/big"
	"math/bits"
	"slices"
	"sync"
	"unsafe"

	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/crt"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/word"
)

// This file is numbers in base 2^bits, for 32 < bits ≤ 64: the lowest chunk first, and each in a uint64.

// chunksIn returns the number of chunks in a number of n words of math/big.
func chunksIn(n, chunkBits int) int {
	return int((int64(n)*bits.UintSize + int64(chunkBits) - 1) / int64(chunkBits))
}

// asChunks returns the memory of words that have 64 bits.
func asChunks(x []big.Word) []uint64 {
	return unsafe.Slice((*uint64)(unsafe.Pointer(unsafe.SliceData(x))), len(x))
}

// regroupUnits, times the bits in a digit of its source, is the digits in one task of a regrouping.
const regroupUnits = 256

// cut returns the chunks of x: its own words if they serve, and else dst.
func (c *chunking) cut(team parallel.Team, dst []uint64, x []big.Word) []uint64 {
	if !c.regroups() {
		return asChunks(x)
	}
	chunkBits := c.bits
	team.Chunks(len(dst), regroupUnits*bits.UintSize, func(_, from, to int) { kernel.Regroup(dst[from:to], chunkBits, x, bits.UintSize, from) })
	return dst
}

// paste sets z to the words, from the given one on, of the number with the given chunks.
func (c *chunking) paste(team parallel.Team, z []big.Word, chunks []uint64, first int) {
	if !c.regroups() {
		team.Chunks(len(z), cost.SharedProductTerms, func(_, from, to int) { copy(asChunks(z[from:to]), chunks[first+from:]) })
		return
	}
	// Regroup is fastest from a multiple of chunkBits.
	chunkBits := c.bits
	head := min(word.RoundUp(first, chunkBits)-first, len(z))
	kernel.Regroup(z[:head], bits.UintSize, chunks, chunkBits, first)
	rest, restFirst := z[head:], first+head
	team.Chunks(len(rest), regroupUnits*chunkBits, func(_, from, to int) {
		kernel.Regroup(rest[from:to], bits.UintSize, chunks, chunkBits, restFirst+from)
	})
}

// A chunkCodec adds up each run of coefficients by itself, and keeps what the run carries over until all are there.
type chunkCodec struct {
	job      job[uint64]
	operands [2][]uint64
	product  []uint64
	bits     uint
	sum      kernel.ChunkSum
	offsets  [crt.ChunkPrimes]uint64 // to add to the residues
	carries  [][]carry               // for each worker
}

// A carry is a number of two words, to be added at a chunk.
type carry struct {
	at        int
	low, high uint64
}

// chunkCodecs keeps codecs with their tasks and carries, so that a call allocates nothing.
var chunkCodecs = sync.Pool{New: func() any { return new(chunkCodec) }}

// newChunkCodec returns a codec that still lacks its operands, their lengths and the product.
func newChunkCodec(l *layout, by *chunking, team parallel.Team) *chunkCodec {
	c := chunkCodecs.Get().(*chunkCodec)
	c.job.layout, c.job.basis, c.job.codec, c.job.largest = *l, by.basis.(*crt.Basis[uint64]), c, math.MaxUint64
	c.bits, c.offsets = uint(by.bits), [crt.ChunkPrimes]uint64{}
	c.sum = kernel.NewChunkSum([crt.ChunkPrimes]uint64(by.primes), c.bits, l.shape.Ahead(), l.shape.AheadInPlace())
	c.carries = slices.Grow(c.carries[:0], team.Size())[:team.Size()]
	for worker := range c.carries {
		c.carries[worker] = c.carries[worker][:0]
	}
	return c
}

func (c *chunkCodec) release() {
	c.job.reset()
	c.operands, c.product = [2][]uint64{}, nil
	chunkCodecs.Put(c)
}

func (c *chunkCodec) Read(_ *kernel.Field[uint64], operand int, dst []uint64, t int) []uint64 {
	return c.operands[operand][t:][:len(dst)]
}

func (c *chunkCodec) Write(worker int, x crt.Residues[uint64], t int) {
	for i, offset := range c.offsets {
		if offset != 0 {
			c.job.basis.Primes[i].Field.Offset(x[i], x[i], offset)
		}
	}
	c.job.basis.Digits(&x)
	end := t + len(x[0])
	low, high := c.sum.Sum(c.product[t:end], x[0], x[1], x[2])
	c.carries[worker] = append(c.carries[worker], carry{end, low, high})
}

// addCarries finishes the product. A carry from its last chunk goes to its first if it wraps, and is else dropped.
func (c *chunkCodec) addCarries(wraps bool) {
	x, mask := c.product, ^uint64(0)>>(64-c.bits)
	for _, carries := range c.carries {
		for _, rest := range carries {
			for i := rest.at; rest.low|rest.high != 0; i++ {
				if i == len(x) && !wraps {
					break
				}
				if i == len(x) {
					i = 0
				}
				low, over := bits.Add64(rest.low, x[i], 0)
				high := rest.high + over
				x[i], rest.low, rest.high = low&mask, low>>c.bits|high<<(64-c.bits), high>>c.bits
			}
		}
	}
}
