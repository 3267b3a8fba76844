package fft

import (
	"math/bits"

	"github.com/kummer/kummer/internal/kernel"
)

// This file is the transforms on a coset: value i is the input at shift·root^bitreverse(i). The input is then a polynomial
// modulo x^n − shift^n, and the shift goes into the twiddles. The whole transform is block 1, so that a block's index tells its layer:
//
//	block 2^d + k, for k < 2^d, has the twiddle shift^(n/2^(d+1))·w[k].

// Shifted returns the tables in which block 1, of the length n = 2^log, is on the coset of a shift ≠ 0. They serve no product.
//
// A length up to the size of a table gets one of its own. A longer one has every leaf twisted, as most of them are with no shift.
func (p *Prime[T]) Shifted(shift uint64, log int) *Prime[T] {
	const topEntries = 16 // serve the first pass
	s := *p
	s.leaves = &s
	size := 1 << log
	if size > wordsIn[T](tableBytes/2) {
		s.leaves, size = p, topEntries
	}
	for _, dir := range []Direction{Forward, Inverse} {
		t, power := s.twiddlesOf(dir), shift
		if t.size, t.shifts = size, make([]uint64, log); dir == Inverse {
			power = p.Field.Inv(shift)
		}
		for layer := log - 1; layer >= 0; layer-- {
			t.shifts[layer], power = power, p.Field.Mul(power, power)
		}
		s.fillTable(t)
	}
	return &s
}

func (p *Prime[T]) shiftedTwiddle(t *twiddles, j int) uint64 {
	layer := bits.Len(uint(j)) - 1
	return p.Field.Mul(t.shifts[layer], p.twiddle(&twiddles{digits: t.digits}, j-1<<layer))
}

// TwistedTable returns the table for the blocks that have been twisted into block 0.
func (p *Prime[T]) TwistedTable(dir Direction) []kernel.Group { return p.leaves.Table(dir) }
