// Package sweep computes every prime of a range into a directory of results,
// and audits and exports such a directory.
package sweep

import (
	"context"
	"errors"
	"fmt"
	"sync"

	"github.com/kummer/kummer/bernoulli"
	"github.com/kummer/kummer/cyclotomic"
	"github.com/kummer/kummer/internal/results"
	"github.com/kummer/kummer/internal/sieve"
)

// ErrCheck is a directory with a gap, a conflict, damage or a wrong result.
var ErrCheck = errors.New("check failed")

// Config describes a sweep.
type Config struct {
	Range sieve.Range
	// Band restricts it to primes of some memory need.
	Band Band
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

	// compute stands in for computeRecord in tests.
	compute func(context.Context, uint32, bernoulli.Options) (results.Record, error)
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
	dir    results.Dir
	origin results.Origin
	pool   *pool
	meter  *meter
	stop   context.CancelFunc
	units  sync.WaitGroup

	mu        sync.Mutex
	summary   Summary
	conflicts int
	err       error
}

// Run computes and stores the primes that are missing. It stops at the first
// error, and all that it has finished by then is kept.
func Run(ctx context.Context, dir results.Dir, cfg Config) (Summary, error) {
	origin, err := dir.NewOrigin(cfg.Host, cfg.Version)
	if err != nil {
		return Summary{}, err
	}
	if cfg.compute == nil {
		cfg.compute = computeRecord
	}
	working, stop := context.WithCancel(ctx)
	defer stop()
	r := &runner{Config: cfg, dir: dir, origin: origin, pool: newPool(cfg.Options), meter: &meter{report: cfg.Progress}, stop: stop}
	defer r.pool.close()

	// Primes in hand are finished even if the next one cannot be started.
	err = r.dispatch(working)
	r.units.Wait()
	switch {
	case r.err != nil:
		err = r.err
	case ctx.Err() != nil:
		err = ctx.Err()
	case err == nil && r.conflicts > 0:
		err = fmt.Errorf("%w: %d primes have results that disagree; kummer audit shows which are wrong", ErrCheck, r.conflicts)
	}
	return r.summary, err
}

// A task is a piece that has primes missing, and their expected weight.
type task struct {
	span   sieve.Range
	weight float64
}

func (r *runner) dispatch(ctx context.Context) error {
	tasks, err := r.survey(ctx)
	if err != nil {
		return err
	}
	if err := r.refuseEarly(tasks); err != nil {
		return err
	}
	if err := r.dir.Claim(r.Range); err != nil {
		return err
	}
	for i, t := range tasks {
		if err := r.start(ctx, t, i == len(tasks)-1); err != nil {
			return err
		}
	}
	return nil
}

// survey reports on what is stored, and returns the pieces with work left.
func (r *runner) survey(ctx context.Context) ([]task, error) {
	var tasks []task
	for span := range results.Pieces(r.Range) {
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
			t.weight = expectedWeight(span)
		}
		if t.weight > 0 {
			tasks = append(tasks, t)
			r.meter.expect(t.weight)
		}
	}
	return tasks, nil
}

// inspect reads a piece, and returns the weight of the work left in it.
func (r *runner) inspect(span sieve.Range) (float64, error) {
	piece, err := r.dir.Read(span)
	if err != nil {
		return 0, err
	}
	for _, damage := range piece.Damage {
		r.Warn("ignoring damage at " + damage.String())
	}
	for _, slot := range piece.Slots {
		distinct := slot.Distinct()
		if len(distinct) > 1 {
			r.conflicts++
			r.Warn(describeConflict(distinct))
		}
		if len(distinct) > 0 {
			r.summary.Reused++
			r.announce(&distinct[0].Record)
		}
	}
	missing := r.missing(piece)
	if len(missing) == 0 && piece.Untidy() {
		err = r.dir.Seal(span)
	}
	return totalWeight(missing), err
}

// missing returns the slots of a piece that this sweep has to fill.
func (r *runner) missing(piece *results.Piece) []results.Slot {
	var slots []results.Slot
	for _, slot := range piece.Slots {
		if len(slot.Records) > 0 || r.OnlyWithdrawn && len(slot.Withdrawn) == 0 {
			continue
		}
		if r.Band.has(slot.P, r.Options.Method) {
			slots = append(slots, slot)
		}
	}
	return slots
}

// refuseEarly tries the plans of the last few primes, so that a sweep with too
// little memory for its top fails at once and not after weeks.
func (r *runner) refuseEarly(tasks []task) error {
	if len(tasks) == 0 {
		return nil
	}
	piece, err := r.dir.Read(tasks[len(tasks)-1].span)
	if err != nil {
		return err
	}
	piece.Slots = piece.Slots[max(len(piece.Slots)-32, 0):]
	for _, slot := range r.missing(piece) {
		if _, err := r.pool.share(slot.P, 1); err != nil {
			return err
		}
	}
	return nil
}

// start reads a piece afresh, as another process may have been at it, and
// returns when the last of its missing primes is in hand.
func (r *runner) start(ctx context.Context, t task, last bool) error {
	piece, err := r.dir.Read(t.span)
	if err != nil {
		return err
	}
	missing := r.missing(piece)
	r.meter.expect(totalWeight(missing) - t.weight)
	if len(missing) == 0 {
		return nil
	}
	journal := r.dir.NewJournal(sieve.Range{From: uint64(missing[0].P), To: uint64(missing[len(missing)-1].P) + 1})
	var inHand sync.WaitGroup
	defer r.units.Go(func() {
		inHand.Wait()
		err := journal.Close()
		if err == nil {
			err = r.dir.Seal(t.span)
		}
		r.fail(err)
	})
	for i, slot := range missing {
		sideBySide := r.pool.threads
		if last {
			sideBySide = min(sideBySide, len(missing)-i)
		}
		s, err := r.pool.share(slot.P, sideBySide)
		if err != nil {
			return err
		}
		opts := r.pool.acquire(s)
		if err := ctx.Err(); err != nil {
			r.pool.release(s, opts)
			return err
		}
		inHand.Go(func() {
			defer r.pool.release(s, opts)
			r.fail(r.fill(ctx, slot, opts, journal))
		})
	}
	return nil
}

// fill computes one prime and stores it.
func (r *runner) fill(ctx context.Context, slot results.Slot, opts bernoulli.Options, journal *results.Journal) error {
	opts.Progress = r.meter.part(weight(slot.P))
	record, err := r.compute(ctx, slot.P, opts)
	if errors.Is(err, bernoulli.ErrChecksum) || errors.Is(err, cyclotomic.ErrMismatch) || errors.Is(err, cyclotomic.ErrNotIrregular) {
		noted := r.dir.RecordFailure(results.Failure{P: slot.P, Origin: r.origin}, err)
		// ErrNotIrregular is not passed on, as here it is no fault of the input.
		return errors.Join(fmt.Errorf("%w at p = %d on host %s: %s\nthe host may be faulty; replace all its results with: kummer recompute DIR --host %[3]s",
			ErrCheck, slot.P, r.origin.Host, err.Error()), noted)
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
	r.announce(&record)
	for _, old := range slot.Withdrawn {
		if !old.Agrees(&record) {
			r.summary.Changed++
			r.Warn(fmt.Sprintf("p = %d: the new result differs from the withdrawn one of host %s", slot.P, old.Host))
			break
		}
	}
	return nil
}

func (r *runner) announce(record *results.Record) {
	for _, pair := range record.Pairs {
		if results.Inconclusive(pair) {
			r.summary.Inconclusive++
			r.Warn(DescribeInconclusive(pair))
		}
	}
}

// fail stops the sweep if err is not nil, and keeps the first such error.
func (r *runner) fail(err error) {
	if err == nil || errors.Is(err, context.Canceled) {
		return
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.err == nil {
		r.err = err
	}
	r.stop()
}
