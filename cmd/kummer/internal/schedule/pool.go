package schedule

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/kummer/kummer/bernoulli"
	"github.com/kummer/kummer/internal/memory"
)

// A pool divides the machine into equal slots, each of one thread and its part
// of the memory. A prime takes as many slots as its memory fills, so small ones
// run side by side and one that needs all the memory gets all the threads.
type pool struct {
	opts bernoulli.Options
	// reason ends the error of a prime that does not fit, if the limit is not the user's own.
	reason  string
	threads int

	mu    sync.Mutex
	freed sync.Cond
	free  int
	idle  []*bernoulli.Workspace // together within the memory of the free slots
}

// A Share is a number of slots, and the threads that the plan can use in their memory.
type Share struct{ slots, threads int }

// leastMemory is the limit where less is available. It is mostly the allowance of a plan for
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

func (p *pool) memory(slots int) uint64 {
	if slots == p.threads {
		return p.opts.MemoryLimit
	}
	return p.opts.MemoryLimit / uint64(p.threads) * uint64(slots)
}

// share returns what a prime should take if at most sideBySide are to run at once.
func (p *pool) share(prime uint32, sideBySide int) (Share, error) {
	// Planning is a good part of the cost of a small prime, and would hold up
	// every slot. No plan comes near ampleFixed + amplePerUnit·p bytes.
	const ampleFixed, amplePerUnit = 64 << 20, 64
	if sideBySide >= p.threads && p.memory(1) >= ampleFixed+amplePerUnit*uint64(prime) {
		return Share{1, 1}, nil
	}
	opts := p.opts
	opts.Threads = 1
	plan, err := bernoulli.NewPlan(prime, opts)
	if errors.Is(err, bernoulli.ErrMemory) {
		return Share{}, fmt.Errorf("%w%s", err, p.reason)
	} else if err != nil {
		return Share{}, err
	}
	slots := p.slotsFor(plan.MemoryBytes, sideBySide)
	opts.MemoryLimit = p.memory(slots)
	for opts.Threads = slots; opts.Threads > 1; opts.Threads /= 2 {
		if _, err := bernoulli.NewPlan(prime, opts); !errors.Is(err, bernoulli.ErrMemory) {
			break
		}
	}
	return Share{slots, opts.Threads}, nil
}

// slotsFor returns the slots for a prime that needs the given bytes, or all slots if it needs more.
func (p *pool) slotsFor(bytes uint64, sideBySide int) int {
	slots := 1
	for slots < p.threads && p.memory(slots) < bytes {
		slots++
	}
	// Slots too few for one more such prime would stand idle.
	return p.threads / min(p.threads/slots, sideBySide)
}

// acquire waits for a share, and returns the options that keep within it.
func (p *pool) acquire(s Share) bernoulli.Options {
	p.mu.Lock()
	defer p.mu.Unlock()
	for p.free < s.slots {
		p.freed.Wait()
	}
	p.free -= s.slots
	opts := p.opts
	opts.Threads, opts.MemoryLimit = s.threads, p.memory(s.slots)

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

func (p *pool) release(s Share, opts bernoulli.Options) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.free += s.slots
	p.idle = append(p.idle, opts.Workspace)
	p.freed.Signal()
}

// close gives back all memory, once every share is released.
func (p *pool) close() {
	for _, w := range p.idle {
		w.Release()
	}
}
