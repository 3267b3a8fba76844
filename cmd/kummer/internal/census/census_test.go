package census

import (
	"context"
	"math/bits"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/bernoulli"
	"github.com/kummer/kummer/cmd/kummer/internal/sieve"
)

// shapeByDivision classifies n by trial division.
func shapeByDivision(n uint32) int {
	factors := 0
	for l := uint32(11); l*l <= n; l += 2 {
		if n%l == 0 {
			factors, n = factors+1, n/l
			if n%l == 0 {
				return other
			}
		}
	}
	if n == 1 || factors >= 4 {
		return other
	}
	return factors
}

func TestCensusAgreesWithThePlanner(t *testing.T) {
	ranges := []sieve.Range{{From: 0, To: 20_000}, {From: 12e6, To: 12_010_000}}
	if bits.UintSize == 64 { // these have no plan in a smaller address space
		ranges = append(ranges, sieve.Range{From: 1<<31 - 20_000, To: 1 << 31}, sieve.Range{From: sieve.Limit - 10_000, To: sieve.Limit})
	}
	for _, r := range ranges {
		var want [len(shapes)]Class
		for p := range r.Primes() {
			plan, err := bernoulli.NewPlan(p, bernoulli.Options{MemoryLimit: 1 << 46})
			require.NoError(t, err)
			class := &want[shapeByDivision(plan.N)]
			class.Primes++
			*map[bernoulli.Method]*uint64{bernoulli.Rader: &class.Rader, bernoulli.Umbrella: &class.Umbrella, bernoulli.Smooth: &class.Smooth}[plan.Method]++
		}
		for i := range want {
			want[i].Shape = shapes[i]
		}
		got, err := Take(t.Context(), r, 2, nil)
		require.NoError(t, err)
		assert.Equal(t, want, got.Classes, r)
	}
}

func TestChunksAddUp(t *testing.T) {
	var last float64
	got, err := Take(t.Context(), sieve.Range{From: 1, To: 3e6}, 3, func(done float64) { last = done })
	require.NoError(t, err)
	assert.Equal(t, uint64(216816-1), got.Total.Primes) // π(3·10⁶), less the even prime
	assert.Equal(t, got.Total.Primes, got.Total.Rader+got.Total.Umbrella+got.Total.Smooth)
	assert.Equal(t, 1.0, last)
}

func TestCancelledCensusGivesNoCounts(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	got, err := Take(ctx, sieve.Range{To: sieve.Limit}, 2, func(float64) { cancel() })
	assert.ErrorIs(t, err, context.Canceled)
	assert.Zero(t, got)
}
