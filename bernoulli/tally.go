package bernoulli

import (
	"cmp"
	"math"
	"slices"

	"github.com/kummer/kummer/internal/word"
)

// leastCount is how many residues the paper keeps for a later audit.
const leastCount = 10

// A tally is what one thread has seen of the Bernoulli numbers, in any order.
type tally struct {
	checksum uint64 // Σ 2^r·(r+1)·B_r
	zeros    []uint32
	least    []Residue // ascending
	_        [64]byte  // keeps threads off each other's cache lines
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

func merge(p *word.Modulus, tallies []tally) tally {
	all := tally{zeros: []uint32{}, least: []Residue{}}
	for i := range tallies {
		t := &tallies[i]
		all.checksum = p.Add(all.checksum, t.checksum)
		all.zeros, all.least = append(all.zeros, t.zeros...), append(all.least, t.least...)
	}
	slices.Sort(all.zeros)
	slices.SortFunc(all.least, byValue)
	all.least = all.least[:min(len(all.least), leastCount)]
	return all
}
