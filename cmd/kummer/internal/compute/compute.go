// Package compute makes the record of one prime, for a sweep or by a second method
// for an audit, and states the nominal memory that either takes.
package compute

import (
	"context"
	"errors"
	"fmt"

	"github.com/kummer/kummer/bernoulli"
	"github.com/kummer/kummer/cmd/kummer/internal/results"
	"github.com/kummer/kummer/cmd/kummer/internal/schedule"
	"github.com/kummer/kummer/cyclotomic"
	"github.com/kummer/kummer/internal/cost"
)

// Record finds the indices of p and checks each pair.
func Record(ctx context.Context, p uint32, opts bernoulli.Options) (results.Record, error) {
	progress := opts.Progress
	opts.Progress = schedule.Portion(progress, 0, cost.SearchShare)
	found, err := bernoulli.Compute(ctx, p, opts)
	if err != nil {
		return results.Record{}, err
	}
	record := results.Record{P: p, Indices: found.Indices, Least: found.Least, Method: found.Plan.Method, Bound: found.Plan.Bound}
	return record, addPairs(ctx, &record, opts.Threads, schedule.Portion(progress, cost.SearchShare, 1-cost.SearchShare))
}

// addPairs checks the pair of each index of a record. progress may be nil.
func addPairs(ctx context.Context, record *results.Record, threads int, progress func(done float64)) error {
	for i, r := range record.Indices {
		each := 1 / float64(len(record.Indices))
		pair, err := cyclotomic.VerifyContext(ctx, record.P, r, cyclotomic.Options{Threads: threads, Progress: schedule.Portion(progress, each*float64(i), each)})
		if err != nil {
			return err
		}
		record.Pairs = append(record.Pairs, pair)
	}
	if progress != nil {
		progress(1)
	}
	return nil
}

// IsHostFault reports whether a computation contradicted itself.
func IsHostFault(err error) bool {
	return errors.Is(err, bernoulli.ErrChecksum) || errors.Is(err, cyclotomic.ErrMismatch) || errors.Is(err, cyclotomic.ErrNotIrregular)
}

// Blame returns the error for a cause that [IsHostFault] accepts. It does not wrap the cause, as
// ErrNotIrregular would pass for a fault of the input.
func Blame(p uint32, host string, cause error) error {
	return fmt.Errorf("%w at p = %d on host %s: %s\nthe host may be faulty; replace all its results with: kummer recompute DIR --host %[3]s",
		results.ErrCheck, p, host, cause.Error())
}
