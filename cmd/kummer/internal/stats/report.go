package stats

import (
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext"
)

// minExpected is the fewest primes that the last bucket of a χ² test may expect.
const minExpected = 10

// A Fit is Pearson's χ² test against the Poisson law. The indices from Degrees
// upwards share the last bucket.
type Fit struct {
	X       float64 `json:"x"`
	Degrees int     `json:"degrees"`
	PValue  float64 `json:"p_value"`
}

// An Interval is the primes from From up to, and not including, To.
type Interval struct {
	From   uint64   `json:"from"`
	To     uint64   `json:"to"`
	Primes uint64   `json:"primes"`
	Counts []uint64 `json:"counts"`
	// Fit is nil if there are too few primes.
	Fit *Fit `json:"chi_square"`
}

// A Report is the statistics of a set of primes.
type Report struct {
	First     uint32 `json:"first"`
	Last      uint32 `json:"last"`
	Primes    uint64 `json:"primes"`
	Irregular uint64 `json:"irregular"`
	Pairs     uint64 `json:"pairs"`
	// Counts is N_m, and Expected is N·P_m.
	Counts   []uint64  `json:"counts"`
	Expected []float64 `json:"expected"`
	// Fit is nil if there are too few primes.
	Fit       *Fit       `json:"chi_square"`
	Intervals []Interval `json:"intervals"`
	// Records has the least prime of each index of irregularity above 0.
	Records []Prime `json:"records"`
	// Highest has the least ten primes of the highest index above 0.
	Highest []Prime `json:"highest"`
	// FirstAbsent is the least prime between First and Last that was not counted, or 0.
	FirstAbsent uint32 `json:"first_absent,omitempty"`
}

// Poisson returns P_m = e^(−1/2) / (2^m · m!).
func Poisson(m int) float64 {
	return math.Exp(-0.5) / math.Ldexp(math.Gamma(float64(m+1)), m)
}

// poissonTail returns P_m + P_{m+1} + … for m ≥ 1.
func poissonTail(m int) float64 { return mathext.GammaIncReg(float64(m), 0.5) }

func sum(counts []uint64) (total uint64) {
	for _, n := range counts {
		total += n
	}
	return total
}

// ChiSquare tests the counts N_m, with as many buckets as leave ten primes
// expected in the last. It returns nil if there are fewer than two buckets.
func ChiSquare(counts []uint64) *Fit {
	total := float64(sum(counts))
	fit := new(Fit)
	for total*poissonTail(fit.Degrees+1) >= minExpected {
		fit.Degrees++
	}
	if fit.Degrees == 0 {
		return nil
	}
	padded := addCounts(make([]uint64, fit.Degrees), counts)
	bucket := func(observed uint64, share float64) {
		excess := float64(observed) - total*share
		fit.X += excess * excess / (total * share)
	}
	for m, n := range padded[:fit.Degrees] {
		bucket(n, Poisson(m))
	}
	bucket(sum(padded[fit.Degrees:]), poissonTail(fit.Degrees))
	fit.PValue = mathext.GammaIncRegComp(float64(fit.Degrees)/2, fit.X/2)
	return fit
}

// Report returns the statistics of the primes added so far.
func (t *Tally) Report() Report {
	r := Report{First: t.first, Last: t.last, Records: []Prime{}, Highest: []Prime{}, FirstAbsent: t.seen.firstAbsent(t.first, t.last)}
	for _, k := range slices.Sorted(maps.Keys(t.intervals)) {
		counts := slices.Clone(t.intervals[k])
		r.Intervals = append(r.Intervals, Interval{k * t.width, (k + 1) * t.width, sum(counts), counts, ChiSquare(counts)})
		r.Counts = addCounts(r.Counts, counts)
	}
	r.Primes, r.Fit = sum(r.Counts), ChiSquare(r.Counts)
	for m, n := range r.Counts {
		r.Expected = append(r.Expected, float64(r.Primes)*Poisson(m))
		if m > 0 && n > 0 {
			r.Irregular += n
			r.Pairs += uint64(m) * n
			r.Records, r.Highest = append(r.Records, t.least[m][0]), slices.Clone(t.least[m])
		}
	}
	return r
}
