package bernoulli

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/internal/cost/regrettest"
	"github.com/kummer/kummer/internal/cyclic"
	"github.com/kummer/kummer/internal/planner"
)

// BenchmarkRegret times the plan that is chosen for a prime beside others. They differ in the split, or in the short axes,
// the primes q, the shape or the cosets of the largest convolution. Memory is warm, as in a sweep.
func BenchmarkRegret(b *testing.B) {
	var tally regrettest.Tally
	var workspace Workspace
	defer workspace.Release()
	for _, c := range []struct{ from, count uint32 }{{1e5, 6}, {1e6, 10}, {1e7, 4}, {30000827, 1}, {1e8, 1}} {
		if c.from > 1e7 && testing.Short() { // these take minutes
			break
		}
		for _, p := range primesBetween(c.from, c.from+1000)[:c.count] {
			tally.Time(b, fmt.Sprintf("p=%d", p), func() (plans []regrettest.Plan) {
				for _, plan := range likelyPlans(b, p) {
					plans = append(plans, regrettest.Plan{Name: fmt.Sprintf("%s, estimated %.2f ns × p", plan.name, plan.Nanos()/float64(p)), Run: func() error {
						_, err := (&computation{Plan: plan.Plan}).execute(b.Context(), Options{Workspace: &workspace})
						return err
					}})
				}
				return plans
			})
		}
	}
	tally.Report(b)
}

type namedPlan struct {
	planner.Plan
	name string
}

// likelyPlans returns the planner's choice for p, and then the others that it estimates to be fastest.
func likelyPlans(b *testing.B, p uint32) []namedPlan {
	const most, bonus = 8, 1 << 40
	choose := func(review func(l *cyclic.Layout)) planner.Plan {
		plan, err := planner.Choose(planner.Request{P: p, Threads: 1, Memory: math.MaxUint64, Review: review})
		require.NoError(b, err)
		return plan
	}
	// The largest convolution has the units modulo n, or half of them.
	sizes, largest := map[string][2]int{}, map[int]int{}
	chosen := choose(func(l *cyclic.Layout) {
		size := l.Planes() * l.Long
		sizes[l.String()], largest[l.Rows] = [2]int{l.Rows, size}, max(largest[l.Rows], size)
	})
	nameOf := func(plan *planner.Plan) string {
		if layouts := plan.Horizontal().Convolutions; len(layouts) > 0 {
			return layouts[0].String()
		}
		return "smooth"
	}
	var others []namedPlan
	for _, name := range slices.Sorted(maps.Keys(sizes)) {
		if rows, size := sizes[name][0], sizes[name][1]; 2*size < largest[rows] || name == nameOf(&chosen) {
			continue
		}
		plan := choose(func(l *cyclic.Layout) {
			if l.String() == name {
				l.Nanos -= bonus
			}
		})
		if nameOf(&plan) == name {
			s := plan.Horizontal()
			s.Convolutions[0].Nanos += bonus
			s.Nanos -= bonus * math.Round(s.Nanos/bonus)
			others = append(others, namedPlan{plan, name})
		}
	}
	slices.SortStableFunc(others, func(a, b namedPlan) int { return cmp.Compare(a.Nanos(), b.Nanos()) })
	return append([]namedPlan{{chosen, nameOf(&chosen)}}, others[:min(len(others), most)]...)
}
