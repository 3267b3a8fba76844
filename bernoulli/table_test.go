package bernoulli

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/internal/reference"
)

func TestTableAgreesWithModP(t *testing.T) {
	for _, p := range append(reference.Primes(3, 200), 2053, 16843, 100003) {
		table, err := Table(int(p-2), p)
		require.NoError(t, err)
		even, err := ModP(p)
		require.NoError(t, err)
		want := make([]uint64, p-1)
		for i, v := range even {
			want[2*i] = uint64(v)
		}
		want[1] = p / 2
		require.Equal(t, want, table, "p = %d", p)
	}
}

func TestTableAgreesWithTheFractions(t *testing.T) {
	exact := reference.Bernoulli(70)
	for _, q := range []uint64{2, 71, 998244353, 1<<62 - 57, 1<<64 - 59} {
		var want []uint64
		for n := range int(min(q-1, 71)) {
			residue, ok := reference.Residue(exact[n], 1, q)
			require.True(t, ok)
			want = append(want, residue)
			table, err := Table(n, q)
			require.NoError(t, err)
			require.Equal(t, want, table, "q = %d", q)
		}
	}
}

func TestTableRefusesWhatDoesNotExist(t *testing.T) {
	for _, n := range []int{-1, 6, 7, math.MaxInt} {
		_, err := Table(n, 7)
		assert.ErrorIs(t, err, ErrRange)
	}
	for _, q := range []uint64{0, 1, 91} {
		_, err := Table(0, q)
		assert.ErrorIs(t, err, ErrNotPrime)
	}
}
