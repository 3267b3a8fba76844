package bernoulli

import (
	"context"
	"os"
	"runtime"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestTightLimitGivesLeanerPlanAndSameResult(t *testing.T) {
	primes := []uint32{leastWith(1, 1, 6e5, nil), leastWith(2, 67, 2e6, nil)}
	if testing.Short() {
		primes = []uint32{leastWith(1, 1, 8e4, nil)}
	}
	for _, p := range primes {
		for _, method := range []Method{Rader, Umbrella} {
			opts := Options{Method: method, Threads: 2}
			want, err := Compute(t.Context(), p, opts)
			require.NoError(t, err)
			steps := 0
			for opts.MemoryLimit = want.Plan.MemoryBytes - 1; ; steps++ {
				got, err := Compute(t.Context(), p, opts)
				if err != nil {
					require.ErrorIs(t, err, ErrMemory)
					require.ErrorContains(t, err, "needs")
					break
				}
				require.LessOrEqual(t, got.Plan.MemoryBytes, opts.MemoryLimit)
				require.Equal(t, want.Least, got.Least)
				opts.MemoryLimit = got.Plan.MemoryBytes - 1
			}
			require.Positive(t, steps, "p = %d by %v", p, method)
		}
	}
}

func TestThreadsGiveWayToTheMemoryLimit(t *testing.T) {
	const p = 50000017
	one, err := NewPlan(p, Options{})
	require.NoError(t, err)
	many, err := NewPlan(p, Options{Threads: 512, MemoryLimit: one.MemoryBytes})
	require.NoError(t, err)
	require.Less(t, many.Threads, 512)
	_, alone := NewPlan(p, Options{MemoryLimit: 1})
	_, together := NewPlan(p, Options{Threads: 512, MemoryLimit: 1})
	require.EqualError(t, together, alone.Error())
}

func TestMemoryGoesBackToTheSystem(t *testing.T) {
	if runtime.GOOS != "linux" || testing.Short() {
		t.Skip("reads /proc after a run of 100 MB")
	}
	resident := func() int {
		text, err := os.ReadFile("/proc/self/statm")
		require.NoError(t, err)
		pages, err := strconv.Atoi(strings.Fields(string(text))[1])
		require.NoError(t, err)
		return pages * os.Getpagesize()
	}
	const p = 12000239
	for _, stopAt := range []float64{0.8, 2} {
		ctx, cancel := context.WithCancel(t.Context())
		peak := 0
		_, err := Compute(ctx, p, Options{Progress: func(done float64) {
			peak = max(peak, resident())
			if done > stopAt {
				cancel()
			}
		}})
		cancel()
		require.Equal(t, stopAt < 1, err != nil)
		require.Greater(t, peak-resident(), 4*p)
	}
}
