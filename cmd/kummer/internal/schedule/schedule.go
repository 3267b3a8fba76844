// Package schedule runs the work on many primes side by side, within the threads
// and the memory of one machine, and adds up its progress.
package schedule

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/kummer/kummer/bernoulli"
)

// A Scheduler runs the primes of a sweep or an audit side by side. It goes on past
// those that do not fit in memory, and stops at the first other error.
type Scheduler struct {
	ctx      context.Context
	stop     context.CancelCauseFunc
	pool     *pool
	meter    *meter
	cleanups sync.WaitGroup

	mu       sync.Mutex
	err      error
	tooLarge map[uint32]bool
	// refusal is the error of the largest prime that did not fit.
	refusal error
	largest uint32
}

// New returns a scheduler for the threads and memory of opts. progress may be nil.
func New(ctx context.Context, opts bernoulli.Options, progress func(done float64)) *Scheduler {
	s := &Scheduler{pool: newPool(opts), meter: &meter{report: progress}, tooLarge: map[uint32]bool{}}
	s.ctx, s.stop = context.WithCancelCause(ctx)
	return s
}

// Context ends with the context of [New], or at the first error.
func (s *Scheduler) Context() context.Context { return s.ctx }

// ShareFor returns the share that the plan of p needs, if at most sideBySide
// primes are to run at once. The error wraps [bernoulli.ErrMemory] if no plan fits.
func (s *Scheduler) ShareFor(p uint32, sideBySide int) (Share, error) {
	return s.pool.share(p, sideBySide)
}

// ShareOf returns a share with the given bytes, or else the whole machine, if at
// most sideBySide primes are to run at once.
func (s *Scheduler) ShareOf(bytes uint64, sideBySide int) Share {
	slots := s.pool.slotsFor(bytes, sideBySide)
	return Share{slots, slots}
}

// Expect adds to the total [Weight] of the work, or takes from it if weight is negative.
func (s *Scheduler) Expect(weight float64) { s.meter.expect(weight) }

// Part returns the progress function for work of some [Weight], or nil if nobody is listening.
func (s *Scheduler) Part(weight float64) func(done float64) { return s.meter.part(weight) }

// Launch waits for a share of the machine, and starts the work on p in it, as part of a batch.
func (s *Scheduler) Launch(batch *sync.WaitGroup, p uint32, share Share, work func(bernoulli.Options) error) error {
	opts := s.pool.acquire(share)
	if err := s.ctx.Err(); err != nil {
		s.pool.release(share, opts)
		return err
	}
	batch.Go(func() {
		defer s.pool.release(share, opts)
		s.fail(s.SkipIfTooLarge(p, work(opts)))
	})
	return nil
}

// After runs cleanup once the primes of a batch have ended. No more may be launched in the batch.
func (s *Scheduler) After(batch *sync.WaitGroup, cleanup func() error) {
	s.cleanups.Go(func() {
		batch.Wait()
		s.fail(cleanup())
	})
}

// SkipIfTooLarge notes a prime that does not fit in memory, and returns any other error.
func (s *Scheduler) SkipIfTooLarge(p uint32, err error) error {
	if !errors.Is(err, bernoulli.ErrMemory) {
		return err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.tooLarge[p] = true
	if p > s.largest {
		s.largest, s.refusal = p, err
	}
	return nil
}

// fail stops the scheduler if err is not nil, and keeps the first such error.
func (s *Scheduler) fail(err error) {
	if err == nil || errors.Is(err, context.Canceled) {
		return
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.err = cmp.Or(s.err, err)
	s.stop(err)
}

// Finish waits for the cleanups of all batches, and returns the error that came first.
// launching is why the next prime could not be launched, or nil.
func (s *Scheduler) Finish(launching error) error {
	s.cleanups.Wait()
	s.pool.close()
	err := cmp.Or(s.err, s.ctx.Err(), launching)
	s.stop(nil)
	return err
}

// IsLeftOut reports whether p did not fit in memory. It is for use after Finish.
func (s *Scheduler) IsLeftOut(p uint32) bool { return s.tooLarge[p] }

// LeftOut returns the error that names the primes that did not fit, or nil.
func (s *Scheduler) LeftOut() error {
	if len(s.tooLarge) == 0 {
		return nil
	}
	return fmt.Errorf("%w\nleft out for lack of memory: %s\nrun it again with more memory", s.refusal, NamePrimes(slices.Sorted(maps.Keys(s.tooLarge))))
}

// mostNamed is how many primes a closing error names.
const mostNamed = 20

// NamePrimes returns the first primes of a list, and the number of the others.
func NamePrimes(primes []uint32) string {
	var names []string
	for _, p := range primes[:min(len(primes), mostNamed)] {
		names = append(names, fmt.Sprint(p))
	}
	text := "p = " + strings.Join(names, ", ")
	if len(primes) > mostNamed {
		text += fmt.Sprintf(" and %d more, up to %d", len(primes)-mostNamed, primes[len(primes)-1])
	}
	return text
}
