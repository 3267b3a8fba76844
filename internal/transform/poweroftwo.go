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

// twos is the tables for a power of two from 2 on.
type twos[T kernel.Word] struct {
	prime *fft.Prime[T]
	n     int
	// block is 1 for the negacyclic transform, which is the second half of one of twice the length.
	block int
	full  *fft.Full[T]
}

// newTwos returns the tables. Plans with the default root share theirs.
func newTwos[T kernel.Word](s Spec) twos[T] {
	t := twos[T]{n: s.N}
	if s.Psi != 0 {
		t.block = 1
	}
	log := bits.TrailingZeros(uint(s.N)) + t.block
	backend := kernel.Active()
	f := kernel.NewField[T](s.Q)
	if f.MinTail() <= s.N {
		if shared := crt.Load[T](s.Q, log); shared.Root(log) == s.GivenRoot() {
			t.prime, t.full = shared, fft.NewFull(shared, s.N, t.block)
			return t
		}
	}
	for f.MinTail() > s.N && backend != kernel.Portable { // too short for so many lanes
		backend = backend.Lower()
		f = kernel.NewFieldOn[T](backend, s.Q, s.Q)
	}
	t.prime = fft.New(f, s.GivenRoot(), log)
	t.full = fft.NewFull(t.prime, s.N, t.block)
	return t
}

// ordered is the [DFT] of a power of two, or its inverse, in natural or bit-reversed order.
type ordered[T kernel.Word] struct {
	tables           twos[T]
	threads          int
	inverse, natural bool
}

// isNear reports whether the permutation goes through a second array, in cache.
func (o *ordered[T]) isNear() bool { return o.tables.n <= cost.NearReversalBytes/(kernel.Bits[T]()/8) }

func (o *ordered[T]) ScratchWords() uint64 {
	switch {
	case !o.natural:
		return 0
	case o.isNear():
		return uint64(memory.WordsFor[T](o.tables.n))
	}
	return uint64(o.threads * fft.ReversalWords[T](o.tables.n))
}

func (o *ordered[T]) Transform(team parallel.Team, dst, src []T, scratch []uint64) {
	switch {
	case !o.natural && !o.inverse:
		o.tables.full.Forward(&team, dst, src)
	case !o.natural:
		o.tables.full.Inverse(&team, dst, src)
	case o.isNear() && !o.inverse:
		reversed := memory.Cast[T](scratch)[:o.tables.n]
		o.tables.full.Forward(&team, reversed, src)
		o.tables.prime.Field.ReverseBits(dst, reversed)
	case o.isNear():
		reversed := memory.Cast[T](scratch)[:o.tables.n]
		o.tables.prime.Field.ReverseBits(reversed, src)
		o.tables.full.Inverse(&team, dst, reversed)
	case !o.inverse:
		o.tables.full.Forward(&team, dst, src)
		fft.ReverseBits(team, o.tables.prime.Field, dst, scratch)
	default:
		copy(dst, src)
		fft.ReverseBits(team, o.tables.prime.Field, dst, scratch)
		o.tables.full.Inverse(&team, dst, dst)
	}
}

// A truncator computes the first values of a transform in bit-reversed order, or undoes that.
type truncator[T kernel.Word] interface {
	// truncatedWords returns the scratch for slices of at most n values.
	truncatedWords(n int) uint64
	// truncated takes slices that are not empty, of which one has two values or more. They may overlap.
	truncated(team parallel.Team, inverse bool, dst, src []T, scratch []uint64)
}

func (twos[T]) truncatedWords(n int) uint64 { return uint64(memory.WordsFor[T](fft.TruncatedWords(n))) }

func (t twos[T]) truncated(team parallel.Team, inverse bool, dst, src []T, scratch []uint64) {
	work := memory.Cast[T](scratch)[:fft.TruncatedWords(max(len(dst), len(src)))]
	// A polynomial that fits in work is its own first block of that size.
	block := t.block * t.n / len(work)
	if inverse {
		t.prime.InverseTruncated(team, dst, src, work, block)
	} else {
		t.prime.ForwardTruncated(team, dst, src, work, block)
	}
}
