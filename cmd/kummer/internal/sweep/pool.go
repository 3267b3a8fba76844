package sweep

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/kummer/kummer/bernoulli"
	"github.com/kummer/kummer/internal/memory"
)

// A pool divides the machine into equal seats, each of one thread and its part
// of the memory. A prime takes as many seats as its memory fills, so small ones
// run side by side and one that needs all the memory gets all the threads.
type pool struct {
	opts bernoulli.Options
	// reason ends the error of a prime that does not fit, if the limit is not the user's own.
	reason  string
	threads int

	mu    sync.Mutex
	freed sync.Cond
	free  int
	idle  []*bernoulli.Workspace // together within the memory of the free seats
}

// A share is a number of seats, and the threads that the plan can use in their memory.
type share struct{ seats, threads int }

// leastMemory is the limit where less than that is available. It is mostly the allowance of a plan for
// the process, which is running already, and lets the primes run that package bernoulli takes without asking.
const leastMemory = 48 << 20

func newPool(opts bernoulli.Options) *pool {
	reason := ""
	if opts.MemoryLimit == 0 {
		room := memory.Available()
		opts.MemoryLimit, reason = max(room.Bytes, leastMemory), ", as "+room.String()
	}
	p := &pool{opts: opts, reason: reason, threads: max(opts.Threads, 1)}
	p.free, p.freed.L = p.threads, &p.mu
	return p
}

func (p *pool) memory(seats int) uint64 {
	if seats == p.threads {
		return p.opts.MemoryLimit
	}
	return p.opts.MemoryLimit / uint64(p.threads) * uint64(seats)
}

// share returns what a prime should take if at most sideBySide are to run at once.
func (p *pool) share(prime uint32, sideBySide int) (share, error) {
	// Planning is a good part of the cost of a small prime, and would hold up
	// every seat. No plan comes near this much memory.
	const ampleFixed, amplePerUnit = 64 << 20, 64
	if sideBySide >= p.threads && p.memory(1) >= ampleFixed+amplePerUnit*uint64(prime) {
		return share{1, 1}, nil
	}
	opts := p.opts
	opts.Threads = 1
	plan, err := bernoulli.NewPlan(prime, opts)
	if errors.Is(err, bernoulli.ErrMemory) {
		return share{}, fmt.Errorf("%w%s", err, p.reason)
	} else if err != nil {
		return share{}, err
	}
	seats := p.seatsFor(plan.MemoryBytes, sideBySide)
	opts.MemoryLimit = p.memory(seats)
	for opts.Threads = seats; opts.Threads > 1; opts.Threads /= 2 {
		if _, err := bernoulli.NewPlan(prime, opts); !errors.Is(err, bernoulli.ErrMemory) {
			break
		}
	}
	return share{seats, opts.Threads}, nil
}

// seatsFor returns the seats that hold so many bytes, or all of them.
func (p *pool) seatsFor(bytes uint64, sideBySide int) int {
	seats := 1
	for seats < p.threads && p.memory(seats) < bytes {
		seats++
	}
	// Seats too few for one more such prime would stand idle.
	return p.threads / min(p.threads/seats, sideBySide)
}

// acquire waits for a share, and returns the options that keep within it.
func (p *pool) acquire(s share) bernoulli.Options {
	p.mu.Lock()
	defer p.mu.Unlock()
	for p.free < s.seats {
		p.freed.Wait()
	}
	p.free -= s.seats
	opts := p.opts
	opts.Threads, opts.MemoryLimit = s.threads, p.memory(s.seats)

	slices.SortFunc(p.idle, func(a, b *bernoulli.Workspace) int { return cmp.Compare(a.Bytes(), b.Bytes()) })
	if n := len(p.idle) - 1; n >= 0 {
		opts.Workspace, p.idle = p.idle[n], p.idle[:n]
	} else {
		opts.Workspace = new(bernoulli.Workspace)
	}
	if opts.Workspace.Bytes() > opts.MemoryLimit {
		opts.Workspace.Release()
	}
	room := p.memory(p.free)
	for _, w := range p.idle {
		if w.Bytes() > room {
			w.Release()
		}
		room -= w.Bytes()
	}
	return opts
}

func (p *pool) release(s share, opts bernoulli.Options) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.free += s.seats
	p.idle = append(p.idle, opts.Workspace)
	p.freed.Signal()
}

// close gives back all memory, once every share is released.
func (p *pool) close() {
	for _, w := range p.idle {
		w.Release()
	}
}
