package cyclic

import (
	"math"
	"slices"
	"testing"
	"testing/cryptotest"

	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/internal/crt"
	"github.com/kummer/kummer/internal/fft"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/parallel"
)

// The scratch in these tests starts as zeros, so that nothing that was left in it
// can pass for a draw.

func newDrawingWorker() *worker[uint32] {
	return &worker[uint32]{draws: make([]uint16, fft.MaxRun)}
}

func TestKeyComesFromTheSystem(t *testing.T) {
	firstDraws := func(seed uint64) []uint16 {
		cryptotest.SetGlobalRandom(t, seed)
		return newDrawingWorker().draw(16)
	}
	first := firstDraws(1)
	require.Equal(t, first, firstDraws(1))
	require.NotEqual(t, first, firstDraws(2))
}

// TestDrawsNeverRepeat looks for any 128 bits that come twice, from one worker or two.
func TestDrawsNeverRepeat(t *testing.T) {
	cryptotest.SetGlobalRandom(t, 1)
	l := randomLayouts(t, Spec{Long: 3000, Rows: 1}, 3)[0]
	e, scratch := New(l, kernel.NewRing[uint32](l.Modulus)), make([]uint64, l.Words())
	seen := map[[8]uint16]bool{}
	for call := range 2 {
		c := e.newCall(parallel.NewTeam(t.Context(), 3), Filter[uint32]{}, Rows[uint32]{}, scratch)
		workers := c.workers
		for i := range workers {
			for _, n := range []int{fft.MaxRun, fft.MaxRun, 13, 100} {
				clear(workers[i].draws)
				draws := workers[i].draw(n)
				require.Len(t, draws, n)
				for ; len(draws) >= 8; draws = draws[1:] {
					window := [8]uint16(draws)
					require.False(t, seen[window], "call %d, worker %d", call, i)
					seen[window] = true
				}
			}
		}
		c.release()
	}
}

// randomLayouts returns the layouts with the random lift, from the fastest to the leanest.
func randomLayouts(t *testing.T, s Spec, threads int) (layouts []Layout) {
	t.Helper()
	s.Modulus, s.WordBits, s.Bound = 4294967291, 32, 1
	res := Resources{Threads: threads, Words: math.MaxUint64, Policy: crt.RandomLift}
	for {
		l, ok := Plan(s, res)
		require.True(t, ok && l.Random)
		if l.Words() > res.Words {
			return layouts
		}
		layouts = append(layouts, l)
		res.Words = l.Words() - 1
	}
}

// observeLifts runs a convolution whose V is all ⌊p/2⌋, and reports which values
// were lifted to negative integers. Its U is one value far above the bound, so
// the products overflow q, and the two lifts give different results modulo p.
func observeLifts(t *testing.T, e *Convolution[uint32], threads int) (negative []bool) {
	t.Helper()
	const spike = 1 << 30
	p, q := int64(e.Modulus), int64(e.Primes[0])
	resultOf := func(lift int64) uint32 {
		centred := ((spike*lift+q/2)%q+q)%q - q/2
		return uint32((centred%p + p) % p)
	}
	ifPositive, ifNegative := resultOf(p/2), resultOf(p/2-p)
	require.NotEqual(t, ifPositive, ifNegative)

	u, v := make([]uint32, e.planes*e.Long), slices.Repeat([]uint32{uint32(p / 2)}, fft.MaxRun)
	u[0] = spike
	team, words := parallel.NewTeam(t.Context(), threads), make([]uint64, e.Words())
	filter := e.Filter(false, func(dst, _ []uint32, _, _ int) { copy(dst, v) })
	filter.Apply(team, Rows[uint32]{Count: e.Rows, Values: u}, words)

	for i, result := range u {
		if result != ifPositive && result != ifNegative {
			t.Fatalf("result %d is %d, which neither lift gives", i, result)
		}
		negative = append(negative, result == ifNegative)
	}
	return negative
}

// TestConvolutionsLiftByFreshDraws reads the lifts back from whole convolutions.
// They must look like tosses of a fair coin, in which no 64 in a row come twice.
func TestConvolutionsLiftByFreshDraws(t *testing.T) {
	const threads = 2
	cryptotest.SetGlobalRandom(t, 1)
	specs := []Spec{{Long: 5000, Rows: 1}, {Long: 1500, Short: []int{22}, Rows: 1}}
	if !testing.Short() {
		specs = append(specs, Spec{Long: 35001, Rows: 1})
	}
	for _, s := range specs {
		for _, l := range randomLayouts(t, s, threads) {
			e, seen := New(l, kernel.NewRing[uint32](l.Modulus)), map[uint64]bool{}
			for call := range 2 {
				tosses := observeLifts(t, e, threads)
				window, negatives := uint64(0), 0
				for i, negative := range tosses {
					window <<= 1
					if negative {
						window++
						negatives++
					}
					if i < 63 {
						continue
					}
					if seen[window] {
						t.Fatalf("call %d repeats earlier lifts at value %d of %+v", call, i, l)
					}
					seen[window] = true
				}
				deviation := math.Sqrt(float64(len(tosses))) / 2
				require.InDelta(t, len(tosses)/2, negatives, 7*deviation, "%+v", l)
			}
		}
	}
}
