package anylength

import (
	"fmt"
	"math"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/internal/kernel/kerneltest"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/reference"
	"github.com/kummer/kummer/internal/transform"
	"github.com/kummer/kummer/internal/word"
)

// TestEachAlgorithmAgainstTheDefinition takes a length for each choice, for one row and for two.
func TestEachAlgorithmAgainstTheDefinition(t *testing.T) {
	types := map[int]string{
		1: ".single", 7: ".butterfly", 17: ".Direct", 1024: ".powerOfTwo", 600: ".Mixed",
		11 * 13: ".tiled", 67: ".convolved", 6 * 67: ".coprime", 11 << 10: ".coprime",
	}
	kerneltest.Each(t, func(t *testing.T) {
		for n, name := range types {
			for _, rows := range []int{1, 2} {
				s, err := transform.NewSpec(n, word.PrimeBelow(1<<50, 2*uint64(n)), transform.Options{Threads: rows})
				require.NoError(t, err)
				dft, err := forRows(s, rows)
				require.NoError(t, err)
				if r, ok := dft.(*transform.Repeated[uint64]); ok {
					require.Contains(t, fmt.Sprintf("%T", r.DFT), name)
				} else {
					require.Contains(t, fmt.Sprintf("%T", dft), name)
				}

				src, dst := reference.Random(1, rows*n, math.MaxUint64), make([]uint64, rows*n)
				dft.Transform(s.Team, dst, src, memory.Table[uint64](int(dft.ScratchWords())))
				for at := len(dst) - 1; at >= 0; at -= 1 + len(dst)/20 {
					require.Equal(t, reference.Eval(src[at/n*n:][:n], reference.Pow(s.Root, uint64(at%n), s.Q), s.Q), dst[at], "%d × %d", rows, n)
				}
			}
		}
	})
}
