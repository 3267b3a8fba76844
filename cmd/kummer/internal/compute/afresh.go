package compute

import (
	"context"
	"errors"
	"slices"

	"github.com/kummer/kummer/bernoulli"
	"github.com/kummer/kummer/cmd/kummer/internal/chirp"
	"github.com/kummer/kummer/cmd/kummer/internal/results"
	"github.com/kummer/kummer/cmd/kummer/internal/schedule"
	"github.com/kummer/kummer/internal/cost"
)

// Afresh computes a prime with worst-case bounds, by a method that none of
// its records used: the umbrella algorithm or Rader's, and else package chirp.
func Afresh(ctx context.Context, records []results.Stored, opts bernoulli.Options) (results.Record, error) {
	p := records[0].P
	opts.Exact = true
	for _, method := range []bernoulli.Method{bernoulli.Umbrella, bernoulli.Rader} {
		used := func(s results.Stored) bool { return s.Method == method || s.Method == bernoulli.Smooth }
		if slices.ContainsFunc(records, used) {
			continue
		}
		opts.Method = method
		record, err := Record(ctx, p, opts)
		if !errors.Is(err, bernoulli.ErrMethod) && !errors.Is(err, bernoulli.ErrMemory) {
			return record, err
		}
	}
	opts.Workspace.Release()
	progress := opts.Progress
	opts.Progress = schedule.Portion(progress, 0, cost.SearchShare)
	found, err := chirp.Compute(ctx, p, opts)
	if err != nil {
		return results.Record{}, err
	}
	record := results.Record{P: p, Indices: found.Indices, Least: found.Least}
	return record, addPairs(ctx, &record, opts.Threads, schedule.Portion(progress, cost.SearchShare, 1-cost.SearchShare))
}

// PlanAfresh returns the memory and the time on one thread of computing p
// afresh within a limit, if its record is from the method that the planner prefers.
func PlanAfresh(p uint32, limit uint64) (bernoulli.Plan, error) {
	if _, hasRader := shape(p); hasRader {
		plan, err := bernoulli.NewPlan(p, bernoulli.Options{Method: bernoulli.Umbrella, Exact: true, MemoryLimit: limit})
		if !errors.Is(err, bernoulli.ErrMemory) {
			return plan, err
		}
	}
	return chirp.NewPlan(p, min(limit, MaxNeed(p)))
}
