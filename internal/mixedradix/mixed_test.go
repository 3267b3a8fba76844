package mixedradix

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/kernel/kerneltest"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/reference"
	"github.com/kummer/kummer/internal/word"
)

// TestMixedAgainstTheDefinition has one tile and many, and steps whose twiddles are not kept.
func TestMixedAgainstTheDefinition(t *testing.T) {
	kerneltest.Each(t, func(t *testing.T) {
		for i, n := range []int{1, 6, 28, 500, 729, 44100, 3 * 5 * 7 << 15} {
			if n < 1<<20 || kernel.Active() == slices.Max(kernel.Supported()) && !testing.Short() {
				testMixed[uint32](t, n, word.PrimeBelow(1<<(30+i%3), uint64(n)), 1+i%2)
				testMixed[uint64](t, n, word.PrimeBelow(1<<(49+7*(i%3)), uint64(n)), 2-i%2)
			}
		}
	})
}

func testMixed[T kernel.Word](t *testing.T, n int, q uint64, threads int) {
	root := word.RootOfUnity(uint64(n), q)
	m, src, dst := NewMixed[T](q, n, root, threads), reference.Random(1, n, uint64(^T(0))), make([]T, n)
	m.Transform(parallel.NewTeam(t.Context(), threads), dst, reference.Words[T](src), memory.Table[uint64](int(m.ScratchWords())))
	for j := n - 1; j >= 0; j -= n/4 + 1 {
		require.Equal(t, reference.Eval(src, reference.Pow(root, uint64(j), q), q), uint64(dst[j]), "value %d of %d modulo %d", j, n, q)
	}
}
