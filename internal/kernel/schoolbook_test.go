package kernel

import (
	"math"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/internal/reference"
	"github.com/kummer/kummer/internal/word"
)

// operand returns random words below a limit before a guard page, or for an even seed the largest.
func operand[T Word](t *testing.T, seed, n int, limit uint64) []T {
	x := guarded[T](t, n)
	copy(x, reference.Words[T](reference.Random(uint64(seed), n, limit)))
	for i := 0; i < n && seed%2 == 0; i++ {
		x[i] = T(limit - 1)
	}
	return x
}

func TestCoefficients(t *testing.T) {
	eachBackend(t, func(t *testing.T) {
		for _, q := range append([]uint64{1 << 63, 1<<63 + 1<<31, 1<<64 - 2}, moduli64...) {
			for seed, n := range []int{1, 2, 3, 4, 7, 16, 19, 70, 71} {
				for _, limit := range []uint64{q, 1 << 31, math.MaxUint64} {
					x, y, dst := operand[uint64](t, seed, n, limit), operand[uint64](t, seed+2, 20, limit), guarded[uint64](t, n+19-seed)
					NewSchoolbook(q).Coefficients(dst, x, y, seed)
					require.Equal(t, reference.Product(x, y, q)[seed:], dst, "%d terms below %d modulo %d", n, limit, q)
				}
			}
		}
		dst := make([]uint64, 2)
		NewSchoolbook(0).Coefficients(dst, []uint64{1e19, 3}, []uint64{1e19}, 0)
		require.Equal(t, []uint64{687399551400673280, 3e19 - 1<<64}, dst)
	})
}

func TestVectorSchoolbooks(t *testing.T) {
	eachBackend(t, func(t *testing.T) {
		for _, q := range []uint64{2, 3, 3329, QuadLimit - 1, QuadLimit, QuadLimit + 1, 998244353, 1 << 31, math.MaxUint32} {
			s := NewSchoolbook(q)
			require.Equal(t, Active() >= AVX2, s.HasVectors())
			if !s.HasVectors() {
				continue
			}
			for seed, n := range []int{1, 2, 3, 15, 16, 17, 19, 70, 401, 402} {
				for _, lenY := range []int{1, 6, 33, 500} {
					x, y := operand[uint64](t, seed, n+2*Margin, q), operand[uint64](t, seed+2, lenY+2*Margin, q)
					want := reference.Product(x[Margin:][:n], y[Margin:][:lenY], q)[seed/2:]
					low, high := guarded[uint64](t, word.RoundUp(len(want), SumBlock)), guarded[uint64](t, word.RoundUp(len(want), SumBlock))
					s.Prepare(x)
					s.InVectors(low[:len(want)], low, high, x, y, seed/2)
					require.Equal(t, want, low[:len(want)], "%d by %d modulo %d", n, lenY, q)
				}
			}
			testShortProducts[uint32](t, s, q)
			testShortProducts[uint64](t, s, q)
			for _, n := range []int{2, tinyTerms, tinyTerms + 1} {
				x := make([]uint64, n+1)
				x[n-1] = 1 << 32
				require.False(t, ShortProduct(s, x, x[:n], []uint64{1, 1}) || ShortProduct(s, x, []uint64{1, 1}, x[:n]))
				require.Equal(t, append(make([]uint64, n-1), 1<<32, 0), x)
			}
		}
	})
}

func testShortProducts[T Word](t *testing.T, s *Schoolbook, q uint64) {
	lengths := []int{1, 2, 3, 4, 5, 6, 8, 7, 9, 17, ShortTerms}
	for seed, lenA := range lengths {
		for _, lenB := range lengths {
			dst, b := operand[T](t, seed, lenA+lenB-1, 1<<32), operand[T](t, seed+2, lenB, 1<<32)
			want := reference.Product(reference.Words[uint64](dst[:lenA]), reference.Words[uint64](b), q)
			require.True(t, ShortProduct(s, dst, dst[:lenA], b))
			require.Equal(t, want, reference.Words[uint64](dst), "%d by %d modulo %d", lenA, lenB, q)
		}
	}
}

// The rounded 1/q is too small for some q, and then q·(1/q) is below 1.
func TestShortProductsThatAreMultiplesOfTheModulus(t *testing.T) {
	eachBackend(t, func(t *testing.T) {
		for q := uint64(2); q < 500 && NewSchoolbook(q).HasVectors(); q++ {
			for _, n := range []int{tinyTerms, tinyTerms + 1} {
				dst := make([]uint64, n)
				require.True(t, ShortProduct(NewSchoolbook(q), dst, []uint64{1, 2, 3, 4, 5, 6, 7, 1 << 20, 9}[:n], []uint64{q}))
				require.Equal(t, make([]uint64, n), dst, "modulo %d", q)
			}
		}
	})
}
