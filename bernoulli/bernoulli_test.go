package bernoulli

import (
	"context"
	"encoding/json"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestBadInput(t *testing.T) {
	for _, p := range []int64{0, 1, 2, -7, 1 << 32, 4294967311, math.MaxInt64, math.MinInt64} {
		_, err := IrregularIndices(p)
		require.ErrorIs(t, err, ErrRange, p)
	}
	_, err := ModP(uint64(math.MaxUint64))
	require.ErrorIs(t, err, ErrRange)
	_, err = ModP(uint32(4294967295))
	require.ErrorIs(t, err, ErrNotPrime)
	_, err = NewPlan(1009*1013, Options{})
	require.ErrorIs(t, err, ErrNotPrime)
	require.ErrorContains(t, err, "1009")

	for _, opts := range []Options{{Threads: -1}, {Threads: 1 << 20}, {Method: 9}, {Method: -1}} {
		_, err = Compute(t.Context(), 37, opts)
		require.ErrorIs(t, err, ErrRange)
	}
	_, err = Compute(t.Context(), 12076619, Options{Method: Rader})
	require.ErrorIs(t, err, ErrMethod)
	require.ErrorContains(t, err, "67")
	_, err = Compute(t.Context(), 131, Options{Method: Smooth})
	require.ErrorIs(t, err, ErrMethod)

	indices, err := IrregularIndices(int8(103))
	require.NoError(t, err)
	require.Equal(t, []int8{24}, indices)
}

func TestProgressAndCancellation(t *testing.T) {
	stops := []float64{0, 0.3, 0.6, 0.9}
	if testing.Short() {
		stops = stops[:2]
	}
	for _, p := range []uint32{leastWith(1, 1, 2e6, nil), leastWith(24, 1, 2e6, nil), 1179649} {
		var seen []float64
		_, err := Compute(t.Context(), p, Options{Threads: 2, Progress: func(done float64) { seen = append(seen, done) }})
		require.NoError(t, err)
		require.True(t, slices.IsSorted(seen))
		require.InDelta(t, 1, seen[len(seen)-1], 0)
		for i := 1; i < len(seen); i++ {
			require.Less(t, seen[i]-seen[i-1], 0.2, "p = %d", p)
		}

		for _, stopAt := range stops {
			ctx, cancel := context.WithCancel(t.Context())
			last := 0.0
			_, err := Compute(ctx, p, Options{Threads: 2, Progress: func(done float64) {
				last = done
				if done > stopAt {
					cancel()
				}
			}})
			cancel()
			require.ErrorIs(t, err, context.Canceled)
			require.Less(t, last, stopAt+0.3)
		}
	}
}

func TestResultAsJSON(t *testing.T) {
	result, err := Compute(t.Context(), 131, Options{})
	require.NoError(t, err)
	text, err := json.Marshal(result)
	require.NoError(t, err)
	require.Contains(t, string(text), `{"indices":[22],"least":[{"r":22,"value":0},`)
	require.Contains(t, string(text), `"method":"rader"`)
	var back Result
	require.NoError(t, json.Unmarshal(text, &back))
	require.Equal(t, result, back)
	_, err = json.Marshal(Method(9))
	require.ErrorIs(t, err, ErrRange)
}
