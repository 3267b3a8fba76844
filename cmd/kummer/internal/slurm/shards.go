// Package slurm cuts the missing part of a sweep or an audit into shards, and writes them
// as Slurm job arrays and as plain commands.
package slurm

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/kummer/kummer/bernoulli"
	"github.com/kummer/kummer/cmd/kummer/internal/compute"
	"github.com/kummer/kummer/cmd/kummer/internal/results"
	"github.com/kummer/kummer/cmd/kummer/internal/sieve"
)

const (
	// A stretch is a run of missing primes close enough in size to be modelled together.
	stretchPrimes = 1 << 20
	stretchFloor  = 1 << 22 // smaller primes all have the least class of memory
	stretchRatio  = 1.125

	// A time limit is slack times the estimate, for slower and busier nodes, plus grace.
	slack = 3
	grace = 5 * time.Minute
)

// A Campaign is a sweep or an audit to be run as batch jobs.
type Campaign struct {
	Dir   results.Dir
	Range sieve.Range
	// Audit is nil for a sweep.
	Audit *Audit
	// Options has the method, the threads of a task, and the most memory that a
	// task may ask for, or 0.
	Options bernoulli.Options
	// TimeLimit is what a task may ask for, unless one prime needs more.
	TimeLimit time.Duration
	// MinTasks is about the fewest shards to make, if there are primes enough.
	MinTasks int
	// Progress may be nil.
	Progress func(done float64)
}

// A Shard is the primes of a range whose nominal memory is in a band.
type Shard struct {
	Range sieve.Range
	Band  compute.Band
	// flags tell the command what to do to the primes.
	flags string
	// Memory is what its job asks for.
	Memory uint64
	// Seconds estimates its time on one thread, and Slowest that of its slowest prime.
	Seconds, Slowest float64
}

// Shards returns shards that hold once each prime that has work left, by ascending
// memory and range. The error wraps [bernoulli.ErrMemory] if any does not fit the limit.
func (c Campaign) Shards(ctx context.Context) ([]Shard, error) {
	works, err := c.works(ctx)
	if err != nil {
		return nil, err
	}
	target := max(c.TimeLimit-grace, c.TimeLimit/2).Seconds() / slack * float64(c.threads())
	shards, err := c.cut(ctx, works, target, c.checkLimit)
	if err == nil && len(shards) > 0 && len(shards) < c.MinTasks {
		total := 0.0
		for _, s := range shards {
			total += s.Seconds
		}
		shards, err = c.cut(ctx, works, min(target, total/float64(c.MinTasks)*1.000001), nil)
	}
	slices.SortStableFunc(shards, func(a, b Shard) int { return cmp.Compare(a.Memory, b.Memory) })
	return shards, err
}

func (c Campaign) threads() int { return max(c.Options.Threads, 1) }

// cut makes shards of about target seconds. check, if not nil, sees each stretch.
func (c Campaign) cut(ctx context.Context, works []work, target float64, check func(context.Context, work, []uint32) error) ([]Shard, error) {
	var shards []Shard
	for _, w := range works {
		err := c.eachStretch(ctx, w, func(stretch []uint32) error {
			groups, err := c.model(w, stretch)
			for _, g := range groups {
				shards = g.cut(shards, stretch, target)
			}
			if err != nil || check == nil {
				return err
			}
			return check(ctx, w, stretch)
		})
		if err != nil {
			return nil, err
		}
	}
	return shards, nil
}

// eachStretch visits the primes that have a work left, a stretch at a time.
func (c Campaign) eachStretch(ctx context.Context, w work, visit func(stretch []uint32) error) error {
	var stretch []uint32
	err := c.Dir.Walk(ctx, c.Range, c.Progress, func(unit *results.Unit) error {
		primes, err := w.left(unit)
		for _, p := range primes {
			if len(stretch) == stretchPrimes || len(stretch) > 0 && float64(p) > max(stretchFloor, stretchRatio*float64(stretch[0])) {
				if err := visit(stretch); err != nil {
					return err
				}
				stretch = stretch[:0]
			}
			stretch = append(stretch, p)
		}
		return err
	})
	if err != nil || len(stretch) == 0 {
		return err
	}
	return visit(stretch)
}

// timeLimit returns the whole minutes that a shard's job asks for.
func (c Campaign) timeLimit(s Shard) time.Duration {
	padded := func(seconds float64) time.Duration {
		return time.Duration(slack * seconds / float64(c.threads()) * float64(time.Second))
	}
	limit := max(min(padded(s.Seconds+s.Slowest)+grace, c.TimeLimit), padded(s.Slowest))
	return (limit + time.Minute - 1).Truncate(time.Minute)
}
