package bernoulli

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/kummer/kummer/internal/word"
)

// leastCount is how many residues the paper keeps for a later audit.
const leastCount = 10

// A tally is what one thread has seen of the Bernoulli numbers, in any order.
type tally struct {
	checksum  uint64 // Σ 2^r·(r+1)·B_r, or that of a character
	zeroTerms int    // the terms of the checksum that are 0
	zeros     []uint32
	least     []Residue // ascending
	_         [64]byte  // keeps threads off each other's cache lines
}

// limit returns a value from which on residues are of no interest.
func (t *tally) limit() uint32 {
	if len(t.least) < leastCount {
		return math.MaxUint32
	}
	return t.least[leastCount-1].Value + 1
}

func byValue(a, b Residue) int { return cmp.Or(cmp.Compare(a.Value, b.Value), cmp.Compare(a.R, b.R)) }

func (t *tally) add(r Residue) {
	if r.Value == 0 {
		t.zeros = append(t.zeros, r.R)
	}
	i, _ := slices.BinarySearchFunc(t.least, r, byValue)
	t.least = slices.Insert(t.least, i, r)
	t.least = t.least[:min(len(t.least), leastCount)]
}

func (f *finisher) total() tally {
	all := tally{zeros: []uint32{}, least: []Residue{}}
	for i := range f.tallies {
		t := &f.tallies[i]
		all.checksum = f.ring.Add(all.checksum, t.checksum)
		all.zeroTerms += t.zeroTerms
		all.zeros, all.least = append(all.zeros, t.zeros...), append(all.least, t.least...)
	}
	slices.Sort(all.zeros)
	slices.SortFunc(all.least, byValue)
	all.least = all.least[:min(len(all.least), leastCount)]
	return all
}

// check returns an error that wraps [ErrChecksum] if the tally of all the residues contradicts itself. character may be nil.
func (t *tally) check(p *word.Modulus, character *twist) error {
	if character != nil {
		if err := character.check(t.checksum); err != nil {
			return err
		}
	} else if sum := p.Sub(t.checksum, 2); sum != p.Neg(p.Reduce(4)) { // over all r the sum is −4, of which r = 1 gives −2
		return fmt.Errorf("%w for p = %d: the sum of 2^r (r+1) B_r is %d, not -4", ErrChecksum, p.Q, sum)
	}
	// As r+1 < p, a term is 0 exactly when its B_r is.
	if t.zeroTerms != len(t.zeros) {
		return fmt.Errorf("%w for p = %d: the count of zeros is %d, but the scan for indices found %d", ErrChecksum, p.Q, t.zeroTerms, len(t.zeros))
	}
	return nil
}
