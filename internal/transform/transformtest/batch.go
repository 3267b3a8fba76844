package transformtest

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/internal/fault"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/kernel/kerneltest"
	"github.com/kummer/kummer/internal/reference"
	"github.com/kummer/kummer/internal/transform"
	"github.com/kummer/kummer/ntt"
)

// A Shape is the length of a transform, and how many are in a batch.
type Shape struct{ N, Batch int }

// Member returns transform k of a batch.
func Member(x []uint64, opts ntt.Options, k int) []uint64 {
	batch := max(opts.Batch, 1)
	member := make([]uint64, len(x)/batch)
	for i := range member {
		if member[i] = x[k*len(member)+i]; opts.Interleaved {
			member[i] = x[i*batch+k]
		}
	}
	return member
}

// EachBatch calls test with every shape in both layouts, on every back end. The primes, up to the largest, and the
// other options take turns. A small batch gets several of them.
func EachBatch(t *testing.T, largest uint64, shapes []Shape, test func(t *testing.T, n int, q uint64, opts ntt.Options)) {
	kerneltest.Each(t, func(t *testing.T) {
		turn := 5 * int(kernel.Active())
		for _, s := range shapes {
			primes := slices.DeleteFunc(Primes(t, 2*s.N), func(q uint64) bool { return q > largest })
			rounds := 2
			if s.N*s.Batch <= 1<<11 && !testing.Short() {
				rounds = 8
			}
			for round := range rounds {
				turn++
				random := reference.Random(uint64(turn), 4, math.MaxUint64)
				q := primes[random[0]%uint64(len(primes))]
				opts := ntt.Options{Batch: s.Batch, Interleaved: round%2 == 0, Negacyclic: random[1]%3 == 0, Threads: int(random[2] % 4)}
				if random[3]%3 != 0 && random[3]%q != 0 {
					opts.Shift = random[3]
				}
				t.Run(fmt.Sprintf("%d modulo %d %+v", s.N, q, opts), func(t *testing.T) { test(t, s.N, q, opts) })
			}
		}
	})
}

// CheckBatch compares every transform of a batch with the definition: wholly if the batch is small, and at sampled
// points if not. It checks the inverse, and returns the values.
func CheckBatch(t *testing.T, p Plan, opts ntt.Options, src []uint64) []uint64 {
	t.Helper()
	n, q := p.Len(), p.Modulus()
	got, err := p.Forward(nil, src)
	require.NoError(t, err)
	require.Len(t, got, len(src))
	step := 1
	if n*len(src) > 1<<14 {
		step = n/2 + 1
	}
	for k := range max(opts.Batch, 1) {
		coefficients, values := Member(src, opts, k), Member(got, opts, k)
		for j := (k*7 + n/3) % step; j < n; j += step {
			if point := reference.Mul(Point(p, j), cmp.Or(opts.Shift, 1), q); values[j] != reference.Eval(coefficients, point, q) {
				t.Fatalf("value %d of transform %d", j, k)
			}
		}
	}
	require.Less(t, slices.Max(got), q)
	back, err := p.Inverse(nil, got)
	require.NoError(t, err)
	require.True(t, slices.Equal(reference.Wrap(src, len(src), false, q), back), "the inverse")
	return got
}

// Batches checks shifts and batches of the given shapes.
func Batches(t *testing.T, newPlan Maker, shapes ...Shape) {
	EachBatch(t, math.MaxUint64, shapes, func(t *testing.T, n int, q uint64, opts ntt.Options) {
		p, err := newPlan(n, q, opts)
		require.NoError(t, err)
		src := reference.Random(1, n*opts.Batch, q)
		src[len(src)/3] = math.MaxUint64
		x := CheckBatch(t, p, opts, src)
		if len(src) >= 4 && len(src) <= 1<<9 {
			Aliasing(t, src, p.Forward)
			Aliasing(t, src, p.Inverse)
		}
		if opts.Threads <= 1 && len(src) <= 1<<12 {
			NoAllocation(t, func() error {
				_, forward := p.Forward(x, x)
				_, inverse := p.Inverse(x, x)
				return errors.Join(forward, inverse)
			})
		}
	})
}

func batchRefusals(t *testing.T, newPlan Maker, n int) {
	q := Primes(t, 2*n)[1]
	for opts, want := range map[ntt.Options]error{
		{Shift: q}: fault.ErrRange, {Shift: 3 * q, Negacyclic: true}: fault.ErrRange, {Batch: -1}: fault.ErrRange,
		{Batch: transform.MaxLength/n + 1}: fault.ErrLength, {Batch: math.MaxInt, Interleaved: true}: fault.ErrLength,
	} {
		_, err := newPlan(n, q, opts)
		require.ErrorIs(t, err, want, "%+v", opts)
	}
	for _, interleaved := range []bool{false, true} {
		p, err := newPlan(n, q, ntt.Options{Batch: 3, Interleaved: interleaved})
		require.NoError(t, err)
		for _, length := range []int{0, n, 3*n - 1, 6 * n} {
			_, err = p.Forward(nil, make([]uint64, length))
			require.ErrorIs(t, err, fault.ErrLength)
			require.ErrorContains(t, err, "batch of 3")
		}
	}
}
