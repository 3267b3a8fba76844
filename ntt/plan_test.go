package ntt_test

import (
	"math"
	"math/bits"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/internal/kernel/kerneltest"
	"github.com/kummer/kummer/internal/reference"
	"github.com/kummer/kummer/internal/transform/transformtest"
	"github.com/kummer/kummer/ntt"
)

func newPlan(n int, q, root uint64, threads int) (transformtest.Plan, error) {
	return ntt.NewPlan(n, q, ntt.Options{Root: root, Threads: threads})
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

func TestBitReversed(t *testing.T) {
	kerneltest.Each(t, func(t *testing.T) {
		for i, n := range []int{1, 2, 4, 32, 64, 1024, 1 << 14, 1 << 16} {
			plan, err := ntt.NewPlan(n, transformtest.Primes(t, n)[i%4], ntt.Options{Threads: i % 3})
			require.NoError(t, err)
			src := reference.Random(1, n, math.MaxUint64)
			natural, err := plan.Forward(nil, src)
			require.NoError(t, err)
			got, err := plan.ForwardBitReversed(nil, src)
			require.NoError(t, err)
			for j, want := range natural {
				if got[reference.Reverse(j, bits.Len(uint(n))-1)] != want {
					t.Fatalf("value %d of %d", j, n)
				}
			}
			got, err = plan.InverseBitReversed(nil, got)
			require.NoError(t, err)
			require.True(t, slices.Equal(reference.Wrap(src, n, false, plan.Modulus()), got))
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
	kerneltest.Each(t, func(t *testing.T) {
		for i, n := range []int{1, 2, 4, 32, 512} {
			q := transformtest.Primes(t, n)[i%4]
			plan, err := ntt.NewPlan(n, q, ntt.Options{})
			require.NoError(t, err)
			for z := 0; z <= n; z++ {
				src := reference.Random(1, z, math.MaxUint64)
				want, err := plan.ForwardBitReversed(nil, append(slices.Clone(src), make([]uint64, n-z)...))
				require.NoError(t, err)
				var got []uint64
				for _, count := range []int{0, n - z, n, z} {
					got, err = plan.ForwardTruncated(nil, src, count)
					require.NoError(t, err)
					require.True(t, slices.Equal(want[:count], got), "%d values from %d", count, z)
				}
				got, err = plan.InverseTruncated(got, got)
				require.NoError(t, err)
				require.True(t, slices.Equal(reference.Wrap(src, z, false, q), got), "inverse of %d", z)
			}
			for _, c := range [][3]int{{0, 1, -1}, {n + 1, 1, n + 1}, {1, n + 1, 1}, {2, 1, 1}} {
				_, err = plan.ForwardTruncated(make([]uint64, c[0]), make([]uint64, c[1]), c[2])
				require.ErrorIs(t, err, ntt.ErrLength)
			}
		}
	})
}

func TestTransformsDoNotAllocate(t *testing.T) {
	if raceEnabled {
		t.Skip("the race detector empties pools at random")
	}
	kerneltest.Each(t, func(t *testing.T) {
		for _, n := range []int{8, 1 << 10, 1 << 16, 7 << 8} {
			plan, err := ntt.NewPlan(n, 998244353, ntt.Options{})
			require.NoError(t, err)
			x := make([]uint64, n)
			runs := []func(dst, src []uint64) ([]uint64, error){plan.Forward, plan.Inverse}
			if n%7 != 0 {
				runs = append(runs, plan.ForwardBitReversed, plan.InverseBitReversed, func(dst, src []uint64) ([]uint64, error) {
					if _, err := plan.ForwardTruncated(dst[3:], src[1:], n-3); err != nil {
						return nil, err
					}
					return plan.InverseTruncated(dst[3:], dst[3:])
				})
			}
			for _, run := range runs {
				require.Zero(t, testing.AllocsPerRun(5, func() { _, err = run(x, x) }), "n = %d", n)
				require.NoError(t, err)
			}
		}
	})
}
