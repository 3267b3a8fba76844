package poly

import (
	"context"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/internal/cost"
)

func inputsOf(n int, q uint64) (a, b []uint64) {
	return distinct(n, q), startingWith(0, operand(2, n, q))
}

func TestThreadsChangeNoResult(t *testing.T) {
	for i, q := range []uint64{998244353, 1000000007, 1<<62 - 57} {
		r := newRing(t, q)
		alone, shared := calls(t, r, noSlice), calls(t, r.With(t.Context(), Options{Threads: 2 + i}), noSlice)
		for name, call := range shared {
			n := 3*leafPoints*tileLeaves + 5
			if slices.Contains([]string{"Inverse", "Exp", "Sqrt", "Mul", "Sub", "remainder"}, name) && (i == 0 || !testing.Short()) {
				n = 2*cost.SharedProductTerms + 99
			}
			a, b := inputsOf(n, q)
			requireEqual(t, must(alone[name](nil, a, b))(t), must(call(nil, a, b))(t), name)
		}

		all := []uint64{1}
		for _, root := range distinct(1200, q) {
			all = must(r.Mul(all, all, []uint64{q - root, 1}))(t)
		}
		requireEqual(t, slices.Sorted(slices.Values(distinct(1200, q))), must(r.With(t.Context(), Options{Threads: 2 + i}).Roots(nil, all))(t))
	}
}

// A stop may come at any moment of a call. It leaves an error and the old dst, or else the right result.
func TestCancellation(t *testing.T) {
	const n = 3000
	for _, q := range []uint64{998244353, 1<<62 - 57} {
		r := newRing(t, q)
		a, b := inputsOf(n, q)
		for name, call := range calls(t, r, noSlice) {
			start := time.Now()
			want := must(call(nil, a, b))(t)
			took := time.Since(start)
			for tenths := range 10 {
				if testing.Short() && tenths%4 != 0 {
					continue
				}
				ctx, cancel := context.WithCancel(t.Context())
				stoppable, dst := calls(t, r.With(ctx, Options{Threads: tenths % 3}), noSlice)[name], slices.Repeat([]uint64{7}, n)
				if time.AfterFunc(took*time.Duration(tenths)/10, cancel); tenths == 0 {
					cancel()
				}
				if got, err := stoppable(dst, a, b); err == nil && tenths > 0 {
					requireEqual(t, want, got, name)
				} else {
					require.ErrorIs(t, err, context.Canceled, name)
					requireEqual(t, slices.Repeat([]uint64{7}, n), dst, name)
				}
			}
		}
	}
}

func TestBadOptionsAndStoppedRings(t *testing.T) {
	stopped, cancel := context.WithCancel(t.Context())
	cancel()
	r := newRing(t, 7)
	for want, bad := range map[error]*Ring{ErrRange: r.With(t.Context(), Options{Threads: -1}), context.Canceled: r.With(stopped, Options{})} {
		_, err := bad.Resultant(nil, nil)
		require.ErrorIs(t, err, want)
		_, err = bad.NewDivisor([]uint64{1})
		require.ErrorIs(t, err, want)
		_, err = bad.Evaluate(nil, nil, nil)
		require.ErrorIs(t, err, want)
	}
}

// A half-GCD of this length would not fit in a 32-bit address space.
func TestShortOperandNeedsNoRoomForAHalfGCD(t *testing.T) {
	r, a := newRing(t, 1<<64-59), make([]uint64, 1<<23)
	a[0], a[len(a)-1] = 1, 1
	require.Equal(t, []uint64{1, 1}, must(r.GCD(nil, a, []uint64{1, 1}))(t))
}
