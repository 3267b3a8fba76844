package stats

import (
	"github.com/kummer/kummer/cmd/kummer/internal/input"
	"github.com/kummer/kummer/cmd/kummer/internal/sieve"
	"github.com/kummer/kummer/internal/word"
)

const pageWidth = 1 << 18

// seenPrimes is a set of primes. It sieves a page when it first
// needs it and drops the bits once all are seen, so a full table takes little
// memory and no primality tests.
type seenPrimes struct {
	pages [sieve.Limit / pageWidth]*page
}

type page struct {
	waiting int
	unseen  *[pageWidth / 16]byte // a bit for each odd number; nil once waiting is 0
}

func bitOf(p uint32) (index uint32, mask byte) { return p % pageWidth / 16, 1 << (p / 2 % 8) }

func (s *seenPrimes) page(k uint32) *page {
	if s.pages[k] == nil {
		g := &page{unseen: new([pageWidth / 16]byte)}
		from := uint64(k) * pageWidth
		for p := range (sieve.Range{From: from, To: from + pageWidth}).Primes() {
			index, mask := bitOf(p)
			g.unseen[index] |= mask
			g.waiting++
		}
		s.pages[k] = g
	}
	return s.pages[k]
}

func (g *page) awaits(p uint32) bool {
	index, mask := bitOf(p)
	return p%2 == 1 && g.unseen != nil && g.unseen[index]&mask != 0
}

// add marks p as seen. It is an error if p is no odd prime, or was seen before.
func (s *seenPrimes) add(p uint32) error {
	g := s.page(p / pageWidth)
	if !g.awaits(p) {
		if _, err := word.CheckOddPrime(p); err != nil {
			return input.Errorf("%w", err)
		}
		return input.Errorf("p = %d has come before; give each prime one line, with all its indices", p)
	}
	index, mask := bitOf(p)
	g.unseen[index] &^= mask
	g.waiting--
	if g.waiting == 0 {
		g.unseen = nil
	}
	return nil
}

// firstAbsent returns the least unseen prime between two that were seen, or 0.
func (s *seenPrimes) firstAbsent(first, last uint32) uint32 {
	for n := uint64(first); n < uint64(last); n += 2 {
		g := s.page(uint32(n / pageWidth))
		if g.waiting == 0 {
			n |= pageWidth - 1
		} else if g.awaits(uint32(n)) {
			return uint32(n)
		}
	}
	return 0
}
