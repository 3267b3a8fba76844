package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

// anyWords returns words of which many have halves that are 0, all ones, or nearest to a tie in the quotient by q.
func anyWords(t *testing.T, rng *rand.Rand, n int, q uint64) (x, residues []uint64) {
	x, residues = guarded[uint64](t, n), make([]uint64, n)
	for i := range x {
		high := []uint64{0, math.MaxUint64, rng.Uint64(), rng.Uint64N(math.MaxUint64/q)*q + q/2}[rng.IntN(4)] &^ math.MaxUint32
		x[i] = high | []uint64{0, math.MaxUint32, uint64(rng.Uint32())}[rng.IntN(3)]
		residues[i] = x[i] % q
	}
	return x, residues
}

func TestAnyWordsBecomeLazyValues(t *testing.T) {
	eachBackend(t, func(t *testing.T) {
		for _, q := range append([]uint64{1<<32 + 15, 1<<34 - 41, 1<<34 + 25}, primes64...) {
			f, rng := NewField[uint64](q), rand.New(rand.NewPCG(1, q))
			for n := range longest {
				x, want := anyWords(t, rng, n, q)
				f.LoadWords(x, x)
				require.Equal(t, want, residues(t, f, x, inverseRange))
				require.Len(t, residues(t, f, x, centeredRange), n)
			}
			for round := 0; round < 20 && f.LoadsWords(); round++ {
				const stride = 32
				w, table := []uint64{1, rng.Uint64N(q)}, Groups(guarded[uint64](t, f.TableWords(16)))
				f.Set(table, 1, f.Const(w[1]))
				x, want := anyWords(t, rng, 4*stride, q)
				clear(want[2*stride:])
				layers(want, 4*stride, 2, 0, w, q, false)
				src := [][]uint64{x, slices.Clone(x[:2*stride])}[round%2]
				f.FirstOfHalf(x, src, stride, stride, table)
				require.Equal(t, want, residues(t, f, x, forwardRange), "modulo %d", q)
			}
		}
	})
}
