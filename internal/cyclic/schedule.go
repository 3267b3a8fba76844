package cyclic

import (
	"slices"

	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/parallel"
)

// This file is what Rader's and Bluestein's methods have in common: each turns the
// DFTs of the rows of a matrix into convolutions with fixed operands.

// A Matrix is Rows sequences of N ≥ 2 residues modulo an odd prime, in words of 32 or 64 bits.
type Matrix struct {
	N, Rows  int
	Modulus  uint64
	WordBits int
}

// Spec returns a convolution, for each row, of any residues.
func (m Matrix) Spec(long int, short []int) Spec {
	s := Spec{Modulus: m.Modulus, WordBits: m.WordBits, Long: long, Short: short, Rows: m.Rows, Bound: m.Modulus - 1}
	if m.WordBits == 32 {
		s.Bound /= 2
	}
	return s
}

// Cut returns the same values as rows of length n, which divides N.
func (m Matrix) Cut(n int) Matrix {
	m.N, m.Rows = n, m.Rows*(m.N/n)
	return m
}

// ProductNanos returns the time of one multiplication of its residues.
func (m Matrix) ProductNanos() float64 { return cost.ProductNanos(m.WordBits, m.Modulus) }

// A Schedule is the convolutions that transform a matrix, one after another, and what they take together.
type Schedule struct {
	Matrix
	// Reused says that every V is transformed once, and kept for all calls.
	Reused bool
	// Convolutions starts with the largest.
	Convolutions []Layout
	// ScratchWords is the memory that a call needs, and KeptWords what is held between calls.
	ScratchWords, KeptWords uint64
	// Nanos estimates the time on one thread.
	Nanos float64
	// idleNanos is what its threads spend waiting.
	idleNanos float64
}

// Add takes on a convolution that runs count times, after spare words of scratch.
func (s *Schedule) Add(l Layout, count int, spare uint64) {
	s.Convolutions = append(s.Convolutions, l)
	s.Nanos += float64(count) * l.Nanos
	s.idleNanos += float64(count) * l.idleNanos
	if s.Reused {
		s.KeptWords += uint64(count) * l.KeptWords
		s.ScratchWords = max(s.ScratchWords, spare+l.ScratchWords)
	} else {
		s.ScratchWords = max(s.ScratchWords, spare+l.Words())
	}
}

// Beats prefers a schedule that fits, of two that fit the cheaper, and else the leaner.
func (s *Schedule) Beats(other *Schedule, res Resources) bool {
	return s.offer().beats(other.offer(), res)
}

func (s *Schedule) offer() offer { return offer{s.Nanos + s.idleNanos, s.ScratchWords + s.KeptWords} }

// Random reports whether any convolution uses the random lift.
func (s *Schedule) Random() bool {
	return slices.ContainsFunc(s.Convolutions, func(l Layout) bool { return l.Random })
}

// A Fixed is a [Convolution] with its V.
type Fixed[T kernel.Word] struct {
	cyclic *Convolution[T]
	v      Filter[T]
	kept   bool
}

// Fix gives a convolution its V, which is transformed in the scratch of each call until [Fixed.Keep].
func (e *Convolution[T]) Fix(v Filter[T]) Fixed[T] { return Fixed[T]{cyclic: e, v: v} }

// Keep transforms V for all later calls, into KeptWords that it takes from the store.
func (f *Fixed[T]) Keep(team parallel.Team, store *memory.Stack, scratch []uint64) {
	f.v, f.kept = f.cyclic.Keep(team, f.v, memory.Take[uint64](store, int(f.cyclic.KeptWords)), scratch), true
}

// Apply replaces every row by its convolution with V.
func (f Fixed[T]) Apply(team parallel.Team, rows Rows[T], scratch memory.Stack) {
	if !f.kept {
		f.Keep(team, &scratch, scratch[f.cyclic.KeptWords:])
	}
	f.cyclic.Apply(team, f.v, rows, scratch)
}
