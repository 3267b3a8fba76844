package sweep

import (
	"context"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/bernoulli"
	"github.com/kummer/kummer/cmd/kummer/internal/results"
	"github.com/kummer/kummer/cmd/kummer/internal/sieve"
)

func TestSeatsFollowMemory(t *testing.T) {
	const p = 30000827
	plan, err := bernoulli.NewPlan(p, bernoulli.Options{MemoryLimit: 1 << 40})
	require.NoError(t, err)
	for _, c := range []struct {
		fit              float64 // how many such primes the memory holds
		sideBySide, want int
	}{{9, 8, 1}, {7.5, 8, 2}, {3.5, 8, 4}, {1.9, 8, 8}, {9, 2, 4}, {9, 1, 8}} {
		pool := newPool(bernoulli.Options{Threads: 8, MemoryLimit: uint64(c.fit * float64(plan.MemoryBytes))})
		s, err := pool.share(p, c.sideBySide)
		require.NoError(t, err)
		assert.Equal(t, share{c.want, c.want}, s, c)
	}
}

func TestPrimesRunSideBySideWithinTheLimits(t *testing.T) {
	const threads, memory = 3, 1 << 30
	r := newRig(t)
	var (
		mu         sync.Mutex
		using      bernoulli.Options
		workspaces = map[*bernoulli.Workspace]bool{}
		allRunning = make(chan struct{})
		once       sync.Once
	)
	compute := func(ctx context.Context, p uint32, opts bernoulli.Options) (results.Record, error) {
		mu.Lock()
		using.Threads += opts.Threads
		using.MemoryLimit += opts.MemoryLimit
		assert.LessOrEqual(t, using.Threads, threads)
		assert.LessOrEqual(t, using.MemoryLimit, uint64(memory))
		assert.False(t, workspaces[opts.Workspace], "a workspace serves one prime at a time")
		workspaces[opts.Workspace] = true
		if using.Threads == threads && opts.Threads == 1 {
			once.Do(func() { close(allRunning) })
		}
		mu.Unlock()
		<-allRunning
		defer func() {
			mu.Lock()
			defer mu.Unlock()
			using.Threads -= opts.Threads
			using.MemoryLimit -= opts.MemoryLimit
			workspaces[opts.Workspace] = false
		}()
		return computeRecord(ctx, p, opts)
	}
	_, err := Run(t.Context(), r.dir, Config{Range: sieve.Range{To: 500}, Options: bernoulli.Options{Threads: threads, MemoryLimit: memory}, compute: compute})
	require.NoError(t, err)
	assert.Len(t, workspaces, threads, "workspaces are reused")
}
