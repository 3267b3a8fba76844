package modarith_test

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/kernel/kerneltest"
	"github.com/kummer/kummer/internal/reference"
	"github.com/kummer/kummer/internal/transform/transformtest"
	"github.com/kummer/kummer/internal/word"
	"github.com/kummer/kummer/modarith"
)

// A modulus is a Modulus or a Modulus32.
type modulus[T kernel.Word] interface {
	Modulus() T
	AddSlice(dst, a, b []T) ([]T, error)
	SubSlice(dst, a, b []T) ([]T, error)
	MulSlice(dst, a, b []T) ([]T, error)
	MulAddSlice(dst, a, b, c []T) ([]T, error)
	ScaleSlice(dst, a []T, w T) ([]T, error)
	ReduceSlice(dst, a []T) ([]T, error)
	InvSlice(dst, a []T) ([]T, error)
	Dot(a, b []T) (T, error)
}

func eachModulus(t *testing.T, on32 func(*testing.T, modulus[uint32]), on64 func(*testing.T, modulus[uint64])) {
	kerneltest.Each(t, func(t *testing.T) {
		for _, q := range moduli {
			t.Run(fmt.Sprint(q), func(t *testing.T) {
				m, err := modarith.NewModulus(q)
				require.NoError(t, err)
				on64(t, m)
				if q <= math.MaxUint32 {
					m, err := modarith.NewModulus32(uint32(q))
					require.NoError(t, err)
					on32(t, m)
				}
			})
		}
	})
}

func second[T any](_ T, err error) error { return err }

func random[T kernel.Word](seed uint64, n int, limit T) []T {
	return reference.Words[T](reference.Random(seed, n, uint64(limit)))
}

func TestSlices(t *testing.T) { eachModulus(t, testSlices[uint32], testSlices[uint64]) }

func testSlices[T kernel.Word](t *testing.T, m modulus[T]) {
	q := uint64(m.Modulus())
	for _, n := range []int{0, 1, 3, 4, 7, 8, 9, 17, 2100} {
		for i, limit := range []T{T(q), ^T(0), T(q), ^T(0)} {
			a, b, c := random(1, n, limit), random(2, n, limit), random(3, n, limit)
			if i >= 2 { // the largest residue, and the largest word
				a = slices.Repeat([]T{limit - T(3-i)}, min(n, 19))
				b, c = a, a
			}
			check := func(got []T, err error) func(func(a, b, c uint64) uint64) {
				return func(op func(a, b, c uint64) uint64) {
					require.NoError(t, err)
					want := make([]T, len(a))
					for i := range want {
						want[i] = T(op(uint64(a[i]), uint64(b[i]), uint64(c[i])))
					}
					require.True(t, slices.Equal(want, got), "%d values", n)
				}
			}
			check(m.AddSlice(nil, a, b))(func(a, b, _ uint64) uint64 { return reference.Add(a, b, q) })
			check(m.SubSlice(nil, a, b))(func(a, b, _ uint64) uint64 { return reference.Sub(a, b, q) })
			check(m.MulSlice(nil, a, b))(func(a, b, _ uint64) uint64 { return reference.Mul(a, b, q) })
			check(m.MulAddSlice(nil, a, b, c))(func(a, b, c uint64) uint64 { return reference.Add(reference.Mul(a, b, q), c, q) })
			check(m.ScaleSlice(nil, a, limit-2))(func(a, _, _ uint64) uint64 { return reference.Mul(a, uint64(limit-2), q) })
			check(m.ReduceSlice(nil, a))(func(a, _, _ uint64) uint64 { return a % q })

			var want uint64
			for i := range a {
				want = reference.Add(want, reference.Mul(uint64(a[i]), uint64(b[i]), q), q)
			}
			got, err := m.Dot(a, b)
			require.NoError(t, err)
			require.Equal(t, T(want), got)
		}
	}

	const many = 2*kernel.MaxCall + 5
	largest := slices.Repeat([]T{^T(0)}, many)
	got, err := m.Dot(largest, largest)
	require.NoError(t, err)
	require.Equal(t, T(reference.Mul(reference.Mul(uint64(^T(0)), uint64(^T(0)), q), many, q)), got)

	got, err = m.Dot(largest[:4], []T{^T(0), 1, 1, 1}) // the low halves carry past the high ones
	require.NoError(t, err)
	require.Equal(t, T(reference.Mul(uint64(^T(0)), reference.Add(uint64(^T(0)), 3, q), q)), got)

	x, ones := make([]T, 100), slices.Repeat([]T{1}, 101)
	for _, err := range []error{
		second(m.Dot(x, ones)), second(m.MulSlice(x, x, nil)), second(m.MulAddSlice(x, x, x, ones)), second(m.MulAddSlice(x, x, ones, x)), second(m.InvSlice(x, ones)),
	} {
		require.ErrorIs(t, err, modarith.ErrLength)
	}
	transformtest.NoAllocation(t, func() error {
		return errors.Join(second(m.MulAddSlice(x, x, x, x)), second(m.InvSlice(x, ones[1:])), second(m.Dot(x, x)), second(m.AddSlice(x[1:], x[:99], x[1:])))
	})
}

func TestInvSlice(t *testing.T) { eachModulus(t, testInvSlice[uint32], testInvSlice[uint64]) }

func testInvSlice[T kernel.Word](t *testing.T, m modulus[T]) {
	q := uint64(m.Modulus())
	factor := T(word.Factor(q)[0].Prime)
	for i, n := range []int{0, 1, 2, 32, 33, 47, 48, 257, 1024, 9001} {
		a := random(uint64(n), n, []T{T(q), ^T(0)}[i%2])
		for i := range a {
			for word.GCD(uint64(a[i]), q) != 1 {
				a[i]++
			}
		}
		dst := slices.Clone(a)
		require.NoError(t, second(m.InvSlice(dst, dst)))
		for i, v := range dst {
			if uint64(v) >= q || reference.Mul(uint64(v), uint64(a[i]), q) != 1 {
				t.Fatalf("inverse %d of %d", i, n)
			}
		}
		for k, bad := range []int{n - 1, n / 2, 512, 511, 0} { // each stays, behind the next
			if bad < 0 || bad >= n || k > 1 && bad > n/2 {
				continue
			}
			a[bad] = []T{0, factor, T(q)}[k%3]
			before := slices.Clone(a)
			_, err := m.InvSlice(a, a)
			require.ErrorIs(t, err, modarith.ErrNotInvertible)
			require.ErrorContains(t, err, fmt.Sprintf("entry %d:", bad))
			require.True(t, slices.Equal(before, a))
		}
	}
}

func TestProductsThatOthersGotWrong(t *testing.T) {
	kerneltest.Each(t, func(t *testing.T) {
		for _, c := range [][4]uint64{
			{1852004666, 1852004666, 2145390593, 364272609},
			{3780255914740878, 3724197286470134, 4503599627370486, 229641522601752},
		} {
			m, err := modarith.NewModulus(c[2])
			require.NoError(t, err)
			a, want := slices.Repeat(c[:1], 9), slices.Repeat(c[3:], 9)
			product, _ := m.MulSlice(nil, a, slices.Repeat(c[1:2], 9))
			scaled, _ := m.ScaleSlice(nil, a, c[1])
			require.Equal(t, [][]uint64{want, want, c[3:]}, [][]uint64{product, scaled, {m.Mul(c[0], c[1])}})
		}
	})
}

func TestSliceAliasing(t *testing.T) {
	m, err := modarith.NewModulus(1000000007)
	require.NoError(t, err)
	other := reference.Random(2, 2500, math.MaxUint64)
	for _, run := range []func(dst, src []uint64) ([]uint64, error){
		m.InvSlice,
		func(dst, src []uint64) ([]uint64, error) { return m.MulSlice(dst, src, src) },
		func(dst, src []uint64) ([]uint64, error) { return m.MulAddSlice(dst, other, src, other) },
		func(dst, src []uint64) ([]uint64, error) { return m.MulAddSlice(dst, other, other, src) },
	} {
		for _, limit := range []uint64{m.Modulus(), math.MaxUint64} {
			units := reference.Random(1, len(other), limit)
			for i, v := range units {
				if m.Reduce(v) == 0 {
					units[i] = 1
				}
			}
			transformtest.Aliasing(t, units, func(dst, src []uint64) ([]uint64, error) {
				if len(src) != len(other) {
					return nil, fmt.Errorf("src: %w", second(m.MulSlice(dst, src, other)))
				}
				return run(dst, src)
			})
		}
	}
}
