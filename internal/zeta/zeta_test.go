package zeta

import (
	"math/big"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/reference"
)

func TestErrorsAreWithinTheirBounds(t *testing.T) {
	const scaleBits = 4000 // so that the rounding to an integer does not show
	factor, exact := shift(new(big.Int), big.NewInt(1), scaleBits), reference.Bernoulli(400)
	for _, n := range []int{2, 4, 12, 38, 100, 400} {
		want := new(big.Int).Mul(exact[n].Num(), factor)
		want.Abs(want.Quo(want, exact[n].Denom()))
		require.InDelta(t, float64(want.BitLen()-scaleBits)+0.5, Log2(n), 1.5)
		for precision := int64(1); precision <= int64(7*n); precision += int64(1 + n/10) {
			got, err := Approximate(t.Context(), parallel.NewTeam(t.Context(), 2), 1, n, factor, precision)
			require.NoError(t, err)
			require.Negative(t, shift(new(big.Int), got.Sub(got, want), precision).CmpAbs(want), "n = %d, %d bits", n, precision)
		}
	}
}
