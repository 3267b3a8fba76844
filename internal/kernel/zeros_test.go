package kernel

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestCountZeros(t *testing.T) {
	const q = 4294967291
	eachBackend(t, func(t *testing.T) {
		r, slot := NewRing32(q), newSlot[uint32](t)
		for n := range longest + 1 {
			for _, nonzero := range []uint64{1, 2, 1 << 16, 1 << 31, q - 1} {
				x := slot.fill(slices.Repeat([]uint64{nonzero}, n))
				require.Zero(t, r.CountZeros(x))
				for i := range x {
					x[i] = 0
					if got := r.CountZeros(x); got != i+1 {
						t.Fatalf("%d zeros before %d words of %d count as %d", i+1, n-i-1, nonzero, got)
					}
				}
			}
		}
	})
}
