package bernoulli

import (
	"context"
	"fmt"
	"sync"
	"sync/atomic"

	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/planner"
)

// A Workspace keeps the large buffer of one call for the next, which spares a
// run of primes the cost of fresh memory. Its zero value is ready. It must not
// be copied, and calls that share one take turns.
//
// It holds its largest buffer until Release, or until a call's memory limit
// has no room for it.
type Workspace struct {
	once  sync.Once
	busy  chan struct{} // full while a call has the workspace
	arena memory.Arena
	bytes atomic.Uint64
}

// Bytes returns the memory held. A nil Workspace holds none.
func (w *Workspace) Bytes() uint64 {
	if w == nil {
		return 0
	}
	return w.bytes.Load()
}

// Release gives the memory back to the system, once no call is using it. The
// workspace stays usable.
func (w *Workspace) Release() {
	if w == nil {
		return
	}
	w.turns() <- struct{}{}
	defer func() { <-w.busy }()
	w.release()
}

func (w *Workspace) turns() chan<- struct{} {
	w.once.Do(func() { w.busy = make(chan struct{}, 1) })
	return w.busy
}

func (w *Workspace) release() {
	w.arena.Release()
	w.bytes.Store(0)
}

func (w *Workspace) lend(ctx context.Context, plan *planner.Plan, use func(words []uint64) error) error {
	if w == nil {
		w = new(Workspace)
		defer w.Release()
	}
	select {
	case w.turns() <- struct{}{}:
		defer func() { <-w.busy }()
	case <-ctx.Done():
		return ctx.Err()
	}
	need := 8 * (plan.MatrixWords + plan.ScratchWords)
	if w.Bytes() > need && w.Bytes()-need > plan.Memory-plan.Bytes {
		w.release()
	}
	words, err := w.arena.Take(int(need / 8))
	if err != nil {
		w.release()
		return fmt.Errorf("p = %d: %w", plan.P, err)
	}
	w.bytes.Store(max(w.Bytes(), need))
	return use(words)
}
