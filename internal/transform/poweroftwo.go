package transform

import (
	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/crt"
	"github.com/kummer/kummer/internal/fft"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/word"
)

// powerOfTwo is the [DFT] of a power of two from 2 on, or its inverse, in natural or bit-reversed order.
type powerOfTwo[T kernel.Word] struct {
	prime                *fft.Prime[T]
	full                 *fft.Full[T]
	n, threads           int
	block                int // 1 if it is negacyclic or shifted
	inverse, bitReversed bool
}

// newPowerOfTwo returns the forward transform in natural order.
func newPowerOfTwo[T kernel.Word](s Spec) *powerOfTwo[T] {
	f := kernel.NewField[T](s.Q)
	for b := kernel.Active(); f.MinTail() > s.N && b != kernel.Portable; { // too short for the lanes of b
		b = b.Lower()
		f = kernel.NewFieldOn[T](b, s.Q, s.Q)
	}
	prime, block := tablesFor(s, f)
	return &powerOfTwo[T]{prime: prime, full: fft.NewFull(prime, s.N, block), n: s.N, threads: s.Team.Size(), block: block}
}

// tablesFor returns tables in which the given block is the transform of a spec. Plans with the default root share them, where they can.
func tablesFor[T kernel.Word](s Spec, f *kernel.Field[T]) (p *fft.Prime[T], block int) {
	log, root := word.CeilLog2(s.N), s.Root
	if s.Psi != 0 && s.Shift == 1 { // the second half of a transform of twice the length
		log, root, block = log+1, s.Psi, 1
	}
	if f.Kernels() == kernel.Active().SetFor(kernel.Bits[T](), s.Q) {
		p = crt.Load[T](s.Q, log)
	}
	if p == nil || p.Root(log) != root {
		p = fft.New(f, root, log)
	}
	if s.Shift != 1 {
		return p.Shifted(s.firstPoint(), log), 1
	}
	return p, block
}

// call returns the transform, on the same tables, in the given direction and order.
func (t *powerOfTwo[T]) call(inverse, bitReversed bool) Call[T] {
	variant := *t
	variant.inverse, variant.bitReversed = inverse, bitReversed
	return newCall[T](&variant)
}

// inL1 reports whether the bit reversal goes through a second array, in L1, instead of in place: 38% faster at length 256.
func (t *powerOfTwo[T]) inL1() bool { return t.n <= cost.L1ReversalBytes/(kernel.Bits[T]()/8) }

func (t *powerOfTwo[T]) ScratchWords() uint64 {
	switch {
	case t.bitReversed:
		return 0
	case t.inL1():
		return uint64(memory.WordsFor[T](t.n))
	}
	return uint64(t.threads * reversalWords[T](t.n))
}

func (t *powerOfTwo[T]) Transform(team parallel.Team, dst, src []T, scratch []uint64) {
	switch {
	case t.bitReversed && !t.inverse:
		t.full.Forward(&team, dst, src)
	case t.bitReversed:
		t.full.Inverse(&team, dst, src)
	case t.inL1() && !t.inverse:
		reversed := memory.Cast[T](scratch)[:t.n]
		t.full.Forward(&team, reversed, src)
		t.prime.Field.ReverseBits(dst, reversed)
	case t.inL1():
		reversed := memory.Cast[T](scratch)[:t.n]
		t.prime.Field.ReverseBits(reversed, src)
		t.full.Inverse(&team, dst, reversed)
	case !t.inverse:
		t.full.Forward(&team, dst, src)
		reverseBits(team, t.prime.Field, dst, scratch)
	default:
		copy(dst, src)
		reverseBits(team, t.prime.Field, dst, scratch)
		t.full.Inverse(&team, dst, dst)
	}
}

func (*powerOfTwo[T]) TruncatedWords(n int) uint64 {
	return uint64(memory.WordsFor[T](1 << word.CeilLog2(n)))
}

func (t *powerOfTwo[T]) Truncated(team parallel.Team, inverse bool, dst, src []T, scratch []uint64) {
	log := word.CeilLog2(max(len(dst), len(src)))
	// A polynomial that fits in work is its own first block of that size.
	work, block := workFor(dst, src, scratch, 1<<log), t.block*t.n>>log
	if inverse {
		t.prime.InverseTruncated(team, dst, src, work, block, log, nil)
	} else {
		t.prime.ForwardTruncated(team, dst, src, work, block, nil)
	}
}
