package cyclotomic

import (
	"context"
	"fmt"
	"math/big"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/bernoulli"
	"github.com/kummer/kummer/internal/fault"
	"github.com/kummer/kummer/internal/kernel/kerneltest"
	"github.com/kummer/kummer/internal/reference"
)

// mailletClassNumber returns h⁻ by the theorem of Carlitz and Olson: the determinant of the (a/b mod p), over 0 < a, b < p/2, is ±p^((p−3)/2)·h⁻.
func mailletClassNumber(p uint64) *big.Int {
	rows := make([][]big.Rat, p/2)
	for a := range rows {
		rows[a] = make([]big.Rat, p/2)
		for b := range rows[a] {
			rows[a][b].SetUint64(reference.Mul(uint64(a+1), reference.Pow(uint64(b+1), p-2, p), p))
		}
	}
	h := big.NewRat(int64(p), 1)
	for i := range rows {
		pivot := i + slices.IndexFunc(rows[i:], func(row []big.Rat) bool { return row[i].Sign() != 0 })
		rows[i], rows[pivot] = rows[pivot], rows[i]
		h.Mul(h.Mul(h, &rows[i][i]), big.NewRat(1, int64(p)))
		for _, row := range rows[i+1:] {
			ratio := new(big.Rat).Quo(&row[i], &rows[i][i])
			for k := i; k < len(row); k++ {
				row[k].Sub(&row[k], new(big.Rat).Mul(ratio, &rows[i][k]))
			}
		}
	}
	return h.Abs(h).Num()
}

func TestClassNumberAgainstMailletsDeterminant(t *testing.T) {
	limit := uint64(110)
	if testing.Short() {
		limit = 60
	}
	for _, p := range reference.Primes(3, limit) {
		want := mailletClassNumber(p)
		kerneltest.Each(t, func(t *testing.T) {
			got, err := RelativeClassNumber(p)
			require.NoError(t, err)
			require.Equal(t, want.String(), got.String(), "p = %d", p)
		})
	}
}

// Kummer's criterion follows from h⁻ ≡ ∏ (−B_r/2r) modulo p, over the even r in [2, p−3].
func TestClassNumberAgainstBernoulliNumbers(t *testing.T) {
	primes := reference.Primes(5, 300)
	if !testing.Short() {
		primes = append(primes, 1151, 2053, 10007, 12613)
	}
	for _, p := range primes {
		h, err := RelativeClassNumberContext(t.Context(), p, Options{Threads: 2})
		require.NoError(t, err)
		want := uint64(1)
		for r := uint64(2); r <= p-3; r += 2 {
			b, err := bernoulli.Single(p, r)
			require.NoError(t, err)
			want = reference.Mul(want*(p-b), reference.Pow(2*r, p-2, p), p)
		}
		require.Equal(t, want, h.Mod(h, new(big.Int).SetUint64(p)).Uint64(), "p = %d", p)
		indices, err := bernoulli.IrregularIndices(p)
		require.NoError(t, err)
		require.Equal(t, len(indices) > 0, h.Sign() == 0, "p = %d", p)
	}
}

func TestWrongResidueContradictsTheBoundOfAClassNumber(t *testing.T) {
	for _, p := range []uint64{3, 37, 1009} {
		calls := 0
		_, err := classNumber(t.Context(), p, Options{}, func(p, q uint64, powers []uint32) (uint64, error) {
			residue, err := classResidue(p, q, powers)
			if calls++; calls == 1 {
				residue += q / 3
			}
			return residue, err
		})
		require.ErrorIs(t, err, ErrMismatch, p)
	}
	_, err := classNumber(t.Context(), 1009, Options{Threads: 2}, func(_, _ uint64, _ []uint32) (uint64, error) { return 0, fault.ErrMemory })
	require.ErrorIs(t, err, fault.ErrMemory)
}

func TestClassNumberRefusesBadInput(t *testing.T) {
	for p, want := range map[int64]error{-7: ErrRange, 2: ErrRange, 4194319: ErrRange, 1 << 40: ErrRange, 91: ErrNotPrime} {
		_, err := RelativeClassNumber(p)
		require.ErrorIs(t, err, want, p)
	}
	_, err := RelativeClassNumberContext(t.Context(), int8(37), Options{Threads: -1})
	require.ErrorIs(t, err, ErrRange)
}

func TestClassNumberWithProgressAndCancellation(t *testing.T) {
	for _, stopAt := range []float64{0, 0.5, 1} {
		ctx, cancel := context.WithCancel(t.Context())
		var seen []float64
		_, err := RelativeClassNumberContext(ctx, 3001, Options{Threads: 2, Progress: func(done float64) {
			if seen = append(seen, done); done > stopAt {
				cancel()
			}
		}})
		require.ErrorIs(t, err, ctx.Err())
		cancel()
		require.True(t, slices.IsSorted(seen))
		require.InDelta(t, stopAt, seen[len(seen)-1], 0.1)
	}
}

func BenchmarkRelativeClassNumber(b *testing.B) {
	for _, p := range []int{1009, 10007} {
		b.Run(fmt.Sprint(p), func(b *testing.B) {
			for b.Loop() {
				_, err := RelativeClassNumber(p)
				require.NoError(b, err)
			}
		})
	}
}
