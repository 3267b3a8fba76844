package transform

import (
	"math/bits"

	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/crt"
	"github.com/kummer/kummer/internal/fft"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/parallel"
)

// powerOfTwo is the [DFT] of a power of two from 2 on, or its inverse, in natural or bit-reversed order.
type powerOfTwo[T kernel.Word] struct {
	prime                *fft.Prime[T]
	full                 *fft.Full[T]
	n, threads           int
	block                int // 1 for the negacyclic transform, which is the second half of one of twice the length
	inverse, bitReversed bool
}

// newPowerOfTwo returns the forward transform in natural order. Plans with the default root share their tables.
func newPowerOfTwo[T kernel.Word](s Spec) *powerOfTwo[T] {
	t := &powerOfTwo[T]{n: s.N, threads: s.Team.Size()}
	if s.Psi != 0 {
		t.block = 1
	}
	log, f := bits.TrailingZeros(uint(s.N))+t.block, kernel.NewField[T](s.Q)
	if f.MinTail() <= s.N {
		t.prime = crt.Load[T](s.Q, log)
	}
	if t.prime == nil || t.prime.Root(log) != s.GivenRoot() {
		for b := kernel.Active(); f.MinTail() > s.N && b != kernel.Portable; { // too short for the lanes of b
			b = b.Lower()
			f = kernel.NewFieldOn[T](b, s.Q, s.Q)
		}
		t.prime = fft.New(f, s.GivenRoot(), log)
	}
	t.full = fft.NewFull(t.prime, s.N, t.block)
	return t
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
	return uint64(t.threads * fft.ReversalWords[T](t.n))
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
		fft.ReverseBits(team, t.prime.Field, dst, scratch)
	default:
		copy(dst, src)
		fft.ReverseBits(team, t.prime.Field, dst, scratch)
		t.full.Inverse(&team, dst, dst)
	}
}

// A truncator computes the first values of a transform in bit-reversed order, or the coefficients from such values.
type truncator[T kernel.Word] interface {
	// truncatedWords returns the scratch for slices of at most n values.
	truncatedWords(n int) uint64
	// truncated takes slices that are not empty, of which one has two values or more. They may overlap.
	truncated(team parallel.Team, inverse bool, dst, src []T, scratch []uint64)
}

func (*powerOfTwo[T]) truncatedWords(n int) uint64 {
	return uint64(memory.WordsFor[T](fft.TruncatedWords(n)))
}

func (t *powerOfTwo[T]) truncated(team parallel.Team, inverse bool, dst, src []T, scratch []uint64) {
	work := memory.Cast[T](scratch)[:fft.TruncatedWords(max(len(dst), len(src)))]
	// A polynomial that fits in work is its own first block of that size.
	block := t.block * t.n / len(work)
	if inverse {
		t.prime.InverseTruncated(team, dst, src, work, block)
	} else {
		t.prime.ForwardTruncated(team, dst, src, work, block)
	}
}
