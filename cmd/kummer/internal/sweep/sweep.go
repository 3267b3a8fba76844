// Package sweep computes every prime of a range that a directory of results lacks,
// and withdraws the results of a faulty host so that they are computed again.
package sweep

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/kummer/kummer/bernoulli"
	"github.com/kummer/kummer/cmd/kummer/internal/compute"
	"github.com/kummer/kummer/cmd/kummer/internal/disk"
	"github.com/kummer/kummer/cmd/kummer/internal/format"
	"github.com/kummer/kummer/cmd/kummer/internal/notes"
	"github.com/kummer/kummer/cmd/kummer/internal/results"
	"github.com/kummer/kummer/cmd/kummer/internal/schedule"
	"github.com/kummer/kummer/cmd/kummer/internal/sieve"
)

// Config describes a sweep.
type Config struct {
	Range sieve.Range
	// Band restricts it to primes of some memory need.
	Band compute.Band
	// OnlyWithdrawn restricts it to primes whose results were withdrawn.
	OnlyWithdrawn bool
	// Options has the method, and the threads and memory for all primes together.
	Options bernoulli.Options
	// Host and Version are stored with each result.
	Host, Version string
	// Progress, if not nil, receives the fraction done of the work that was
	// missing at the start, weighted by cost.
	Progress func(done float64)
	// Warn receives what the user has to know. Calls never overlap.
	Warn func(message string)

	// Compute, if not nil, stands in for [compute.Record]. It is for tests.
	Compute func(context.Context, uint32, bernoulli.Options) (results.Record, error)
}

// A Summary counts what a sweep did.
type Summary struct {
	// Computed and Reused count primes; Reused ones were already stored.
	Computed, Reused uint64
	// Inconclusive counts pairs among both.
	Inconclusive uint64
	// Changed counts primes whose new result differs from a withdrawn one.
	Changed uint64
}

type runner struct {
	Config
	*schedule.Scheduler
	dir    results.Dir
	origin format.Origin

	mu      sync.Mutex
	summary Summary
	// replaced is the primes that a sweep of withdrawn results has computed.
	replaced map[uint32]bool
}

// Run computes and stores the primes that are missing, and succeeds only if the
// range then reads back whole. It goes on past primes that do not fit in memory,
// and stops at any other error. All that it has finished by then is kept.
func Run(ctx context.Context, dir results.Dir, cfg Config) (Summary, error) {
	if cfg.Compute == nil {
		cfg.Compute = compute.Record
	}
	r := &runner{Config: cfg, Scheduler: schedule.New(ctx, cfg.Options, cfg.Progress), dir: dir, replaced: map[uint32]bool{}}
	err := r.Finish(r.dispatch())
	if err == nil {
		err = r.readBack(ctx)
	}
	return r.summary, err
}

// A task is a unit that has primes missing, and their expected weight.
type task struct {
	span   sieve.Range
	weight float64
}

func (r *runner) dispatch() error {
	if err := r.dir.WarnOfFaults(r.Range, r.Warn); err != nil {
		return err
	}
	// A sweep with nothing to do succeeds in a directory that it cannot write.
	var errBegin error
	r.origin, errBegin = r.dir.Notes.BeginRun(r.Host, r.Version)
	tasks, err := r.survey(r.Context())
	if err != nil {
		return err
	}
	if len(tasks) == 0 && disk.IsReadOnly(errBegin) {
		return nil
	}
	if err := cmp.Or(errBegin, r.refuseEarly()); err != nil {
		return err
	}
	if !r.OnlyWithdrawn {
		if err := r.dir.Notes.Claim(r.Range); err != nil {
			return err
		}
	}
	for i, t := range tasks {
		if err := r.start(t, i == len(tasks)-1); err != nil {
			return err
		}
	}
	return nil
}

// survey reports on what is stored, and returns the units with work left.
func (r *runner) survey(ctx context.Context) ([]task, error) {
	var tasks []task
	for span := range results.Units(r.Range) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		touched, err := r.dir.Touched(span)
		if err != nil {
			return nil, err
		}
		t := task{span: span}
		if touched {
			if t.weight, err = r.inspect(span); err != nil {
				return nil, err
			}
		} else if !r.OnlyWithdrawn {
			t.weight = schedule.ExpectedWeight(span)
		}
		if t.weight > 0 {
			tasks = append(tasks, t)
			r.Expect(t.weight)
		}
	}
	return tasks, nil
}

// inspect reads a unit, and returns the weight of the work left in it.
func (r *runner) inspect(span sieve.Range) (float64, error) {
	unit, err := r.dir.Read(span)
	if err != nil {
		return 0, err
	}
	for _, damage := range unit.Damage {
		r.Warn("ignoring damage at " + damage.String())
	}
	for _, entry := range unit.Entries {
		if len(entry.Records) > 0 {
			r.summary.Reused++
			r.announce(&entry.Records[0].Record)
		}
	}
	missing := r.missing(unit)
	if len(missing) == 0 && unit.Untidy() {
		if err := r.dir.Seal(span); err != nil && !disk.IsReadOnly(err) {
			return 0, err
		}
	}
	return totalWeight(missing), nil
}

// missing returns the entries of a unit that this sweep has to fill.
func (r *runner) missing(unit *results.Unit) []results.Entry {
	return slices.DeleteFunc(slices.Clone(unit.Entries), func(entry results.Entry) bool { return !r.lacks(entry) })
}

func (r *runner) lacks(entry results.Entry) bool {
	if len(entry.Records) > 0 || r.OnlyWithdrawn && len(entry.Withdrawn) == 0 {
		return false
	}
	return r.Band.Has(entry.P, r.Options.Method)
}

// refuseEarly fails if none of the last primes of the range fits in memory, of
// whatever shape, and some are to be computed. Such a sweep is a mistake that
// should show at once and not after weeks.
func (r *runner) refuseEarly() error {
	const tried, width = 32, 2000 // the width holds more primes than are tried
	top := sieve.Range{From: max(r.Range.From, r.Range.To-min(r.Range.To, width)), To: r.Range.To}
	var entries []results.Entry
	for span := range results.Units(top) {
		unit, err := r.dir.Read(span)
		if err != nil {
			return err
		}
		entries = append(entries, unit.Entries...)
	}
	var refusal error
	for _, entry := range entries[max(len(entries)-tried, 0):] {
		_, err := r.ShareFor(entry.P, 1)
		if !errors.Is(err, bernoulli.ErrMemory) || len(entry.Records) > 0 {
			return nil
		}
		if r.lacks(entry) {
			refusal = err
		}
	}
	return refusal
}

// start reads a unit afresh, as another process may have been at it, and
// returns when the last of its missing primes is running.
func (r *runner) start(t task, last bool) error {
	unit, err := r.dir.Read(t.span)
	if err != nil {
		return err
	}
	missing := r.missing(unit)
	r.Expect(totalWeight(missing) - t.weight)
	if len(missing) == 0 {
		return nil
	}
	journal := r.dir.NewJournal(sieve.Range{From: uint64(missing[0].P), To: uint64(missing[len(missing)-1].P) + 1})
	var batch sync.WaitGroup
	defer r.After(&batch, func() error {
		if err := journal.Close(); err != nil {
			return err
		}
		return r.dir.Seal(t.span)
	})
	for i, entry := range missing {
		sideBySide := math.MaxInt
		if last {
			sideBySide = len(missing) - i
		}
		s, err := r.ShareFor(entry.P, sideBySide)
		if err == nil {
			err = r.Launch(&batch, entry.P, s, func(opts bernoulli.Options) error { return r.fill(entry, opts, journal) })
		}
		if err := cmp.Or(r.SkipIfTooLarge(entry.P, err), r.Context().Err()); err != nil {
			return err
		}
	}
	return nil
}

// fill computes one prime and stores it.
func (r *runner) fill(entry results.Entry, opts bernoulli.Options, journal *results.Journal) error {
	opts.Progress = r.Part(schedule.Weight(entry.P))
	record, err := r.Compute(r.Context(), entry.P, opts)
	if compute.IsHostFault(err) {
		return errors.Join(compute.Blame(entry.P, r.origin.Host, err), r.dir.Notes.RecordFailure(notes.Failure{P: entry.P, Origin: r.origin}, err))
	} else if err != nil {
		return err
	}
	record.Origin = r.origin
	if err := journal.Append(&record); err != nil {
		return err
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	r.summary.Computed++
	if r.OnlyWithdrawn {
		r.replaced[entry.P] = true
	}
	r.announce(&record)
	for _, old := range entry.Withdrawn {
		if !old.Agrees(&record) {
			r.summary.Changed++
			r.Warn(fmt.Sprintf("p = %d: the new result differs from the withdrawn one of host %s", entry.P, old.Host))
			break
		}
	}
	return nil
}

func (r *runner) announce(record *results.Record) {
	for _, pair := range record.Pairs {
		if results.Inconclusive(pair) {
			r.summary.Inconclusive++
			r.Warn(results.DescribeInconclusive(pair))
		}
	}
}

func totalWeight(entries []results.Entry) (total float64) {
	for _, entry := range entries {
		total += schedule.Weight(entry.P)
	}
	return total
}
