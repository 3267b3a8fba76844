// Package slurm cuts the missing part of a sweep into shards, and writes them
// as Slurm job arrays and as plain commands.
package slurm

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/kummer/kummer/bernoulli"
	"github.com/kummer/kummer/internal/results"
	"github.com/kummer/kummer/internal/sieve"
	"github.com/kummer/kummer/internal/sweep"
)

const (
	// A stretch is a run of missing primes close enough in size to be modelled together.
	stretchPrimes = 1 << 20
	stretchFloor  = 1 << 22 // below this all primes have the least class of memory
	stretchRatio  = 1.125

	// A time limit is slack times the estimate, for slower and busier nodes, plus grace.
	slack = 3
	grace = 5 * time.Minute
)

// A Campaign is a sweep to be run as batch jobs.
type Campaign struct {
	Dir   results.Dir
	Range sieve.Range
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
	Band  sweep.Band
	// Memory is what its job asks for.
	Memory uint64
	// Seconds estimates its time on one thread, and Slowest that of its slowest prime.
	Seconds, Slowest float64
}

// Shards returns shards that hold every missing prime once, by ascending memory and range.
func (c Campaign) Shards(ctx context.Context) ([]Shard, error) {
	target := max(c.TimeLimit-grace, c.TimeLimit/2).Seconds() / slack * float64(c.threads())
	shards, err := c.cut(ctx, target)
	if err == nil && len(shards) > 0 && len(shards) < c.MinTasks {
		total := 0.0
		for _, s := range shards {
			total += s.Seconds
		}
		shards, err = c.cut(ctx, min(target, total/float64(c.MinTasks)*1.000001))
	}
	slices.SortStableFunc(shards, func(a, b Shard) int { return cmp.Compare(a.Memory, b.Memory) })
	return shards, err
}

func (c Campaign) threads() int { return max(c.Options.Threads, 1) }

// cut makes shards of about target seconds.
func (c Campaign) cut(ctx context.Context, target float64) ([]Shard, error) {
	var (
		shards  []Shard
		stretch []uint32
	)
	flush := func() error {
		groups, err := c.model(stretch)
		for _, g := range groups {
			shards = g.cut(shards, stretch, target)
		}
		stretch = stretch[:0]
		return err
	}
	err := c.Dir.Walk(ctx, c.Range, c.Progress, func(piece *results.Piece) error {
		for _, slot := range piece.Slots {
			if len(slot.Records) > 0 {
				continue
			}
			if len(stretch) == stretchPrimes || len(stretch) > 0 && float64(slot.P) > max(stretchFloor, stretchRatio*float64(stretch[0])) {
				if err := flush(); err != nil {
					return err
				}
			}
			stretch = append(stretch, slot.P)
		}
		return nil
	})
	if err == nil && len(stretch) > 0 {
		err = flush()
	}
	return shards, err
}

// timeLimit returns the whole minutes that a shard's job asks for.
func (c Campaign) timeLimit(s Shard) time.Duration {
	padded := func(seconds float64) time.Duration {
		return time.Duration(slack * seconds / float64(c.threads()) * float64(time.Second))
	}
	limit := max(min(padded(s.Seconds+s.Slowest)+grace, c.TimeLimit), padded(s.Slowest))
	return (limit + time.Minute - 1).Truncate(time.Minute)
}
