package cyclic

import (
	"slices"

	"github.com/kummer/kummer/internal/cost"
)

// This file is what Rader's and Bluestein's methods share: each turns the DFTs of rows into convolutions with fixed V.

// A Matrix is Rows sequences of N ≥ 2 residues modulo an odd prime, in words of 32 or 64 bits.
type Matrix struct {
	N, Rows  int
	Modulus  uint64
	WordBits int
}

// Spec returns one convolution for each row, on the given axes, with a bound that holds for any residues.
func (m Matrix) Spec(long int, short []int) Spec {
	s := Spec{Modulus: m.Modulus, WordBits: m.WordBits, Long: long, Short: short, Rows: m.Rows, Bound: m.Modulus - 1}
	if m.WordBits == 32 {
		s.Bound /= 2
	}
	return s
}

// Cut returns the matrix cut into rows of length n, which divides N.
func (m Matrix) Cut(n int) Matrix {
	m.N, m.Rows = n, m.Rows*(m.N/n)
	return m
}

// ProductNanos returns the time of one multiplication of its residues.
func (m Matrix) ProductNanos() float64 { return cost.ProductNanos(m.WordBits, m.Modulus) }

// A Schedule is the convolutions that transform a matrix, one after another, and what they take together.
type Schedule struct {
	Matrix
	Cost
	// Reused says that every V is transformed once, and kept for all calls.
	Reused bool
	// Convolutions starts with the largest.
	Convolutions []Layout
}

// Add appends a convolution that runs count times, while the caller holds spare words of the scratch.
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

// Random reports whether any convolution uses the random lift.
func (s *Schedule) Random() bool {
	return slices.ContainsFunc(s.Convolutions, func(l Layout) bool { return l.Random })
}
