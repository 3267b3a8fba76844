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

// packed is a [DFT] on 32-bit words as one on 64-bit words, which it packs into halves and widens again. It buys 33% at length 2¹².
type packed struct {
	field     *kernel.Field[uint64]
	ring      *kernel.Ring32
	n         int
	dft       DFT[uint32]
	truncator truncator[uint32] // dft, if it is one
}

// NewPacked returns a DFT on 32-bit words as one on 64-bit words, which T must be.
func NewPacked[T kernel.Word](s Spec, dft DFT[uint32]) DFT[T] {
	p := &packed{field: kernel.NewField[uint64](s.Q), ring: kernel.NewRing32(uint32(s.Q)), n: s.Len(), dft: dft}
	p.truncator, _ = dft.(truncator[uint32])
	return any(p).(DFT[T])
}

// IsFasterPacked reports whether a transform of n values gains by [NewPacked]. It is mixed unless it has one axis, a power of two.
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
	*packed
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

func (p *packed) convert(team parallel.Team, short []uint32, long []uint64, widens bool) {
	parallel.Each(team, word.CeilDiv(len(long), runLength), packing{p, short, long, widens})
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

func (p *packed) TruncatedWords(n int) uint64 {
	return uint64(memory.WordsFor[uint32](n)) + p.truncator.TruncatedWords(n)
}

func (p *packed) Truncated(team parallel.Team, inverse bool, dst, src, scratch []uint64) {
	s := memory.Stack(scratch)
	x := memory.Take[uint32](&s, max(len(dst), len(src)))
	p.convert(team, x, src, false)
	p.truncator.Truncated(team, inverse, x[:len(dst)], x[:len(src)], s)
	p.convert(team, x, dst, true)
}
