package character

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/internal/reference"
)

func isSquarefree(n int) bool {
	for k := 2; k*k <= max(n, -n); k++ {
		if n%(k*k) == 0 {
			return false
		}
	}
	return true
}

func TestValuesAreKroneckerSymbols(t *testing.T) {
	var discriminants []int
	for i := range 300 {
		discriminants = append(discriminants, i, -i)
	}
	for i := range 14 {
		discriminants = append(discriminants, Limit+1-i, i-Limit-1)
	}
	for _, d := range discriminants {
		c, err := New(d)
		if isFundamental := d&3 == 1 && isSquarefree(d) || d&3 == 0 && d/4&3 > 1 && isSquarefree(d/4); !isFundamental || d == 1 || max(d, -d) >= 1<<20 {
			require.ErrorIs(t, err, ErrDiscriminant, d)
			continue
		}
		require.NoError(t, err, d)
		for a := c.F - 1; a > 0; a -= 1 + c.F/500 {
			require.Equal(t, reference.Kronecker(d, a), c.At(a), "(%d/%d)", d, a)
		}
	}
}
