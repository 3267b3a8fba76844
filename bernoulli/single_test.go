package bernoulli_test

import (
	"context"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/bernoulli"
	"github.com/kummer/kummer/internal/reference"
)

func requireSingle(t *testing.T, want, p, r uint64) {
	t.Helper()
	got, err := bernoulli.Single(p, r)
	require.NoError(t, err)
	require.Equal(t, want, got, "p=%d r=%d", p, r)
}

// The range holds odd r, multiples of p and of p−1, and r far above p.
func TestSingleAgainstFractions(t *testing.T) {
	for r, b := range reference.Bernoulli(260) {
		for _, p := range reference.Primes(3, 130) {
			if want, integral := reference.Residue(b, 1, p); integral {
				requireSingle(t, want, p, uint64(r))
			} else {
				_, err := bernoulli.Single(p, uint64(r))
				require.ErrorIs(t, err, bernoulli.ErrNotIntegral, "p=%d r=%d", p, r)
			}
		}
	}
}

// 2 has order 16 modulo 257, and 1093 and 3511 are the Wieferich primes.
func TestSingleAgainstSeries(t *testing.T) {
	for _, p := range []uint32{257, 1093, 3511} {
		for k, want := range reference.BernoulliModP(p) {
			requireSingle(t, uint64(want), uint64(p), 2*uint64(k))
		}
	}
}

func TestSingleOfLargePrimes(t *testing.T) {
	// 2 has order 17, 19, 32 and 64 modulo the first four, so 2^r ≡ 1 is met.
	cases := map[uint64][]uint64{131071: {2, 34}, 524287: {38, 40}, 65537: {30, 32}, 6700417: {62, 64}}
	if !testing.Short() {
		cases[1<<32-5] = []uint64{12}
	}
	b := reference.Bernoulli(64)
	for p, indices := range cases {
		for _, r := range indices {
			want, _ := reference.Residue(b[r], 1, p)
			requireSingle(t, want, p, r)
		}
	}
}

func TestSingleAgainstLeastResidues(t *testing.T) {
	data, err := os.ReadFile("testdata/shapes.txt")
	require.NoError(t, err)
	rows := strings.Split(strings.TrimSpace(string(data)), "\n")[1:]
	require.NotEmpty(t, rows)
	for _, row := range rows {
		columns := strings.Split(row, "|")
		for _, residue := range strings.Fields(columns[2]) {
			var p, r, want uint64
			_, err := fmt.Sscanf(columns[0]+residue, "%d %d:%d", &p, &r, &want)
			require.NoError(t, err)
			requireSingle(t, want, p, r)
		}
	}
}

func TestSingleOfHugeIndices(t *testing.T) {
	const p = 101
	b := reference.Bernoulli(p)
	for r := uint64(math.MaxUint64 - 1); r > math.MaxUint64-2*p; r -= 2 {
		if small := r % (p - 1); small != 0 {
			quotient, _ := reference.Residue(b[small], small, p)
			requireSingle(t, reference.MulAdd(r, quotient, 0, p), p, r)
		}
	}
	requireSingle(t, 0, p, math.MaxUint64)
}

func TestSingleOfNarrowTypes(t *testing.T) {
	want, _ := reference.Residue(reference.Bernoulli(124)[124], 1, 127)
	got, err := bernoulli.Single[int8](127, 124)
	require.NoError(t, err)
	require.EqualValues(t, want, got)
}

func TestSingleRefusesBadInput(t *testing.T) {
	for _, bad := range []struct {
		p, r    int64
		threads int
		kind    error
		text    string
	}{
		{2, 2, 1, bernoulli.ErrRange, "p = 2"},
		{-7, 2, 1, bernoulli.ErrRange, "p = -7"},
		{1<<32 + 15, 2, 1, bernoulli.ErrRange, "below 2^32"},
		{91, 0, 1, bernoulli.ErrNotPrime, "7 divides"},
		{37, -2, 1, bernoulli.ErrRange, "r = -2"},
		{37, 72, 1, bernoulli.ErrNotIntegral, "B_72"},
		{37, 2, -1, bernoulli.ErrRange, "threads"},
	} {
		_, err := bernoulli.SingleContext(t.Context(), bad.p, bad.r, bernoulli.Options{Threads: bad.threads})
		require.ErrorIs(t, err, bad.kind)
		require.ErrorContains(t, err, bad.text)
	}
}

func TestSingleWithThreadsAndProgress(t *testing.T) {
	const p, r = 30000001, 20
	want, _ := reference.Residue(reference.Bernoulli(r)[r], 1, p)
	for _, threads := range []int{0, 3, 4096} {
		var seen []float64
		opts := bernoulli.Options{Threads: threads, Progress: func(done float64) { seen = append(seen, done) }}
		got, err := bernoulli.SingleContext(t.Context(), p, r, opts)
		require.NoError(t, err)
		require.EqualValues(t, want, got)
		require.Greater(t, len(seen), 2)
		require.True(t, slices.IsSorted(seen))
		require.Equal(t, 1.0, seen[len(seen)-1])
	}
}

func TestSingleStops(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var last float64
	opts := bernoulli.Options{Progress: func(done float64) { last = done; cancel() }}
	_, err := bernoulli.SingleContext[uint32](ctx, 1<<32-5, 12, opts)
	require.ErrorIs(t, err, context.Canceled)
	require.Less(t, last, 0.01)
}

func BenchmarkSingle(b *testing.B) {
	for _, p := range []int{100003, 1000003, 30000001} {
		b.Run(fmt.Sprint("p=", p), func(b *testing.B) {
			for b.Loop() {
				if _, err := bernoulli.Single(p, 12346); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(b.Elapsed().Seconds()*1e9/float64(b.N)/float64(p), "ns/p")
		})
	}
}
