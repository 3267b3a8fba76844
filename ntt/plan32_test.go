package ntt_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/internal/kernel/kerneltest"
	"github.com/kummer/kummer/internal/reference"
	"github.com/kummer/kummer/internal/transform/transformtest"
	"github.com/kummer/kummer/ntt"
)

// plan32 presents a Plan32 on 64-bit words, which must be below 2³².
type plan32 struct{ *ntt.Plan32 }

func newPlan32(n int, q uint64, opts ntt.Options) (twosPlan, error) {
	plan, err := ntt.NewPlan32(n, uint32(q), opts)
	return plan32{plan}, err
}

func on32(run func(dst, src []uint32) ([]uint32, error), dst, src []uint64) ([]uint64, error) {
	result, err := run(make([]uint32, len(dst)), reference.Words[uint32](src))
	return append(dst[:0], reference.Words[uint64](result)...), err
}

func (p plan32) Modulus() uint64 { return uint64(p.Plan32.Modulus()) }
func (p plan32) Root() uint64    { return uint64(p.Plan32.Root()) }

func (p plan32) Forward(dst, src []uint64) ([]uint64, error) { return on32(p.Plan32.Forward, dst, src) }
func (p plan32) Inverse(dst, src []uint64) ([]uint64, error) { return on32(p.Plan32.Inverse, dst, src) }

func (p plan32) ForwardBitReversed(dst, src []uint64) ([]uint64, error) {
	return on32(p.Plan32.ForwardBitReversed, dst, src)
}

func (p plan32) InverseBitReversed(dst, src []uint64) ([]uint64, error) {
	return on32(p.Plan32.InverseBitReversed, dst, src)
}

func (p plan32) ForwardTruncated(dst, src []uint64, count int) ([]uint64, error) {
	return on32(func(dst, src []uint32) ([]uint32, error) { return p.Plan32.ForwardTruncated(dst, src, count) }, dst, src)
}

func (p plan32) InverseTruncated(dst, src []uint64) ([]uint64, error) {
	return on32(p.Plan32.InverseTruncated, dst, src)
}

func TestPlan32(t *testing.T) {
	lengths := []int{3, 5, 6, 7, 12, 49, 210, 360, 1000, 6561, 44100}
	longest := 1 << 19
	if testing.Short() {
		longest = 1 << 17
	}
	for n := 1; n <= longest; n *= 2 {
		lengths = append(lengths, n)
	}
	build := func(n int, q uint64, opts ntt.Options) (transformtest.Plan, error) { return newPlan32(n, q, opts) }
	transformtest.LengthsUpTo(t, math.MaxUint32, build, lengths...)
}

func TestPlan32Conventions(t *testing.T) {
	kerneltest.Each(t, func(t *testing.T) {
		for _, n := range []int{8, 1024, 7 << 7} {
			plan, err := ntt.NewPlan32(n, 998244353, ntt.Options{})
			require.NoError(t, err)
			src := reference.Random(1, n, math.MaxUint32)
			transformtest.Check(t, plan32{plan}, src)
			want, err := plan.Forward(nil, reference.Words[uint32](src))
			require.NoError(t, err)
			for _, shift := range []int{0, 1, -1, n} {
				memory := make([]uint32, 3*n)
				copy(memory[n:], reference.Words[uint32](src))
				got, err := plan.Forward(memory[n+shift:][:n], memory[n:][:n])
				require.NoError(t, err)
				require.Equal(t, want, got)
			}
			transformtest.NoAllocation(t, func() error { return second(plan.Forward(want, want)) })
			require.ErrorIs(t, second(plan.Forward(nil, want[1:])), ntt.ErrLength)
			require.ErrorIs(t, second(plan.Inverse(want[1:], want)), ntt.ErrLength)
		}
	})
	require.ErrorIs(t, second(new(ntt.Plan32).Forward(nil, nil)), ntt.ErrLength)
	require.ErrorIs(t, second(new(ntt.Plan32).ForwardTruncated(nil, nil, 0)), ntt.ErrLength)
	require.ErrorIs(t, second(ntt.NewPlan32(0, 17, ntt.Options{})), ntt.ErrLength)
	require.ErrorIs(t, second(ntt.NewPlan32(2, math.MaxUint32, ntt.Options{})), ntt.ErrNotPrime)
	require.ErrorIs(t, second(ntt.NewPlan32(16, 17, ntt.Options{Negacyclic: true})), ntt.ErrRoot)
}
