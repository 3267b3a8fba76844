// Package parallel runs loops on several goroutines, and stops them on request.
package parallel

import (
	"context"
	"fmt"
	"sync"
	"sync/atomic"

	"github.com/kummer/kummer/internal/fault"
)

// MaxThreads is the most threads that a caller may ask for.
const MaxThreads = 4096

// Threads turns a caller's thread count into the one to use: 0 means 1.
func Threads(n int) (int, error) {
	if n < 0 || n > MaxThreads {
		return 0, fmt.Errorf("%d threads is %w: use 1 to %d", n, fault.ErrRange, MaxThreads)
	}
	return max(n, 1), nil
}

// A Team is a number of threads and a signal to stop. Its zero value is one thread that never stops.
//
// Once the signal is given every loop returns early and leaves its work
// undone, so whoever made the team checks its context before using a result.
type Team struct {
	threads int
	done    <-chan struct{}
	meter   *Meter
	worth   float64
}

// NewTeam returns a team that stops when ctx is done.
func NewTeam(ctx context.Context, threads int) Team {
	return Team{threads: threads, done: ctx.Done()}
}

// Metered returns the team with a meter for its progress.
func (t Team) Metered(m *Meter) Team {
	t.meter = m
	return t
}

// Worth returns a team each of whose loops adds work to the meter as it runs.
func (t Team) Worth(work float64) Team {
	t.worth = work
	return t
}

// Size returns the number of threads.
func (t Team) Size() int { return max(t.threads, 1) }

// Limit returns the team with at most n threads.
func (t Team) Limit(n int) Team {
	t.threads = min(t.threads, n)
	return t
}

// Alone returns one thread with the team's signal and no meter, for the loops inside a loop's body.
func (t Team) Alone() Team { return Team{done: t.done} }

// Unstoppable returns the team without its signal, for a last step that must be whole.
func (t Team) Unstoppable() Team { return Team{threads: t.threads} }

// Plain reports whether a loop of the team is just a loop: one thread, and no
// progress to report. A caller may then write its own, and spare a closure.
func (t Team) Plain() bool { return t.threads <= 1 && (t.meter == nil || t.worth == 0) }

// CanStop reports whether the team has a signal.
func (t Team) CanStop() bool { return t.done != nil }

// Stopped reports whether the signal has been given.
func (t Team) Stopped() bool {
	if t.done == nil {
		return false
	}
	select {
	case <-t.done:
		return true
	default:
		return false
	}
}

// For calls body for each i in [0, n), in no fixed order, and waits. Calls with
// the same worker, which is below Size, never overlap.
func (t Team) For(n int, body func(worker, i int)) {
	if t.meter != nil && t.worth > 0 {
		step := body
		body = func(worker, i int) {
			step(worker, i)
			t.meter.Add(t.worth / float64(n))
		}
	}
	workers := min(t.Size(), n)
	if workers <= 1 {
		for i := 0; i < n && !t.Stopped(); i++ {
			body(0, i)
		}
		return
	}
	t.spread(workers, n, body)
}

func (t Team) spread(workers, n int, body func(worker, i int)) {
	// Each worker claims a share of what is left. Long runs keep the workers
	// apart in memory, and short ones at the end let them finish together.
	var next atomic.Int64
	work := func(worker int) {
		for {
			from := next.Load()
			if from >= int64(n) {
				return
			}
			to := from + max((int64(n)-from)/int64(4*workers), 1)
			if !next.CompareAndSwap(from, to) {
				continue
			}
			for i := from; i < to; i++ {
				if t.Stopped() {
					return
				}
				body(worker, int(i))
			}
		}
	}
	// A body may panic, in a caller's progress function. The others must end
	// before their memory is released, and the panic belongs to the caller.
	var wg sync.WaitGroup
	var failure atomic.Pointer[any]
	defer func() {
		next.Store(int64(n))
		wg.Wait()
		if cause := failure.Load(); cause != nil {
			panic(*cause)
		}
	}()
	for worker := 1; worker < workers; worker++ {
		wg.Go(func() {
			defer func() {
				if cause := recover(); cause != nil {
					failure.CompareAndSwap(nil, &cause)
					next.Store(int64(n))
				}
			}()
			work(worker)
		})
	}
	work(0)
}

// Chunks cuts [0, n) into runs of the given size and calls body on each, as For does.
func (t Team) Chunks(n, size int, body func(worker, from, to int)) {
	t.For(n/size+min(n%size, 1), func(worker, i int) {
		from := i * size
		body(worker, from, from+min(size, n-from))
	})
}

// A Task is the body of a loop, as a value.
type Task interface{ Do(worker, i int) }

// Each is [Team.For] for callers that must not allocate on one thread, as a closure would.
func Each[B Task](t Team, n int, body B) {
	if !t.Plain() {
		share(t, n, body)
		return
	}
	for i := 0; i < n && !t.Stopped(); i++ {
		body.Do(0, i)
	}
}

// share stands apart, so that only this copy of the body moves to the heap.
//
//go:noinline
func share[B Task](t Team, n int, body B) { t.For(n, body.Do) }
