package audit

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/kummer/kummer/bernoulli"
	"github.com/kummer/kummer/cmd/kummer/internal/compute"
	"github.com/kummer/kummer/cmd/kummer/internal/results"
	"github.com/kummer/kummer/cyclotomic"
)

// A checker decides whether the records of a prime are right. The machine that it
// runs on may be the faulty one, so it calls nothing wrong on one computation.
type checker struct {
	single  func(ctx context.Context, p, r uint32, opts bernoulli.Options) (uint32, error)
	recheck func(context.Context, cyclotomic.Report, cyclotomic.Options) error
	afresh  func(context.Context, []results.Stored, bernoulli.Options) (results.Record, error)
}

var realChecker = checker{bernoulli.SingleContext[uint32], cyclotomic.Recheck, compute.Afresh}

// An outcome is what is wrong with each record of a check, and the depth that the check reached.
type outcome struct {
	faults [][]string
	depth  results.Depth
}

// run makes a check. If the error wraps [bernoulli.ErrMemory], the outcome for the values holds.
func (k *checker) run(ctx context.Context, c check, opts bernoulli.Options) (outcome, error) {
	found := outcome{depth: results.Values}
	for _, s := range c.records {
		faults, err := k.confirmedFaults(ctx, &s.Record, opts.Threads)
		if err != nil {
			return found, err
		}
		found.faults = append(found.faults, faults)
	}
	if c.depth == results.Full {
		if err := k.compareAfresh(ctx, c.records, found.faults, opts); err != nil {
			return found, err
		}
		found.depth = results.Full
	}
	if opts.Progress != nil {
		opts.Progress(1)
	}
	return found, nil
}

// compareAfresh computes the prime from nothing, and adds to the faults of each record that differs.
func (k *checker) compareAfresh(ctx context.Context, records []results.Stored, faults [][]string, opts bernoulli.Options) error {
	fresh, err := k.afresh(ctx, records, opts)
	if err != nil {
		return err
	}
	for i, s := range records {
		if s.Agrees(&fresh) {
			if len(faults[i]) > 0 {
				return contradiction(faults[i])
			}
			continue
		}
		doubts, err := k.faultsOfValues(ctx, &fresh, opts.Threads)
		if err != nil {
			return err
		}
		faults[i] = append(faults[i], omissions(&s.Record, &fresh)...)
		// Two records of true values differ only in what one leaves out.
		if len(doubts) > 0 || len(faults[i]) == 0 {
			return contradiction(append(doubts, "a record with no fault differs from the new one"))
		}
	}
	return nil
}

func contradiction(faults []string) error {
	return fmt.Errorf("%w between two computations of this audit: %s", cyclotomic.ErrMismatch, faults[0])
}

// omissions names the true residues that belong in a record and are not there.
func omissions(record, truth *results.Record) (faults []string) {
	for _, r := range truth.Indices {
		if !slices.Contains(record.Indices, r) {
			faults = append(faults, fmt.Sprintf("it lacks the irregular index %d", r))
		}
	}
	for _, b := range truth.Least {
		stored := slices.ContainsFunc(record.Least, func(a bernoulli.Residue) bool { return a.R == b.R })
		if b.Value != 0 && !stored && results.ByValue(b, record.Least[len(record.Least)-1]) < 0 {
			faults = append(faults, fmt.Sprintf("its least residues lack B_%d = %d", b.R, b.Value))
		}
	}
	return faults
}

// confirmedFaults is faultsOfValues, a second time if there are any.
func (k *checker) confirmedFaults(ctx context.Context, record *results.Record, threads int) ([]string, error) {
	faults, err := k.faultsOfValues(ctx, record, threads)
	if err != nil || len(faults) == 0 {
		return nil, err
	}
	again, err := k.faultsOfValues(ctx, record, threads)
	if err == nil && !slices.Equal(faults, again) {
		return nil, contradiction(faults)
	}
	return faults, err
}

// faultsOfValues computes each residue of a record with no transform, and each pair by another route.
func (k *checker) faultsOfValues(ctx context.Context, record *results.Record, threads int) (faults []string, err error) {
	for _, b := range record.Least {
		value, err := k.single(ctx, record.P, b.R, bernoulli.Options{Threads: threads})
		if err != nil {
			return nil, err
		}
		if value != b.Value {
			faults = append(faults, fmt.Sprintf("B_%d is stored as %d but is %d", b.R, b.Value, value))
		}
	}
	for _, pair := range record.Pairs {
		if err := k.recheck(ctx, pair, cyclotomic.Options{Threads: threads}); errors.Is(err, cyclotomic.ErrMismatch) {
			faults = append(faults, err.Error())
		} else if err != nil {
			return nil, err
		}
	}
	return faults, nil
}
