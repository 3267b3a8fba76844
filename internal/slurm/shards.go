// Package slurm cuts the missing part of a sweep into shards, and writes them
// as Slurm job arrays and as plain commands.
package slurm

import (
	"cmp"
	"context"
	"maps"
	"math"
	"math/bits"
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
	stretchFloor  = 1 << 22 // below this all primes need the least class of memory
	stretchRatio  = 1.125
	// samples is how many primes of a stretch are planned.
	samples = 400

	leastClass = 256 << 20
	// headroom is what a task may use beyond its plans: for the checks of the
	// pairs, the records of a work unit, and the shell.
	headroom = 96 << 20

	// pairSeconds is the time to check a pair, per unit of p. A prime has half a pair on average.
	pairSeconds = 4e-9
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

// A Shard is the primes of a range whose need of memory is in a band.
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

// A group is the primes of a stretch that ask for the same memory.
type group struct {
	memory uint64
	band   sweep.Band
	// rate is its seconds per unit of the sum of all primes of the stretch.
	rate    float64
	slowest float64
	// members are its primes, if all were planned.
	members []uint32
}

// class rounds a need up to what a job asks for: 256 MiB, 384 MiB, 512 MiB, 768 MiB, and so on.
func (c Campaign) class(need uint64) uint64 {
	class := uint64(leastClass)
	for class < need+headroom {
		class += 1 << (bits.Len64(class) - 2) // half the power of two at or below it
	}
	if limit := c.Options.MemoryLimit; limit > 0 {
		return min(class, limit>>20<<20)
	}
	return class
}

// planLimit is the memory that the plans of a job may take.
func planLimit(class uint64) uint64 { return max(class-min(class/2, headroom), 1) }

// model plans a sample of a stretch, and returns groups whose bands leave no prime out.
func (c Campaign) model(stretch []uint32) ([]*group, error) {
	byClass := map[uint64]*group{}
	add := func(p uint32, method bernoulli.Method) (*group, error) {
		opts := bernoulli.Options{Method: method, Exact: c.Options.Exact}
		need, err := sweep.Need(p, opts)
		if err != nil {
			return nil, err
		}
		class := c.class(need)
		opts.MemoryLimit = planLimit(class)
		plan, err := bernoulli.NewPlan(p, opts)
		if err != nil {
			return nil, err
		}
		if byClass[class] == nil {
			byClass[class] = &group{memory: class}
		}
		g, seconds := byClass[class], plan.Cost.Seconds()+pairSeconds/2*float64(p)
		g.rate += seconds
		g.slowest = max(g.slowest, seconds)
		return g, nil
	}

	var (
		sum            float64
		hungriest      uint32
		hungriestNeeds uint64
	)
	count := min(len(stretch), samples)
	for i := range count {
		p := stretch[len(stretch)-1-i*len(stretch)/count]
		sum += float64(p)
		g, err := add(p, c.Options.Method)
		if err != nil {
			return nil, err
		}
		if count == len(stretch) {
			g.members = append(g.members, p)
		} else if need, err := sweep.Need(p, bernoulli.Options{Method: bernoulli.Umbrella, Exact: c.Options.Exact}); err == nil && need > hungriestNeeds {
			hungriest, hungriestNeeds = p, need
		}
	}
	// The primes that need most are rare: those left to the umbrella algorithm
	// with m = 1. Make room for them whether or not the sample met one.
	if hungriest != 0 && c.Options.Method == bernoulli.Auto {
		if _, err := add(hungriest, bernoulli.Umbrella); err != nil {
			return nil, err
		}
	}

	groups := slices.SortedFunc(maps.Values(byClass), func(a, b *group) int { return cmp.Compare(a.memory, b.memory) })
	for i, g := range groups {
		g.rate /= sum
		if i > 0 {
			border := planLimit(groups[i-1].memory)
			groups[i-1].band.UpTo, g.band.Over = border, border
		}
	}
	return groups, nil
}

// cut appends the shards of a group, all of about the same cost and none much above target.
func (g *group) cut(shards []Shard, stretch []uint32, target float64) []Shard {
	primes, left := stretch, g.rate*sumOf(stretch)
	if g.members != nil {
		primes = slices.Sorted(slices.Values(g.members))
	}
	rate, parts := left/sumOf(primes), math.Ceil(left/target)
	shard := Shard{Range: sieve.Range{From: uint64(primes[0])}, Band: g.band, Memory: g.memory, Slowest: g.slowest}
	for i, p := range primes {
		shard.Seconds += rate * float64(p)
		if last := i == len(primes)-1; last || parts > 1 && shard.Seconds >= left/parts {
			shard.Range.To = uint64(p) + 1
			shards = append(shards, shard)
			left, parts = left-shard.Seconds, parts-1
			shard.Range.From, shard.Seconds = shard.Range.To, 0
		}
	}
	return shards
}

func sumOf(primes []uint32) (sum float64) {
	for _, p := range primes {
		sum += float64(p)
	}
	return sum
}

// timeLimit returns the whole minutes that a shard's job asks for.
func (c Campaign) timeLimit(s Shard) time.Duration {
	padded := func(seconds float64) time.Duration {
		return time.Duration(slack * seconds / float64(c.threads()) * float64(time.Second))
	}
	limit := max(min(padded(s.Seconds+s.Slowest)+grace, c.TimeLimit), padded(s.Slowest))
	return (limit + time.Minute - 1).Truncate(time.Minute)
}
