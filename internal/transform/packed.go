package transform

import (
	"math"

	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/fft"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/word"
)

// A packer lets 64-bit words go through the 32-bit kernels.
type packer struct {
	field *kernel.Field[uint64]
	ring  *kernel.Ring32
}

func newPacker(q uint64) packer {
	return packer{kernel.NewField[uint64](q), kernel.NewRing32(uint32(q))}
}

// IsFasterPacked reports whether a transform of n values gains by a packer. It is mixed unless it has one axis, a power of two.
func IsFasterPacked[T kernel.Word](q uint64, n int, mixed bool) bool {
	if kernel.Bits[T]() == 32 || q > math.MaxUint32 || n < 1<<fft.MinLog[uint32]() {
		return false
	}
	gain := cost.WordButterflyNanos(64, q) - cost.WordButterflyNanos(32, q)
	if mixed {
		gain *= cost.MixedRadixOverhead
	}
	return gain*math.Log2(float64(n))/2 > cost.PackNanos
}

// packing is the tasks that pack long into short, or widen it back.
type packing struct {
	packer
	short  []uint32
	long   []uint64
	widens bool
}

func (p packing) Do(_, task int) {
	from, to := task*runLength, min((task+1)*runLength, len(p.long))
	if p.widens {
		p.ring.Widen(p.long[from:to], p.short[from:])
	} else {
		p.ring.PackResidues(p.short[from:to], p.long[from:], p.field)
	}
}

func (p packer) convert(team parallel.Team, short []uint32, long []uint64, widens bool) {
	parallel.Each(team, word.CeilDiv(len(long), runLength), packing{p, short, long, widens})
}

// packed is a [DFT] on 32-bit words as one on 64-bit words.
type packed struct {
	packer
	dft DFT[uint32]
	n   int
}

func (p *packed) ScratchWords() uint64 {
	return uint64(memory.WordsFor[uint32](p.n)) + p.dft.ScratchWords()
}

func (p *packed) Transform(team parallel.Team, dst, src, scratch []uint64) {
	s := memory.Stack(scratch)
	x := memory.Take[uint32](&s, p.n)
	p.convert(team, x, src, false)
	p.dft.Transform(team, x, x, s)
	p.convert(team, x, dst, true)
}

// Widened returns a DFT on 32-bit words as one on 64-bit words, which T must be.
func Widened[T kernel.Word](s Spec, dft DFT[uint32]) DFT[T] {
	return any(&packed{newPacker(s.Q), dft, s.N}).(DFT[T])
}

// packedTwos is the same for a [truncator].
type packedTwos struct {
	packer
	twos truncator[uint32]
}

func (p packedTwos) truncatedWords(n int) uint64 {
	return uint64(memory.WordsFor[uint32](n)) + p.twos.truncatedWords(n)
}

func (p packedTwos) truncated(team parallel.Team, inverse bool, dst, src, scratch []uint64) {
	s := memory.Stack(scratch)
	x := memory.Take[uint32](&s, max(len(dst), len(src)))
	p.convert(team, x, src, false)
	p.twos.truncated(team, inverse, x[:len(dst)], x[:len(src)], s)
	p.convert(team, x, dst, true)
}
