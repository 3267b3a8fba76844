package main

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"
)

// A runner is one side of a comparison.
type runner struct {
	name string
	time func(count int) (seconds float64, err error)
	stop func() error // may be nil
	// units is those of its own work, or 0 for those of the race.
	units float64
}

// inProcess times a Go function.
func inProcess(name string, run func() error) *runner {
	return &runner{name: name, time: func(count int) (float64, error) {
		start := time.Now()
		for range count {
			if err := run(); err != nil {
				return 0, err
			}
		}
		return time.Since(start).Seconds(), nil
	}}
}

// A result is the nanoseconds for each unit of work.
type result struct {
	name string
	cost float64
}

const (
	// turnSeconds is the least time that a runner has in one turn. Short turns
	// keep the sides close in time.
	turnSeconds = 0.004
)

// race lets the runners take turns, so that noise falls on all alike, and returns
// the median of each. It takes more rounds to fill the least time. A first turn, not counted, warms it up. Nil runners are left out.
func race(rounds int, least time.Duration, units float64, runners ...*runner) (results []result, err error) {
	runners = slices.DeleteFunc(runners, func(r *runner) bool { return r == nil })
	defer func() {
		for _, r := range runners {
			if r.stop != nil {
				err = errors.Join(err, r.stop())
			}
		}
	}()
	counts, costs := slices.Repeat([]int{1}, len(runners)), make([][]float64, len(runners))
	for round, start := -1, time.Now(); round < rounds || time.Since(start) < least; round++ {
		for i, r := range runners {
			seconds, err := r.time(counts[i])
			if seconds < 5*turnSeconds && err == nil { // a short turn starts cold, too
				seconds, err = r.time(counts[i])
			}
			if err != nil {
				return nil, fmt.Errorf("%s: %w", r.name, err)
			}
			each := seconds / float64(counts[i])
			counts[i] = int(math.Ceil(turnSeconds / each))
			if round >= 0 {
				costs[i] = append(costs[i], each*1e9/cmp.Or(r.units, units))
			}
		}
	}
	for i, r := range runners {
		slices.Sort(costs[i])
		results = append(results, result{r.name, costs[i][len(costs[i])/2]})
	}
	return results, nil
}

// report prints each cost and, for all but the first, its ratio to the first.
func report(label string, results []result) {
	fmt.Printf("%-26s", label)
	for i, r := range results {
		fmt.Printf("  %s %.3f", r.name, r.cost)
		if i > 0 {
			fmt.Printf(" (%.2f×)", r.cost/results[0].cost)
		}
	}
	fmt.Println()
}
