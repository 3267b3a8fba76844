package ntt_test

import (
	"cmp"
	"math"
	"math/bits"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/kernel/kerneltest"
	"github.com/kummer/kummer/internal/reference"
	"github.com/kummer/kummer/internal/transform/transformtest"
	"github.com/kummer/kummer/ntt"
)

func newPlan(n int, q uint64, opts ntt.Options) (transformtest.Plan, error) {
	return ntt.NewPlan(n, q, opts)
}

func TestPowersOfTwo(t *testing.T) {
	var lengths []int
	for n := 1; n <= 1<<17; n *= 2 {
		lengths = append(lengths, n)
	}
	transformtest.Lengths(t, newPlan, lengths...)
}

func TestMixedRadix(t *testing.T) {
	transformtest.Lengths(t, newPlan, 3, 5, 6, 7, 9, 12, 18, 49, 210, 343, 360, 1000, 6561, 44100, 3<<15)
	_, err := ntt.NewPlan(22, 23, ntt.Options{})
	require.ErrorIs(t, err, ntt.ErrLength)
	require.ErrorContains(t, err, "11")
}

func TestConventions(t *testing.T) {
	for _, n := range []int{8, 128, 60} {
		transformtest.Conventions(t, newPlan, n)
	}
	_, err := ntt.NewPlan(4, 998244353, ntt.Options{Root: 3})
	require.ErrorIs(t, err, ntt.ErrRoot)
	require.ErrorContains(t, err, "order 998244352")
	_, err = new(ntt.Plan).Forward(nil, nil)
	require.ErrorIs(t, err, ntt.ErrLength)
}

func TestKnownHardCases(t *testing.T) {
	kerneltest.Each(t, func(t *testing.T) {
		for _, c := range []struct {
			n int
			q uint64
		}{{16, 65537}, {65536, 65537}, {4, 242239433635841}, {128, 641}, {2, 3}, {1, 2}} {
			plan, err := ntt.NewPlan(c.n, c.q, ntt.Options{})
			require.NoError(t, err)
			src := make([]uint64, c.n)
			for i := range src {
				src[i] = uint64(i)
			}
			transformtest.Check(t, plan, src)
			transformtest.Check(t, plan, reference.Random(1, c.n, c.q))
		}
	})
}

// A twosPlan is a Plan, or a Plan32 on the low halves of words.
type twosPlan interface {
	transformtest.Plan
	ForwardBitReversed(dst, src []uint64) ([]uint64, error)
	InverseBitReversed(dst, src []uint64) ([]uint64, error)
	ForwardTruncated(dst, src []uint64, count int) ([]uint64, error)
	InverseTruncated(dst, src []uint64) ([]uint64, error)
}

func newTwosPlan(n int, q uint64, opts ntt.Options) (twosPlan, error) { return ntt.NewPlan(n, q, opts) }

// eachTwosPlan tests plans of both sizes of word, cyclic and negacyclic, on some of the primes for each length.
func eachTwosPlan(t *testing.T, lengths []int, test func(t *testing.T, plan twosPlan, largest uint64)) {
	kerneltest.Each(t, func(t *testing.T) {
		for i, n := range lengths {
			for k, q := range transformtest.Primes(t, 2*n) {
				if (i+k+int(kernel.Active()))%3 != 0 || (testing.Short() || n > 1<<14) && (i+k)%5 > 1 {
					continue
				}
				opts := ntt.Options{Threads: i % 3, Negacyclic: (i+k)%2 == 1}
				plan, err := ntt.NewPlan(n, q, opts)
				require.NoError(t, err)
				test(t, plan, math.MaxUint64)
				if q <= math.MaxUint32 {
					plan, err := newPlan32(n, q, opts)
					require.NoError(t, err)
					test(t, plan, math.MaxUint32)
				}
			}
		}
	})
}

func TestBitReversed(t *testing.T) {
	eachTwosPlan(t, []int{1, 2, 4, 32, 64, 128, 256, 1024, 1 << 14, 1 << 16}, func(t *testing.T, plan twosPlan, largest uint64) {
		n := plan.Len()
		src := reference.Random(1, n, largest)
		natural, err := plan.Forward(nil, src)
		require.NoError(t, err)
		got, err := plan.ForwardBitReversed(nil, src)
		require.NoError(t, err)
		require.Equal(t, reference.Eval(src, transformtest.Point(plan, n/2), plan.Modulus()), got[min(1, n-1)])
		for j, want := range natural {
			if got[reference.Reverse(j, bits.Len(uint(n))-1)] != want {
				t.Fatalf("value %d of %d", j, n)
			}
		}
		got, err = plan.InverseBitReversed(nil, got)
		require.NoError(t, err)
		require.True(t, slices.Equal(reference.Wrap(src, n, false, plan.Modulus()), got))
		if largest == math.MaxUint64 {
			transformtest.Aliasing(t, src, plan.ForwardBitReversed)
			transformtest.Aliasing(t, src, plan.InverseBitReversed)
		}
	})
	plan, err := ntt.NewPlan(6, 7, ntt.Options{})
	require.NoError(t, err)
	_, err = plan.ForwardBitReversed(nil, make([]uint64, 6))
	require.ErrorIs(t, err, ntt.ErrLength)
	_, err = plan.InverseTruncated(nil, make([]uint64, 3))
	require.ErrorIs(t, err, ntt.ErrLength)
}

func TestTruncatedAtEveryLength(t *testing.T) {
	eachTwosPlan(t, []int{1, 2, 4, 32, 512}, func(t *testing.T, plan twosPlan, largest uint64) {
		n, q := plan.Len(), plan.Modulus()
		for z := 0; z <= n; z++ {
			src := reference.Random(1, z, largest)
			want, err := plan.ForwardBitReversed(nil, append(slices.Clone(src), make([]uint64, n-z)...))
			require.NoError(t, err)
			var got []uint64
			for _, count := range []int{0, n - z, n, z} {
				got, err = plan.ForwardTruncated(nil, src, count)
				require.NoError(t, err)
				require.True(t, slices.Equal(want[:count], got), "%d values from %d modulo %d", count, z, q)
			}
			got, err = plan.InverseTruncated(got, got)
			require.NoError(t, err)
			require.True(t, slices.Equal(reference.Wrap(src, z, false, q), got), "inverse of %d", z)
		}
		for _, c := range [][3]int{{0, 1, -1}, {n + 1, 1, n + 1}, {1, n + 1, 1}, {2, 1, 1}} {
			_, err := plan.ForwardTruncated(make([]uint64, c[0]), make([]uint64, c[1]), c[2])
			require.ErrorIs(t, err, ntt.ErrLength)
		}
	})
}

func TestTransformsDoNotAllocate(t *testing.T) {
	transformtest.PlansDoNotAllocate(t, newPlan, 1, 4, 8, 12, 64, 1<<10, 1<<16, 7<<8, 44100)
	kerneltest.Each(t, func(t *testing.T) {
		for _, n := range []int{8, 1 << 10, 1 << 16} {
			for _, q := range []uint64{998244353, goldilocks} {
				plan, err := ntt.NewPlan(n, q, ntt.Options{})
				require.NoError(t, err)
				x := make([]uint64, n)
				transformtest.NoAllocation(t, func() error {
					return cmp.Or(
						second(plan.ForwardBitReversed(x, x)), second(plan.InverseBitReversed(x, x)),
						second(plan.ForwardTruncated(x[3:], x[1:], n-3)), second(plan.InverseTruncated(x[3:], x[3:])))
				}, "n = %d", n)
			}
		}
	})
}

func second[T any](_ T, err error) error { return err }

const goldilocks = 1<<64 - 1<<32 + 1

// The values are from PARI/GP.
func TestPublishedValues(t *testing.T) {
	kerneltest.Each(t, func(t *testing.T) {
		count := make([]uint64, 256)
		kernel.Count(count, 0)
		opts, want := ntt.Options{Root: 1753, Negacyclic: true}, []uint64{8023823, 4949942, 5503697, 7227518}
		for _, build := range []func(n int, q uint64, opts ntt.Options) (twosPlan, error){newTwosPlan, newPlan32} {
			fips204, err := build(256, 8380417, opts)
			require.NoError(t, err)
			got, err := fips204.ForwardBitReversed(nil, count)
			require.NoError(t, err)
			require.Equal(t, want, got[:4])
		}

		plan, err := ntt.NewPlan(8, goldilocks, ntt.Options{})
		require.NoError(t, err)
		got, err := plan.Forward(nil, count[1:9])
		require.NoError(t, err)
		require.Equal(t, []uint64{36, 18445622567621360637, 18445618169507741693}, got[:3])
	})
}

func TestShortestPlansReduceEveryInput(t *testing.T) {
	plan, err := ntt.NewPlan(2, 17, ntt.Options{})
	require.NoError(t, err)
	for src, want := range map[[2]uint64][]uint64{{1, 100}: {16, 3}, {100, 1}: {16, 14}, {17, 17}: {0, 0}} {
		got, err := plan.Forward(nil, src[:])
		require.NoError(t, err)
		require.Equal(t, want, got)
	}
}
