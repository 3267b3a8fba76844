// Package transformtest checks the conventions that all public DFT plans share.
package transformtest

import (
	"math"
	"slices"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/internal/fault"
	"github.com/kummer/kummer/internal/kernel/kerneltest"
	"github.com/kummer/kummer/internal/reference"
	"github.com/kummer/kummer/internal/transform"
	"github.com/kummer/kummer/modarith"
)

// A Plan is any one-dimensional public plan.
type Plan interface {
	Len() int
	Modulus() uint64
	Root() uint64
	Forward(dst, src []uint64) ([]uint64, error)
	Inverse(dst, src []uint64) ([]uint64, error)
}

// A Maker is a package's NewPlan.
type Maker func(n int, q, root uint64, threads int) (Plan, error)

// Primes returns primes that are 1 modulo n: the least, and those on both sides
// of every size at which the kernels change.
func Primes(t *testing.T, n int) []uint64 {
	above := func(limit uint64) uint64 {
		q := limit/uint64(n)*uint64(n) + 1
		for q < limit || !modarith.IsPrime(q) {
			q += uint64(n)
		}
		return q
	}
	below := func(limit uint64) uint64 {
		q, err := modarith.PrimeBelow(limit, uint64(n))
		require.NoError(t, err)
		return q
	}
	return []uint64{above(2), below(1 << 50), above(1 << 50), below(1 << 62), below(1 << 48), above(1 << 48)}
}

// Check compares a plan with the definition on one input: wholly if it is
// short, and at sampled points if not.
func Check(t *testing.T, p Plan, src []uint64) {
	t.Helper()
	n, q := p.Len(), p.Modulus()
	got, err := p.Forward(nil, src)
	require.NoError(t, err)
	for j := n - 1; j >= 0; j -= max(1, min(n/128*(n/256), n/7+1)) {
		if want := reference.Eval(src, reference.Pow(p.Root(), uint64(j), q), q); want != got[j] {
			require.Equal(t, want, got[j], "value %d of %d modulo %d", j, n, q)
		}
	}
	require.Equal(t, reference.Eval(src, 1, q), got[0])
	_, err = p.Inverse(got, got)
	require.NoError(t, err)
	require.True(t, slices.Equal(reference.Wrap(src, n, false, q), got), "inverse of %d modulo %d", n, q)
}

// Lengths checks plans of the given lengths on every back end.
func Lengths(t *testing.T, newPlan Maker, lengths ...int) {
	kerneltest.Each(t, func(t *testing.T) {
		for i, n := range lengths {
			for k, q := range Primes(t, n) {
				if (n > 2000 || testing.Short()) && k != i%6 {
					continue
				}
				p, err := newPlan(n, q, 0, 1+(i+k)%3)
				require.NoError(t, err)
				Check(t, p, reference.Random(uint64(k), n, q))
				if n <= 2000 {
					Check(t, p, slices.Repeat([]uint64{q - 1}, n))
				}
			}
		}
	})
}

// Conventions checks everything but the mathematics, at a length of at least 5.
func Conventions(t *testing.T, newPlan Maker, n int) {
	kerneltest.Each(t, func(t *testing.T) {
		for _, q := range Primes(t, n) {
			standard, err := modarith.RootOfUnity(uint64(n), q)
			require.NoError(t, err)
			p, err := newPlan(n, q, reference.Pow(standard, uint64(n-1), q)+q, 0)
			require.NoError(t, err)
			require.Equal(t, uint64(1), reference.Mul(p.Root(), standard, q))

			src := reference.Random(1, n, q)
			src[0], src[n/2], src[n-1] = q, q+1, math.MaxUint64
			shareFirstUse(t, p, src)
			Check(t, p, src)
			Aliasing(t, src, p.Forward)
			Aliasing(t, src, p.Inverse)
		}
	})
	refusals(t, newPlan, n)
}

func shareFirstUse(t *testing.T, p Plan, src []uint64) {
	var wg sync.WaitGroup
	results := make([][]uint64, 4)
	for i := range results {
		wg.Go(func() { results[i], _ = p.Forward(nil, src) })
	}
	wg.Wait()
	want, err := p.Forward(nil, src)
	require.NoError(t, err)
	require.Equal(t, slices.Repeat([][]uint64{want}, 4), results)
}

// Aliasing checks that a transform gives one result wherever dst lies, and
// writes nothing else. It also checks that wrong lengths are refused.
func Aliasing(t *testing.T, src []uint64, run func(dst, src []uint64) ([]uint64, error)) {
	t.Helper()
	n := len(src)
	want, err := run(nil, src)
	require.NoError(t, err)
	for _, shift := range []int{0, 1, -1, n / 2, 1 - n, n} {
		memory := reference.Random(2, 3*n+2, math.MaxUint64)
		copy(memory[n+1:], src)
		expected := slices.Clone(memory)
		copy(expected[n+1+shift:], want)
		_, err := run(memory[n+1+shift:][:n], memory[n+1:][:n])
		require.NoError(t, err)
		require.True(t, slices.Equal(expected, memory), "dst %d from src, %d values", shift, n)
	}
	room := make([]uint64, n+1)
	got, err := run(room[:0], src)
	require.NoError(t, err)
	require.True(t, slices.Equal(want, got) && &got[0] == &room[0], "an empty dst lends its capacity")
	for _, wrong := range [][]uint64{{}, make([]uint64, n/2, n), room} {
		if len(wrong) > 0 {
			_, err = run(wrong, src)
			require.ErrorIs(t, err, fault.ErrLength)
			require.ErrorContains(t, err, "dst")
		}
		_, err = run(nil, wrong)
		require.ErrorIs(t, err, fault.ErrLength)
		require.ErrorContains(t, err, "src")
	}
}

func refusals(t *testing.T, newPlan Maker, n int) {
	q := Primes(t, n)[1]
	generator, err := modarith.PrimitiveRoot(q)
	require.NoError(t, err)
	for _, c := range []struct {
		n       int
		q, root uint64
		threads int
		want    error
	}{
		{0, q, 0, 0, fault.ErrLength},
		{-n, q, 0, 0, fault.ErrLength},
		{transform.MaxLength + 1, q, 0, 0, fault.ErrLength},
		{math.MaxInt, q, 0, 0, fault.ErrLength},
		{n, 0, 0, 0, fault.ErrNotPrime},
		{n, 1, 0, 0, fault.ErrNotPrime},
		{n, uint64((n + 1) * (n + 1)), 0, 0, fault.ErrNotPrime},
		{n, 1<<62 + 135, 0, 0, fault.ErrRange},
		{n, 3, 0, 0, fault.ErrRoot},
		{n, q, generator, 0, fault.ErrRoot},
		{n, q, 1, 0, fault.ErrRoot},
		{n, q, q, 0, fault.ErrRoot},
		{n, q, 0, -1, fault.ErrRange},
		{n, q, 0, math.MaxInt, fault.ErrRange},
	} {
		_, err := newPlan(c.n, c.q, c.root, c.threads)
		require.ErrorIs(t, err, c.want, "%+v", c)
	}
}
