// Package stats compares the indices of irregularity of many primes with the
// Poisson law of mean 1/2.
package stats

import (
	"cmp"
	"slices"

	"github.com/kummer/kummer/cmd/kummer/internal/input"
)

const (
	// autoIntervals is the most subintervals when their width is not given.
	autoIntervals = 16
	maxIntervals  = 100_000
	// maxIndex is far above any index of irregularity that a prime below 2³² can be expected to have.
	maxIndex = 64
	// listed is the most primes that are kept of the highest index.
	listed = 10
)

// A Prime is a prime with its irregular indices.
type Prime struct {
	P       uint32   `json:"p"`
	Indices []uint32 `json:"indices"`
}

// A Tally counts primes, in any order, without keeping them.
type Tally struct {
	width       uint64
	fixedWidth  bool
	intervals   map[uint64][]uint64 // the counts of [k·width, (k+1)·width) by k
	first, last uint32
	least       [maxIndex + 1][]Prime // by index of irregularity, ascending
	seen        seenPrimes
}

// NewTally returns an empty tally with subintervals of the given width. 0
// chooses the least power of two that gives at most 16.
func NewTally(width uint64) *Tally {
	return &Tally{width: max(width, 1), fixedWidth: width > 0, intervals: map[uint64][]uint64{}}
}

// Add counts a prime. It is an error if p is not an odd prime or has come
// before, or if an index is repeated.
func (t *Tally) Add(p uint32, indices []uint32) error {
	m := len(indices)
	if m > maxIndex {
		return input.Errorf("p = %d has %d indices, which is absurd", p, m)
	}
	for i, r := range indices {
		if slices.Contains(indices[:i], r) {
			return input.Errorf("p = %d has the index %d twice", p, r)
		}
	}
	if err := t.seen.add(p); err != nil {
		return err
	}
	if t.first == 0 || p < t.first {
		t.first = p
	}
	t.last = max(t.last, p)
	for !t.fixedWidth && uint64(t.last)/t.width-uint64(t.first)/t.width >= autoIntervals {
		t.doubleWidth()
	}
	k := uint64(p) / t.width
	counts := t.intervals[k]
	if len(counts) <= m {
		counts = addCounts(make([]uint64, m+1), counts)
		t.intervals[k] = counts
		if len(t.intervals) > maxIntervals {
			return input.Errorf("a width of %d gives more than %d subintervals", t.width, maxIntervals)
		}
	}
	counts[m]++
	if kept := t.least[m]; len(kept) < listed || p < kept[listed-1].P {
		kept = append(kept, Prime{p, slices.Sorted(slices.Values(indices))})
		slices.SortFunc(kept, func(a, b Prime) int { return cmp.Compare(a.P, b.P) })
		t.least[m] = kept[:min(len(kept), listed)]
	}
	return nil
}

func (t *Tally) doubleWidth() {
	merged := map[uint64][]uint64{}
	for k, counts := range t.intervals {
		merged[k/2] = addCounts(merged[k/2], counts)
	}
	t.width, t.intervals = 2*t.width, merged
}

func addCounts(sum, counts []uint64) []uint64 {
	for m, n := range counts {
		if m == len(sum) {
			sum = append(sum, 0)
		}
		sum[m] += n
	}
	return sum
}
