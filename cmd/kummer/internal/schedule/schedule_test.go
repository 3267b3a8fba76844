package schedule

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/bernoulli"
	"github.com/kummer/kummer/cmd/kummer/internal/sieve"
)

func TestSlotsFollowMemory(t *testing.T) {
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
		assert.Equal(t, Share{c.want, c.want}, s, c)
	}
}

func TestProgressIsWeightedByCost(t *testing.T) {
	var reports []float64
	m := &meter{report: func(done float64) { reports = append(reports[:0], done) }}
	m.expect(Weight(1e9) + Weight(3e9))
	m.part(Weight(1e9))(1)
	assert.InDelta(t, 0.25, reports[0], 1e-3)
	span := sieve.Range{From: 1e9, To: 1e9 + 1e5}
	assert.InEpsilon(t, float64(len(slices.Collect(span.Primes())))*1e9, ExpectedWeight(span), 0.02)
}
