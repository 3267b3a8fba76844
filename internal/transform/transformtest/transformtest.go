// Package transformtest checks the conventions that all public DFT plans share.
package transformtest

import (
	"fmt"
	"math"
	"runtime"
	"slices"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/internal/fault"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/kernel/kerneltest"
	"github.com/kummer/kummer/internal/reference"
	"github.com/kummer/kummer/internal/transform"
	"github.com/kummer/kummer/modarith"
	"github.com/kummer/kummer/ntt"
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
type Maker func(n int, q uint64, opts ntt.Options) (Plan, error)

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
	primes := []uint64{above(2)}
	for _, log := range []int{50, 62, 48, 30, 31, 32, 63} {
		primes = append(primes, below(1<<log), above(1<<log))
	}
	primes = append(primes, below(math.MaxUint64))
	if (kernel.Goldilocks-1)%uint64(n) == 0 {
		primes = append(primes, kernel.Goldilocks)
	}
	return primes
}

// Point returns where value j of a plan evaluates its input.
func Point(p Plan, j int) uint64 {
	if reference.Pow(p.Root(), uint64(p.Len()), p.Modulus()) != 1 { // negacyclic
		return reference.Pow(p.Root(), 2*uint64(j)+1, p.Modulus())
	}
	return reference.Pow(p.Root(), uint64(j), p.Modulus())
}

// Check compares a plan with the definition on one input: wholly if it is
// short, and at sampled points if not.
func Check(t *testing.T, p Plan, src []uint64) {
	t.Helper()
	n, q := p.Len(), p.Modulus()
	got, err := p.Forward(nil, src)
	require.NoError(t, err)
	for j := n - 1; j >= 0; j -= max(1, min(n/32*(n/64), n/7+1)) {
		if want := reference.Eval(src, Point(p, j), q); want != got[j] {
			require.Equal(t, want, got[j], "value %d of %d modulo %d", j, n, q)
		}
	}
	require.Equal(t, reference.Eval(src, Point(p, 0), q), got[0])
	_, err = p.Inverse(got, got)
	require.NoError(t, err)
	require.True(t, slices.Equal(reference.Wrap(src, n, false, q), got), "inverse of %d modulo %d", n, q)
}

// Lengths checks plans of the given lengths on every back end. A long one takes only some of the primes.
func Lengths(t *testing.T, newPlan Maker, lengths ...int) {
	LengthsUpTo(t, math.MaxUint64, newPlan, lengths...)
}

// LengthsUpTo is [Lengths] for plans whose primes are at most the largest.
func LengthsUpTo(t *testing.T, largest uint64, newPlan Maker, lengths ...int) {
	kerneltest.Each(t, func(t *testing.T) {
		for i, n := range lengths {
			for order, negacyclic := range map[int]bool{n: false, 2 * n: true} {
				primes := slices.DeleteFunc(Primes(t, order), func(q uint64) bool { return q > largest })
				every := 1
				if n > 2000 || testing.Short() {
					every = len(primes)
				} else if negacyclic {
					every = 3
				}
				for k := (i + order/n + int(kernel.Active())) % every; k < len(primes); k += every {
					q := primes[k]
					p, err := newPlan(n, q, ntt.Options{Threads: 1 + (i+k)%3, Negacyclic: negacyclic})
					require.NoError(t, err)
					root, err := modarith.RootOfUnity(uint64(order), q)
					require.NoError(t, err)
					require.Equal(t, root, p.Root())
					Check(t, p, reference.Random(uint64(k), n, q))
					if n <= 2000 {
						Check(t, p, slices.Repeat([]uint64{q - 1}, n))
					}
				}
			}
		}
	})
}

// NoAllocation checks that a warm call of run allocates nothing.
func NoAllocation(t *testing.T, run func() error, about ...any) {
	t.Helper()
	require.NoError(t, run())
	if raceEnabled { // the race detector empties pools at random
		return
	}
	// After a garbage collection each pool allocates once. A second round has no garbage that could start one.
	count := func() float64 { return testing.AllocsPerRun(5, func() { _ = run() }) }
	if count() > 0 {
		runtime.GC()
		require.Zero(t, count(), about...)
	}
}

// PlansDoNotAllocate checks that warm plans of the given lengths allocate nothing on one thread.
func PlansDoNotAllocate(t *testing.T, newPlan Maker, lengths ...int) {
	kerneltest.Each(t, func(t *testing.T) {
		for i, n := range lengths {
			primes := Primes(t, 2*n)
			for _, q := range []uint64{primes[0], primes[1], primes[len(primes)-1]} {
				p, err := newPlan(n, q, ntt.Options{Negacyclic: i%2 == 1})
				require.NoError(t, err)
				x := make([]uint64, n)
				NoAllocation(t, func() error {
					if _, err := p.Forward(x, x); err != nil {
						return err
					}
					_, err := p.Inverse(x, x)
					return err
				}, "%d modulo %d", n, q)
			}
		}
	})
}

// Conventions checks everything but the mathematics, at a length of at least 5.
func Conventions(t *testing.T, newPlan Maker, n int) {
	kerneltest.Each(t, func(t *testing.T) {
		for i, q := range Primes(t, 2*n) {
			order := uint64(n << (i % 2))
			standard, err := modarith.RootOfUnity(order, q)
			require.NoError(t, err)
			root := reference.Pow(standard, order-1, q)
			p, err := newPlan(n, q, ntt.Options{Root: max(root, root+q), Negacyclic: i%2 == 1})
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
	batchRefusals(t, newPlan, n)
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
	q := Primes(t, 2*n)[1]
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
		{n, math.MaxUint64, 0, 0, fault.ErrNotPrime},
		{n, 3, 0, 0, fault.ErrRoot},
		{n, q, generator, 0, fault.ErrRoot},
		{n, q, 1, 0, fault.ErrRoot},
		{n, q, q, 0, fault.ErrRoot},
		{n, q, 0, -1, fault.ErrRange},
		{n, q, 0, math.MaxInt, fault.ErrRange},
	} {
		for _, negacyclic := range []bool{false, true} {
			_, err := newPlan(c.n, c.q, ntt.Options{Root: c.root, Threads: c.threads, Negacyclic: negacyclic})
			require.ErrorIs(t, err, c.want, "%+v", c)
		}
	}
	cyclicRoot, err := modarith.RootOfUnity(uint64(n), q)
	require.NoError(t, err)
	_, err = newPlan(n, q, ntt.Options{Root: cyclicRoot, Negacyclic: true})
	require.ErrorIs(t, err, fault.ErrRoot)
	require.ErrorContains(t, err, fmt.Sprint("not ", 2*n))
}
