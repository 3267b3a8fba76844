package bernoulli

import (
	"math"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/internal/crt"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/kernel/kerneltest"
)

func TestExactReachesThePlanner(t *testing.T) {
	const p = 200000447 // too large for one 50-bit prime in the worst case
	kerneltest.Each(t, func(t *testing.T) {
		opts := Options{MemoryLimit: math.MaxUint64}
		free, err := NewPlan(p, opts)
		require.NoError(t, err)
		require.Equal(t, kernel.Active().HasVectors(), free.Bound == RandomLift)

		opts.Exact = true
		exact, err := choose(nil, p, opts, false)
		require.NoError(t, err)
		require.Equal(t, WorstCase, describe(&exact).Bound)
		// Without vectors no plan takes the random lift, so only this shows the option.
		require.Equal(t, crt.WorstCase, exact.Policy)
	})
}
