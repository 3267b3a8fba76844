package slurm

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"math/bits"
	"runtime"
	"slices"

	"github.com/kummer/kummer/bernoulli"
	"github.com/kummer/kummer/cmd/kummer/internal/compute"
	"github.com/kummer/kummer/cmd/kummer/internal/sieve"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/parallel"
)

const (
	// samples is how many primes of a stretch are planned.
	samples = 400

	leastClass = 512 << 20
	// StepBytes is the most that Slurm's own slurmstepd takes of the memory of a task.
	StepBytes = 200 << 20
	// headroom is what a task may use beyond its plans: StepBytes, and the rest
	// for the checks of the pairs, the records of a work unit, and the shell.
	headroom = StepBytes + 96<<20
	// smallPlanBytes is what plans may take under a limit too low for the headroom.
	smallPlanBytes = 56 << 20
	// plentiful is a memory limit that no plan comes near.
	plentiful = 1 << 46
)

// A group is the primes of a stretch whose nominal memory is in one band.
type group struct {
	flags string
	band  compute.Band
	// sample is those of its primes that are planned, ascending.
	sample []uint32
	// memory is what its jobs ask for.
	memory uint64
	// rate is its seconds per unit of the sum of all primes of the stretch.
	rate    float64
	slowest float64
}

// class rounds a need up to what a job asks for: 512 MiB, 768 MiB, 1 GiB, 1.5 GiB, and so on.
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
func planLimit(class uint64) uint64 {
	return max(class-min(class, headroom), min(class/2, smallPlanBytes), 1)
}

// Spare returns what the smallest task of a campaign leaves to Slurm and the system.
func (c Campaign) Spare() uint64 { return c.class(0) - min(c.class(0), planLimit(c.class(0))) }

// checkLimit plans every prime of a stretch whose nominal memory is above the
// campaign's limit, as the others are sure to fit.
func (c Campaign) checkLimit(ctx context.Context, w work, stretch []uint32) error {
	limit := planLimit(c.class(plentiful))
	if w.maxNeed(stretch[len(stretch)-1]) <= limit {
		return nil
	}
	refusals := make([]error, len(stretch))
	parallel.NewTeam(ctx, runtime.GOMAXPROCS(0)).For(len(stretch), func(_, i int) {
		if w.need(stretch[i]) > limit {
			_, refusals[i] = w.plan(stretch[i], limit)
		}
	})
	return cmp.Or(ctx.Err(), c.explain(cmp.Or(refusals...)))
}

// explain says where the limit of a refused plan comes from.
func (c Campaign) explain(err error) error {
	if !errors.Is(err, bernoulli.ErrMemory) || c.Options.MemoryLimit == 0 {
		return err
	}
	class := c.class(plentiful)
	return fmt.Errorf("%w\nthat limit is --memory less %s for Slurm and the process; raise it, or end the range below that prime",
		err, memory.Format(class-min(class, planLimit(class))))
}

// model plans a sample of a stretch, and returns groups whose bands leave no prime out.
func (c Campaign) model(w work, stretch []uint32) ([]*group, error) {
	byClass, total, count := map[uint64][]uint32{}, 0.0, min(len(stretch), samples)
	for i := range count {
		p := stretch[i*len(stretch)/count]
		class := c.class(w.need(p))
		byClass[class] = append(byClass[class], p)
		total += float64(p)
	}
	// The primes that need most are too rare for a sample, and must have a
	// group all the same. The last prime stands in for them.
	last, whole := stretch[len(stretch)-1], count == len(stretch)
	if top := c.class(w.maxNeed(last)); !whole && byClass[top] == nil {
		byClass[top] = []uint32{last}
	}

	var groups []*group
	classes := slices.Sorted(maps.Keys(byClass))
	for i, class := range classes {
		g := &group{flags: w.flags, sample: byClass[class], memory: class}
		if i > 0 {
			g.band.Over = planLimit(classes[i-1])
		}
		if i < len(classes)-1 {
			g.band.UpTo = planLimit(class)
		}
		if err := c.price(w, g, whole); err != nil {
			return nil, c.explain(err)
		}
		g.rate /= total
		groups = append(groups, g)
	}
	return groups, nil
}

// price raises the memory of a group to suit the fastest plans of its sample,
// and adds up their time. Unless the sample is the whole group, its hungriest
// twentieth is left to leaner plans, so that a few primes do not set the memory of millions.
func (c Campaign) price(w work, g *group, whole bool) error {
	fastest := make([]estimate, len(g.sample))
	needs := make([]uint64, len(g.sample))
	for i, p := range g.sample {
		var err error
		if fastest[i], err = w.plan(p, plentiful); err != nil {
			return err
		}
		needs[i] = fastest[i].bytes
	}
	slices.Sort(needs)
	if !whole {
		needs = needs[:len(needs)-len(needs)/20]
	}
	g.memory = max(g.memory, c.class(needs[len(needs)-1]))
	for i, plan := range fastest {
		if limit := planLimit(g.memory); plan.bytes > limit {
			var err error
			if plan, err = w.plan(g.sample[i], limit); err != nil {
				return err
			}
		}
		g.rate += plan.seconds
		g.slowest = max(g.slowest, plan.seconds)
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
	shard := Shard{Range: sieve.Range{From: uint64(primes[0])}, Band: g.band, flags: g.flags, Memory: g.memory, Slowest: g.slowest}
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
