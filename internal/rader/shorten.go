package rader

import (
	"slices"

	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/crt"
	"github.com/kummer/kummer/internal/cyclic"
	"github.com/kummer/kummer/internal/word"
)

// This file goes beyond the paper: it moves small prime powers from the long axis into the short ones. There
// they are not padded, so their layers cost half as much, and what is left of the long axis may fit in a cache.

// mostPlanes keeps a tile wide.
const mostPlanes = 512

// PlanShortened is [Plan] on the cheapest axes, which need not be the axes of [Decompose].
func PlanShortened(m cyclic.Matrix, powers []word.PrimePower, largestInput uint64, res cyclic.Resources) (Layout, bool) {
	l, ok := Plan(m, powers, largestInput, res)
	if !ok {
		return l, false
	}
	if shorter := l.shorten(largestInput, res); shorter != nil {
		if other, ok := planOn(m, shorter, largestInput, res); ok && other.Beats(&l.Cost, res) {
			return other, true
		}
	}
	return l, true
}

// shorten returns the axes on which the largest convolution is cheapest, or nil if the layout has them already.
// It moves the odd primes from the smallest up, with and without the power of two. That buys 8% on some primes near 2·10⁶.
func (l *Layout) shorten(largestInput uint64, res cyclic.Resources) (best []Factor) {
	m, factors, units := l.Matrix, l.factors, &l.classes[0]
	if units.long < cost.ShortenedLong {
		return nil
	}
	var least cyclic.Cost
	consider := func(moved uint64) {
		candidate := moveToShort(factors, moved)
		c := &newClasses(candidate)[0]
		layout, ok := cyclic.Plan(c.spec(m, 1, largestInput), res)
		if !ok {
			return
		}
		s := cyclic.Schedule{Matrix: m, Reused: res.Reused}
		s.Add(layout, c.halves(), 0)
		s.Nanos += halvesNanos(m, c)
		if best == nil || s.Beats(&least, res) {
			least, best = s.Cost, candidate
		}
	}
	twos, odd := uint64(units.long&-units.long), uint64(1)
	fits := func(moved uint64) bool { return moved == 1 || moved*uint64(units.planes) <= mostPlanes }
	for _, f := range word.Factor(uint64(units.long)) {
		if f.Prime != 2 {
			if !isWorthMoving(f, m) || !fits(odd*f.Value()) {
				continue
			}
			odd *= f.Value()
		}
		consider(odd)
		if fits(odd * twos) {
			consider(odd * twos)
		}
	}
	if slices.Equal(best, factors) {
		return nil
	}
	return best
}

// moveToShort returns the factors with gcd(D, powers) moved from each D into its E. It must move whole prime powers.
func moveToShort(factors []Factor, powers uint64) []Factor {
	factors = slices.Clone(factors)
	for i := range factors {
		f := &factors[i]
		share := word.GCD(f.D, powers)
		f.D, f.E = f.D/share, f.E*share
	}
	return factors
}

// isWorthMoving leaves out the prime powers that need primes q of their own, unless the matrix can pay for their tables.
func isWorthMoving(f word.PrimePower, m cyclic.Matrix) bool {
	return crt.UsualAxes%f.Value() == 0 || f.Prime <= cost.LargestRadix && m.N*m.Rows >= cost.RareAxisValues
}
