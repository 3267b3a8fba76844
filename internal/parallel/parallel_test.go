package parallel

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

func TestChunksCoverEachIndexOnce(t *testing.T) {
	for threads := range 5 {
		for _, n := range []int{0, 1, 7, 1000} {
			var seen []float64
			meter := NewMeter(2, func(done float64) { seen = append(seen, done) })
			team := NewTeam(t.Context(), threads).Metered(meter)
			counts, perWorker := make([]int, n), make([]int, team.Size())
			team.Worth(1).Chunks(n, 3, func(worker, from, to int) {
				perWorker[worker]++ // a data race if workers overlap
				for i := from; i < to; i++ {
					counts[i]++
				}
			})
			require.Equal(t, slices.Repeat([]int{1}, n), counts)
			if n > 0 {
				require.True(t, slices.IsSorted(seen))
				require.InDelta(t, 0.5, seen[len(seen)-1], 0.002)
			}
		}
	}
}

func TestPanicReachesTheCallerAfterAllHaveEnded(t *testing.T) {
	for guilty := range 3 {
		var started sync.WaitGroup
		var running atomic.Int32
		started.Add(3)
		require.PanicsWithValue(t, "boom", func() {
			NewTeam(t.Context(), 3).For(3, func(worker, _ int) {
				running.Add(1)
				defer running.Add(-1)
				started.Done()
				started.Wait()
				if worker == guilty {
					panic("boom")
				}
				time.Sleep(5 * time.Millisecond)
			})
		})
		require.Zero(t, running.Load())
	}
}

func TestLoopsStop(t *testing.T) {
	for _, threads := range []int{1, 3} {
		ctx, cancel := context.WithCancel(t.Context())
		var calls atomic.Int32
		NewTeam(ctx, threads).For(1e6, func(int, int) {
			cancel()
			calls.Add(1)
		})
		require.LessOrEqual(t, int(calls.Load()), threads)
	}
}
