package product

import (
	"math/big"
	"math/bits"

	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/crt"
	"github.com/kummer/kummer/internal/fft"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/word"
)

// Wrapped is products of natural numbers modulo B^Words − 1, where B is the base of a big.Word, by transforms that
// the caller keeps. It is immutable. Its methods leave garbage in z if the team stops.
//
// No method names a codec in its signature or is inlined with one, or else an importer would compile the transforms again.
type Wrapped struct {
	layout
	chunking
	terms int // the most products of chunks in a coefficient
}

// guardChunks is the coefficients below a middle product whose sum is needed. All the lower ones add up to under one unit.
const guardChunks = 2

// NewWrapped plans products of a number of up to lenX words by one of up to lenY, and sums of two such products.
// Words is at least period, or else holds any such sum, with its sign. Neither operand is longer than the period.
func NewWrapped(lenX, lenY, period, threads int) Wrapped {
	// A sum has twice the terms of a product, and a transform a few more chunks than the period. Both may round up.
	return newWrapped(lenX, lenY, period, chunkingFor(2*chunksIn(min(lenX, lenY), 64)+2, chunksIn(period, 64)+8), threads)
}

func newWrapped(lenX, lenY, period int, c chunking, threads int) Wrapped {
	x, y := chunksIn(lenX, c.bits), chunksIn(lenY, c.bits)
	w, t := Wrapped{chunking: c, terms: min(x, y)}, transforms{length: x + y + 1, terms: max(x, y)}
	if cyclic := 1 << word.CeilLog2(chunksIn(period, c.bits)+guardChunks+1); cyclic < t.length {
		t.length = cyclic
	}
	if c.bits < 64 { // so that the chunks make whole words
		t.length = max(t.length, 1024)
	}
	setLayout[uint64](&w.layout, t, c.primes[0], false, threads)
	return w
}

// Words returns the length of the modulus.
func (w *Wrapped) Words() int { return int(int64(w.shape.Len()) * int64(w.bits) / bits.UintSize) }

// KeptBeatsKaratsuba reports whether a product with a kept transform is expected to be faster than that of math/big.
func (w *Wrapped) KeptBeatsKaratsuba(lenX, lenY int) bool {
	x, y := chunksIn(lenX, w.bits), chunksIn(lenY, w.bits)
	return cost.KeptShare*w.nanos(&w.layout, max(x, y), w.shape.Len()) < karatsubaNanos(min(x, y), max(x, y))
}

// A Transform is a number as a [Wrapped] keeps it. Any number of threads may use it at once.
type Transform struct {
	words  []uint64
	chunks int
}

// TransformWords returns the memory of a [Transform].
func (w *Wrapped) TransformWords() uint64 { return crt.ChunkPrimes * w.polyWords(64) }

// withChunks calls body with a codec for x as an operand, and with scratch for all the chunks of a product if it is wanted.
func withChunks(w *Wrapped, team parallel.Team, x []big.Word, operand int, needsRoom bool, body func(c *chunkCodec, room []uint64) error) error {
	var room []uint64
	if needsRoom || w.regroups() {
		buffer, err := memory.Get(uint64(w.shape.Len()))
		if err != nil {
			return err
		}
		defer buffer.Put()
		room = buffer.Words
	}
	c := newChunkCodec(&w.layout, &w.chunking, team)
	defer c.release()
	c.job.lens[operand] = chunksIn(len(x), w.bits)
	c.operands[operand] = w.cut(team, room[:min(len(room), c.job.lens[operand])], x)
	return body(c, room)
}

// Transform returns the transform of x, in a store of TransformWords that starts on a cache line.
func (w *Wrapped) Transform(team parallel.Team, store []uint64, x []big.Word) (Transform, error) {
	t := Transform{store, chunksIn(len(x), w.bits)}
	if t.chunks == 0 {
		clear(store) // a lazy zero in every set of kernels
		return t, nil
	}
	return t, withChunks(w, team, x, second, false, func(c *chunkCodec, _ []uint64) error {
		c.job.keep(team, store)
		return nil
	})
}

// Multiply sets z, of length Words, to x·y modulo B^Words − 1. A zero may come as the modulus. x is not empty, and lies apart from z.
//
//go:noinline
func (w *Wrapped) Multiply(team parallel.Team, z, x []big.Word, y Transform) error {
	return withChunks(w, team, x, first, false, func(c *chunkCodec, room []uint64) error {
		c.job.state, c.job.kept, c.job.lens[second] = fft.Transformed, y.words, y.chunks
		return c.whole(team, w, z, room, min(c.job.lens[first]+y.chunks, w.shape.Len()))
	})
}

// Middle sets z to the words of x·y from the given one on, modulo B^len(z): right or one less, or if the product wraps
// perhaps one more. Those words lie within the product, and within the period.
// The period also holds all the words from that one on. x is not empty.
//
//go:noinline
func (w *Wrapped) Middle(team parallel.Team, z, x []big.Word, y Transform, from int) error {
	return withChunks(w, team, x, first, true, func(c *chunkCodec, room []uint64) error {
		c.job.state, c.job.kept, c.job.lens[second] = fft.Transformed, y.words, y.chunks
		c.product = room[:chunksIn(from+len(z), w.bits)]
		lowest := int(int64(from) * bits.UintSize / int64(w.bits)) // the chunk in which z begins
		if err := c.job.multiply(team, max(lowest-guardChunks, 0), len(c.product)); err != nil || team.Stopped() {
			return err
		}
		c.addCarries(false)
		w.paste(team, z, c.product, from)
		return nil
	})
}

// Sum sets z, of length Words, to a·b + c·d, or to a·b − c·d, modulo B^Words − 1. A zero may come as the modulus.
//
//go:noinline
func (w *Wrapped) Sum(team parallel.Team, z []big.Word, a, b, c, d Transform, subtract bool) error {
	return withChunks(w, team, nil, first, false, func(codec *chunkCodec, room []uint64) error {
		codec.job.state = fft.Transformed
		codec.job.sum = fft.Sum[uint64]{A: a.words, B: b.words, C: c.words, D: d.words, Subtract: subtract}
		if subtract {
			codec.setOffset(w.terms)
		}
		return codec.whole(team, w, z, room, w.shape.Len())
	})
}

// whole runs a job whose coefficients from count on are zero, and sets z to their sum.
func (c *chunkCodec) whole(team parallel.Team, w *Wrapped, z []big.Word, room []uint64, count int) error {
	if c.product = room; !w.regroups() {
		c.product = asChunks(z)
	}
	if err := c.job.multiply(team, 0, count); err != nil || team.Stopped() {
		return err
	}
	clear(c.product[count:])
	if c.addCarries(true); w.regroups() {
		w.paste(team, z, c.product, 0)
	}
	return nil
}

// setOffset has the codec add terms·(2^bits − 1)² to every coefficient, so that none is negative. Over all the
// coefficients that adds up to a multiple of the modulus.
func (c *chunkCodec) setOffset(terms int) {
	for i, prime := range c.job.basis.Primes {
		f := prime.Field
		largest := f.Reduce(^uint64(0) >> (64 - c.bits))
		c.offsets[i] = f.Mul(f.Mul(largest, largest), f.Mul(uint64(terms), c.job.basis.Factors[i]))
	}
}
