package bernoulli

import (
	"context"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

func TestWorkspace(t *testing.T) {
	var w Workspace
	var wg sync.WaitGroup
	got := make([][]uint32, 3)
	for i, p := range []uint32{527377, 157, 78233} {
		wg.Go(func() {
			result, _ := Compute(t.Context(), p, Options{Workspace: &w})
			got[i] = result.Indices
		})
	}
	wg.Wait()
	require.Equal(t, []int{6, 2, 5}, []int{len(got[0]), len(got[1]), len(got[2])})
	require.Greater(t, w.Bytes(), uint64(2*527377))

	plan, err := NewPlan(157, Options{})
	require.NoError(t, err)
	_, err = Compute(t.Context(), 157, Options{Workspace: &w, MemoryLimit: plan.MemoryBytes})
	require.NoError(t, err)
	require.Less(t, w.Bytes(), uint64(1<<20), "a tight limit drops the old buffer")
	w.Release()
	require.Zero(t, w.Bytes())
}

func TestWaitForAWorkspaceCanBeCancelled(t *testing.T) {
	var w Workspace
	var waiting error
	_, err := Compute(t.Context(), 12613, Options{Workspace: &w, Progress: func(done float64) {
		if waiting == nil && done < 1 {
			ctx, cancel := context.WithTimeout(t.Context(), time.Millisecond)
			defer cancel()
			_, waiting = Compute(ctx, 37, Options{Workspace: &w})
		}
	}})
	require.NoError(t, err)
	require.ErrorIs(t, waiting, context.DeadlineExceeded)
}
