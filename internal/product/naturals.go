package product

import (
	"math"
	"math/big"
	"math/bits"

	"github.com/kummer/kummer/internal/cache"
	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/crt"
	"github.com/kummer/kummer/internal/fft"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/word"
)

// Naturals is a product of two big integers without their signs. They are cut into chunks, which
// are multiplied as polynomials modulo three primes. The coefficients are then added up, with carries.
type Naturals struct {
	layout
	chunking
	operands [2][]big.Word // the longer first
	lens     [2]int        // in chunks
}

// A chunking is the size of the chunks, and primes that hold the sums of their products.
type chunking struct {
	bits   int
	primes []uint64
	// basis is a *crt.Basis[uint64]. An importer that saw that type would compile its methods again.
	basis any
}

type chunkingKey struct {
	backend           kernel.Backend
	thirdLog, longLog int
}

var chunkings cache.Cache[chunkingKey, chunking]

// chunkingFor returns the chunking for operands of short and long words of 64 bits.
func chunkingFor(short, long int) chunking {
	const cachedChunkings = 256 // a GCD goes through several for each size
	// The chunking changes at three times a power of two, where the length of the transforms does not.
	key := chunkingKey{kernel.Active(), word.CeilLog2(word.CeilDiv(short, 3)), word.CeilLog2(long)}
	return chunkings.Get(key, uint64(key.thirdLog+64*key.longLog), cachedChunkings, func() chunking {
		chunkBits, primes := crt.ForChunks(math.Ldexp(3, key.thirdLog), key.backend)
		longestLog := key.longLog + 1
		if chunkBits < 64 {
			longestLog++
		}
		return chunking{chunkBits, primes, crt.NewBasis[uint64](primes, longestLog, false)}
	})
}

// NewNaturals plans the product of x and y, which are not empty. It allocates nothing large.
func NewNaturals(x, y []big.Word, threads int) Naturals {
	if len(x) < len(y) {
		x, y = y, x
	}
	return newNaturals(x, y, chunkingFor(chunksIn(len(y), 64), chunksIn(len(x), 64)), threads)
}

func newNaturals(x, y []big.Word, c chunking, threads int) Naturals {
	long, short := chunksIn(len(x), c.bits), chunksIn(len(y), c.bits)
	n := Naturals{chunking: c, operands: [2][]big.Word{x, y}, lens: [2]int{long, short}}
	setLayout[uint64](&n.layout, linearTransforms(short, long), c.primes[0], false, threads)
	return n
}

// BeatsKaratsuba reports whether the product is expected to be faster than that of math/big.
func (n *Naturals) BeatsKaratsuba() bool {
	long, short := n.lens[first], n.lens[second]
	return n.nanos(&n.layout, long, long+short) < karatsubaNanos(short, long)
}

// nanos estimates the time of a product of count chunks, whose longer operand has long.
func (c *chunking) nanos(l *layout, long, count int) float64 {
	butterflyNanos := crt.ChunkPrimes * cost.WordButterflyNanos(64, c.primes[0])
	t := transforms{length: l.shape.Len(), inWindows: l.inWindows}
	return t.nanos(long, crt.ChunkPrimes, butterflyNanos) + cost.NaturalsNanos + cost.CarryNanos*float64(count)
}

// karatsubaNanos estimates the time that math/big takes on operands of 64-bit words.
func karatsubaNanos(short, long int) float64 {
	nanos := cost.Tuned().BigTermNanos * float64(short) * float64(long)
	if short > cost.KaratsubaWords {
		nanos *= math.Pow(float64(short)/cost.KaratsubaWords, math.Log2(3)-2)
	}
	return nanos
}

// regroups reports whether the chunks differ from the words of math/big.
func (c *chunking) regroups() bool { return c.bits != 64 || bits.UintSize != 64 }

// chunkWords returns the scratch for the chunks of the product and of the operands. The product overwrites the operands'
// chunks, unless it goes in windows. If it cannot be stopped, and its chunks are words, it needs none: it goes straight into z.
func (n *Naturals) chunkWords(team parallel.Team) int {
	switch length := n.lens[first] + n.lens[second]; {
	case n.inWindows && n.regroups():
		return 2 * length
	case n.inWindows || n.regroups() || team.CanStop():
		return length
	}
	return 0
}

// ScratchWords bounds the scratch of Multiply on a team.
func (n *Naturals) ScratchWords(team parallel.Team) uint64 {
	return uint64(n.chunkWords(team)) + n.scratchWords(crt.ChunkPrimes, 64, team.Size(), n.lens[first]+n.lens[second], false)
}

// Multiply sets z, which has as many words as both operands together, to the product. z may overlap the
// operands. It is unchanged after an error, and also if the team stops, when done is false.
func (n *Naturals) Multiply(team parallel.Team, z []big.Word) (done bool, err error) {
	length, room := n.lens[first]+n.lens[second], []uint64(nil)
	size := n.chunkWords(team)
	if size == 0 {
		room = asChunks(z)
	} else {
		buffer, err := memory.Get(uint64(size))
		if err != nil {
			return false, err
		}
		defer buffer.Put()
		room = buffer.Words
	}

	c := newChunkCodec(&n.layout, &n.chunking, team)
	defer c.release()
	c.product, c.job.lens = room[:length], n.lens
	chunks := room[len(room)-length:]
	c.operands[first] = n.cut(team, chunks[:n.lens[first]], n.operands[first])
	if memory.Same(n.operands[first], n.operands[second]) {
		c.operands[second], c.job.state = c.operands[first], fft.Square
	} else {
		c.operands[second] = n.cut(team, chunks[n.lens[first]:], n.operands[second])
	}
	if team.Stopped() { // the chunks may hold anything
		return false, nil
	}
	if err := c.job.multiply(team, 0, length-1); err != nil || team.Stopped() {
		return false, err
	}
	c.product[length-1] = 0
	c.addCarries(false)
	if size > 0 {
		n.paste(team.Unstoppable(), z, c.product, 0)
	}
	return true, nil
}
