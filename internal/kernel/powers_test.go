package kernel

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/internal/reference"
)

func TestPowerRows(t *testing.T) {
	eachBackend(t, func(t *testing.T) {
		for _, q := range primes32 {
			for _, limit := range []uint64{1, 2, 8, 9, 1000, 1 << 30, 1<<31 - 1} {
				bases, factor := reference.Random(limit, RowValues, q), q-1
				rows := NewPowerRows(NewRing[uint32](q), factor, [RowValues]uint32(reference.Words[uint32](bases)), limit)
				if rows == nil {
					require.False(t, Active().HasVectors())
					return
				}
				exponents := append(reference.Random(q, 5, limit), 0, limit-1)
				e, dst := guarded[uint32](t, len(exponents)), guarded[uint32](t, RowValues*len(exponents))
				copy(e, reference.Words[uint32](exponents))
				rows.At(dst, e)
				for i, got := range dst {
					require.EqualValues(t, reference.Mul(factor, reference.Pow(bases[i%RowValues], exponents[i/RowValues], q), q), got)
				}
			}
		}
	})
}
