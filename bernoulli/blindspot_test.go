package bernoulli

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/internal/planner"
)

// TestChecksumMissesOneInput holds the example in docs/algorithms.md true. Cell
// 616 is the input at x = 392, where 4x² ≡ c = 2.
func TestChecksumMissesOneInput(t *testing.T) {
	const p, blind = 1319, 616
	sound, err := Compute(t.Context(), p, Options{})
	require.NoError(t, err)
	require.Equal(t, []uint32{304}, sound.Indices)

	for cell := range p / 2 {
		ctx := planner.Observe(t.Context(), func(done planner.Stage, matrix []uint32) {
			if done == planner.Input {
				matrix[cell] = p - matrix[cell]
			}
		})
		damaged, err := Compute(ctx, p, Options{})
		if cell != blind {
			require.ErrorIs(t, err, ErrChecksum, "cell %d", cell)
			continue
		}
		require.NoError(t, err)
		require.Empty(t, damaged.Indices)
		for _, least := range damaged.Least {
			single, err := Single(p, least.R)
			require.NoError(t, err)
			require.NotEqual(t, single, least.Value, "r = %d", least.R)
		}
	}
}
