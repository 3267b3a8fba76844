package bernoulli

import (
	"cmp"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

// TestTieAtTheTenthResidueGoesToTheLeastIndex takes the small primes with such a
// tie. A run meets the indices out of order, so the winner often comes last.
func TestTieAtTheTenthResidueGoesToTheLeastIndex(t *testing.T) {
	ties := 0
	for _, p := range primesBetween(29, 1500) {
		all, err := ModP(p)
		require.NoError(t, err)
		var sorted []Residue
		for k := 1; k < len(all); k++ {
			sorted = append(sorted, Residue{R: uint32(2 * k), Value: all[k]})
		}
		slices.SortStableFunc(sorted, func(a, b Residue) int { return cmp.Compare(a.Value, b.Value) })
		if sorted[9].Value != sorted[10].Value {
			continue
		}
		ties++
		result, err := Compute(t.Context(), p, Options{})
		require.NoError(t, err)
		require.Equal(t, sorted[:10], result.Least, "p = %d", p)
	}
	require.Greater(t, ties, 20)
}
