package slurm

import (
	"context"
	"fmt"

	"github.com/kummer/kummer/bernoulli"
	"github.com/kummer/kummer/cmd/kummer/internal/audit"
	"github.com/kummer/kummer/cmd/kummer/internal/compute"
	"github.com/kummer/kummer/cmd/kummer/internal/results"
	"github.com/kummer/kummer/internal/cost"
)

// Times for each unit of p. A prime has half a pair on average.
const (
	pairSeconds   = cost.VerifyNanos * 1e-9
	valuesSeconds = cost.AuditNanos * 1e-9
)

// An Audit says that a campaign is a recorded audit, and of which samples.
type Audit struct {
	Values, Full audit.Sample
	Seed         uint64
}

// A work is something that tasks do to primes.
type work struct {
	// flags ask the command for this work.
	flags string
	// left returns the primes of a unit that still need this work.
	left func(*results.Unit) ([]uint32, error)
	// need returns the nominal memory of a prime, and maxNeed bounds it for all primes up to p.
	need, maxNeed func(p uint32) uint64
	// plan returns what a prime takes within a memory limit.
	plan func(p uint32, limit uint64) (estimate, error)
}

// An estimate is the memory of one prime, and its time on one thread.
type estimate struct {
	bytes   uint64
	seconds float64
}

func (c Campaign) works(ctx context.Context) ([]work, error) {
	if c.Audit == nil {
		return []work{c.sweepWork()}, nil
	}
	var stored []uint32
	err := c.Dir.Walk(ctx, c.Range, c.Progress, func(unit *results.Unit) error {
		for _, entry := range unit.Entries {
			if len(entry.Records) > 0 {
				stored = append(stored, entry.P)
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	if len(stored) == 0 {
		return nil, fmt.Errorf("%w: %s has no results in %s to audit", results.ErrCheck, c.Dir.Path(), c.Range)
	}
	var works []work
	values, full := c.Audit.Values.Bound(stored, c.Audit.Seed), c.Audit.Full.Bound(stored, c.Audit.Seed)
	if values > full { // a full check includes that of the values
		works = append(works, c.valuesWork(values))
	}
	if full > 0 {
		works = append(works, c.fullWork(full))
	}
	return works, nil
}

func (c Campaign) sweepWork() work {
	return work{
		left: func(unit *results.Unit) (missing []uint32, _ error) {
			for _, entry := range unit.Entries {
				if len(entry.Records) == 0 {
					missing = append(missing, entry.P)
				}
			}
			return missing, nil
		},
		need:    func(p uint32) uint64 { return compute.Need(p, c.Options.Method) },
		maxNeed: compute.MaxNeed,
		plan: func(p uint32, limit uint64) (estimate, error) {
			plan, err := bernoulli.NewPlan(p, bernoulli.Options{Method: c.Options.Method, Exact: c.Options.Exact, MemoryLimit: limit})
			return estimate{plan.MemoryBytes, plan.EstimatedTime.Seconds() + pairSeconds/2*float64(p)}, err
		},
	}
}

func (c Campaign) valuesWork(rankBelow uint64) work {
	none := func(uint32) uint64 { return 0 }
	return work{
		flags: fmt.Sprintf(" --sample-rank %d", rankBelow),
		left:  c.unaudited(rankBelow, results.Values),
		need:  none, maxNeed: none,
		plan: func(p uint32, _ uint64) (estimate, error) { return estimate{0, valuesSeconds * float64(p)}, nil },
	}
}

func (c Campaign) fullWork(rankBelow uint64) work {
	return work{
		flags: fmt.Sprintf(" --sample-rank 0 --full-rank %d", rankBelow),
		left:  c.unaudited(rankBelow, results.Full),
		need:  compute.FullNeed, maxNeed: compute.MaxNeed,
		plan: func(p uint32, limit uint64) (estimate, error) {
			plan, err := compute.PlanAfresh(p, limit)
			return estimate{plan.MemoryBytes, plan.EstimatedTime.Seconds() + (pairSeconds/2+valuesSeconds)*float64(p)}, err
		},
	}
}

// unaudited returns a function that lists the primes of a sample that have not passed a check of the given depth.
func (c Campaign) unaudited(rankBelow uint64, depth results.Depth) func(*results.Unit) ([]uint32, error) {
	return func(unit *results.Unit) (primes []uint32, err error) {
		passed, err := c.Dir.Audits(unit.Range)
		for _, entry := range unit.Entries {
			if len(entry.Records) > 0 && audit.Rank(entry.P, c.Audit.Seed) < rankBelow && passed.Depth(&entry.Records[0].Record) < depth {
				primes = append(primes, entry.P)
			}
		}
		return primes, err
	}
}
