package compute

import (
	"math/bits"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/bernoulli"
	"github.com/kummer/kummer/cmd/kummer/internal/sieve"
)

func TestNeedIsEnoughAndNearThePlan(t *testing.T) {
	starts := []uint64{3, 1e6, 3e7, 2.5e8}
	if bits.UintSize == 64 {
		starts = append(starts, 1e9, 1<<31, 4.29e9)
	}
	for _, opts := range []bernoulli.Options{{}, {Exact: true}, {Method: bernoulli.Umbrella}, {Method: bernoulli.Umbrella, Exact: true}} {
		var needs, planned float64
		for _, from := range starts {
			for p := range (sieve.Range{From: from, To: from + 1500}).Primes() {
				opts.MemoryLimit = Need(p, opts.Method)
				require.LessOrEqual(t, opts.MemoryLimit, MaxNeed(p))
				plan, err := bernoulli.NewPlan(p, opts)
				require.NoError(t, err, opts)
				needs += float64(opts.MemoryLimit)
				planned += float64(plan.MemoryBytes)
			}
		}
		assert.Greater(t, planned, 0.7*needs, opts)
	}
}

// Slurm scripts that are already written divide their primes by these figures.
func TestNeedsKeepTheirValues(t *testing.T) {
	for p, want := range map[uint32]uint64{
		1000003: 46526386, 200000447: 1891947174, 200001233: 666946892, 1073826779: 17491628198, 2147291759: 34935434123, 2147432207: 34937716403,
	} {
		require.Equal(t, want, Need(p, bernoulli.Auto), p)
	}
}
