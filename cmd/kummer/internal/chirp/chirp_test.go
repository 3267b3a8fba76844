package chirp

import (
	"context"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/bernoulli"
	"github.com/kummer/kummer/cmd/kummer/internal/sieve"
	"github.com/kummer/kummer/internal/cost"
)

func requireSame(t *testing.T, p uint32, got bernoulli.Result) {
	want, err := bernoulli.Compute(t.Context(), p, bernoulli.Options{})
	require.NoError(t, err)
	require.Equal(t, want.Indices, append([]uint32{}, got.Indices...), p)
	require.Equal(t, want.Least, append([]bernoulli.Residue{}, got.Least...), p)
}

func TestEveryBlockLengthAgreesWithPackageBernoulli(t *testing.T) {
	below := uint64(400)
	if testing.Short() {
		below = 70
	}
	for p := range (sieve.Range{To: below}).Primes() {
		for _, length := range []uint64{1, 7, 64, uint64(p / 2)} {
			got, err := inBlocks(t.Context(), p, min(length, uint64(p/2)), bernoulli.Options{})
			require.NoError(t, err)
			requireSame(t, p, got)
		}
	}
}

func TestATightLimitTakesMoreBlocks(t *testing.T) {
	const p = 12613
	roomy, err := NewPlan(p, 1<<30)
	require.NoError(t, err)
	limit := needed(600)
	tight, err := NewPlan(p, limit)
	require.NoError(t, err)
	assert.LessOrEqual(t, tight.MemoryBytes, limit)
	assert.Greater(t, tight.EstimatedTime, 5*roomy.EstimatedTime)

	got, err := Compute(t.Context(), p, bernoulli.Options{MemoryLimit: limit, Threads: 2})
	require.NoError(t, err)
	assert.Len(t, got.Indices, 4)
	requireSame(t, p, got)

	for _, p := range []uint32{3, 37, p} {
		_, err = Compute(t.Context(), p, bernoulli.Options{MemoryLimit: processBytes})
		assert.ErrorIs(t, err, bernoulli.ErrMemory)
	}
}

func TestCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	_, err := Compute(ctx, 78233, bernoulli.Options{MemoryLimit: needed(5000), Progress: func(float64) { cancel() }})
	assert.ErrorIs(t, err, context.Canceled)
}

// BenchmarkCosts measures the time of package cost for a product.
func BenchmarkCosts(b *testing.B) {
	const p, length, blocks = 2097143, 1 << 18, 4
	for b.Loop() {
		_, err := inBlocks(b.Context(), p, length, bernoulli.Options{})
		require.NoError(b, err)
	}
	b.ReportMetric(float64(b.Elapsed())/float64(b.N)/(blocks*blocks*length), "ns/unit")
	b.ReportMetric(cost.ChirpNanos, "assumed-ns/unit")
}
