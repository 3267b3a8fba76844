package bernoulli

import (
	"context"
	"fmt"
	"math"
	"math/big"
	"runtime"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/reference"
)

func TestNumberAgainstTangentNumbers(t *testing.T) {
	last := 700
	if testing.Short() {
		last = 150
	}
	for n, want := range reference.Bernoulli(last) {
		got, err := NumberContext(t.Context(), n, Options{Threads: n / 2 % 3})
		require.NoError(t, err)
		require.Equal(t, want.String(), got.String(), "n = %d", n)
	}
}

func TestLargeNumbers(t *testing.T) {
	indices := []int{5040, 2 * 4999}
	if !testing.Short() {
		indices = append(indices, 55440, 1<<16+2)
	}
	for _, n := range indices {
		b, err := NumberContext(t.Context(), n, Options{Threads: 2})
		require.NoError(t, err)
		require.Equal(t, n%4-1, b.Sign())
		for _, p := range []uint64{1000003, 3238481} { // above those that Number uses
			want, err := Single(p, uint64(n))
			require.NoError(t, err)
			got, _ := reference.Residue(b, 1, p)
			require.Equal(t, want, got, "n = %d", n)
		}
		for _, p := range reference.Primes(2, uint64(n)+2) {
			if uint64(n)%(p-1) == 0 {
				b.Add(b, big.NewRat(1, int64(p)))
			}
		}
		require.True(t, b.IsInt(), "the theorem of von Staudt and Clausen, for n = %d", n)
	}
}

func TestWrongResidueContradictsTheSizeOfANumber(t *testing.T) {
	for _, n := range []int{2, 36, 1000} {
		for _, damaged := range []uint64{17, 23} {
			_, err := evenNumber(t.Context(), parallel.Team{}, n, func(team parallel.Team, p, r uint64) (uint64, error) {
				residue, err := singleResidue(team, p, r)
				if p == damaged {
					residue++
				}
				return residue, err
			})
			require.ErrorIs(t, err, ErrChecksum, "n = %d, p = %d", n, damaged)
		}
	}
}

func TestNumberRefusesBadInput(t *testing.T) {
	for _, n := range []int{-1, -2, MaxNumberIndex + 1, math.MaxInt} {
		_, err := Number(n)
		require.ErrorIs(t, err, ErrRange)
	}
	_, err := NumberContext(t.Context(), 3, Options{Threads: -1})
	require.ErrorIs(t, err, ErrRange)
}

func TestNumberWithProgressAndCancellation(t *testing.T) {
	const n = 20000
	var seen []float64
	_, err := NumberContext(t.Context(), n, Options{Threads: 2, Progress: func(done float64) { seen = append(seen, done) }})
	require.NoError(t, err)
	require.True(t, slices.IsSorted(seen))
	require.InDelta(t, 1, seen[len(seen)-1], 0)
	require.Greater(t, len(seen), 20)

	for _, stopAt := range []float64{0, 0.2, 0.7} {
		ctx, cancel := context.WithCancel(t.Context())
		last := 0.0
		b, err := NumberContext(ctx, n, Options{Threads: 2, Progress: func(done float64) {
			if last = done; done > stopAt {
				cancel()
			}
		}})
		cancel()
		require.ErrorIs(t, err, context.Canceled)
		require.Nil(t, b)
		require.Less(t, last, stopAt+0.2)
	}
}

func BenchmarkNumber(b *testing.B) {
	for _, n := range []int{1e3, 1e4, 1e5} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			for b.Loop() {
				_, err := Number(n)
				require.NoError(b, err)
			}
		})
	}
}

func TestStoppedNumberListsNoPrimes(t *testing.T) {
	stopped, cancel := context.WithCancel(t.Context())
	cancel()
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	_, err := evenNumber(stopped, parallel.NewTeam(stopped, 1), MaxNumberIndex, singleResidue)
	runtime.ReadMemStats(&after)
	require.ErrorIs(t, err, context.Canceled)
	require.Less(t, after.TotalAlloc-before.TotalAlloc, uint64(1<<20))
}
