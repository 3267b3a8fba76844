package sweep

import (
	"context"

	"github.com/kummer/kummer/bernoulli"
	"github.com/kummer/kummer/cyclotomic"
	"github.com/kummer/kummer/internal/results"
)

// searchShare is the part of a typical prime's time that goes on finding its indices.
const searchShare = 0.8

// computeRecord finds the indices of p and checks each pair.
func computeRecord(ctx context.Context, p uint32, opts bernoulli.Options) (results.Record, error) {
	progress := opts.Progress
	opts.Progress = Stage(progress, 0, searchShare)
	found, err := bernoulli.Compute(ctx, p, opts)
	if err != nil {
		return results.Record{}, err
	}
	record := results.Record{P: p, Indices: found.Indices, Least: found.Least, Method: found.Plan.Method, Bound: found.Plan.Bound}
	for i, r := range found.Indices {
		each := (1 - searchShare) / float64(len(found.Indices))
		pair, err := cyclotomic.VerifyContext(ctx, p, r,
			cyclotomic.Options{Threads: opts.Threads, Progress: Stage(progress, searchShare+each*float64(i), each)})
		if err != nil {
			return results.Record{}, err
		}
		record.Pairs = append(record.Pairs, pair)
	}
	if progress != nil {
		progress(1)
	}
	return record, nil
}
