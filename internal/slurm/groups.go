package slurm

import (
	"maps"
	"math"
	"math/bits"
	"slices"

	"github.com/kummer/kummer/bernoulli"
	"github.com/kummer/kummer/internal/sieve"
	"github.com/kummer/kummer/internal/sweep"
)

const (
	// samples is how many primes of a stretch are planned.
	samples = 400

	leastClass = 256 << 20
	// headroom is what a task may use beyond its plans: for the checks of the
	// pairs, the records of a work unit, and the shell.
	headroom = 96 << 20
	// plentiful is a memory limit that no plan comes near.
	plentiful = 1 << 46

	// pairSeconds is the time to check a pair, per unit of p. A prime has half a pair on average.
	pairSeconds = 4e-9
)

// A group is the primes of a stretch whose nominal memory is in one band.
type group struct {
	band sweep.Band
	// sample is those of its primes that are planned, ascending.
	sample []uint32
	// memory is what its jobs ask for.
	memory uint64
	// rate is its seconds per unit of the sum of all primes of the stretch.
	rate    float64
	slowest float64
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
	byClass, total, count := map[uint64][]uint32{}, 0.0, min(len(stretch), samples)
	for i := range count {
		p := stretch[i*len(stretch)/count]
		class := c.class(sweep.Need(p, c.Options.Method))
		byClass[class] = append(byClass[class], p)
		total += float64(p)
	}
	// The primes that need most are too rare for a sample, and must have a
	// group all the same. The last prime stands in for them.
	last, whole := stretch[len(stretch)-1], count == len(stretch)
	if top := c.class(sweep.MaxNeed(last)); !whole && byClass[top] == nil {
		byClass[top] = []uint32{last}
	}

	var groups []*group
	classes := slices.Sorted(maps.Keys(byClass))
	for i, class := range classes {
		g := &group{sample: byClass[class], memory: class}
		if i > 0 {
			g.band.Over = planLimit(classes[i-1])
		}
		if i < len(classes)-1 {
			g.band.UpTo = planLimit(class)
		}
		if err := c.price(g, whole); err != nil {
			return nil, err
		}
		g.rate /= total
		groups = append(groups, g)
	}
	return groups, nil
}

// price raises the memory of a group to suit the fastest plans of its sample,
// and adds up their time. Unless the sample is the whole group, its hungriest
// twentieth is left to leaner plans, so that a few primes do not set the memory of millions.
func (c Campaign) price(g *group, whole bool) error {
	opts := bernoulli.Options{Method: c.Options.Method, Exact: c.Options.Exact, MemoryLimit: plentiful}
	plans := make([]bernoulli.Plan, len(g.sample))
	needs := make([]uint64, len(g.sample))
	for i, p := range g.sample {
		var err error
		if plans[i], err = bernoulli.NewPlan(p, opts); err != nil {
			return err
		}
		needs[i] = plans[i].MemoryBytes
	}
	if slices.Sort(needs); !whole {
		needs = needs[:len(needs)-len(needs)/20]
	}
	g.memory = max(g.memory, c.class(needs[len(needs)-1]))
	opts.MemoryLimit = planLimit(g.memory)
	for _, plan := range plans {
		if plan.MemoryBytes > opts.MemoryLimit {
			var err error
			if plan, err = bernoulli.NewPlan(plan.P, opts); err != nil {
				return err
			}
		}
		seconds := plan.EstimatedTime.Seconds() + pairSeconds/2*float64(plan.P)
		g.rate += seconds
		g.slowest = max(g.slowest, seconds)
	}
	return nil
}

// cut appends the shards of a group, all of about the same cost and none much above target.
func (g *group) cut(shards []Shard, stretch []uint32, target float64) []Shard {
	primes, left := stretch, g.rate*sumOf(stretch)
	if len(stretch) <= samples {
		primes = g.sample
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
