package planner

import (
	"math"
	"math/bits"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/internal/crt"
	"github.com/kummer/kummer/internal/fault"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/kernel/kerneltest"
	"github.com/kummer/kummer/internal/word"
)

func plan(t *testing.T, req Request) Plan {
	t.Helper()
	if bits.UintSize == 32 && req.P > 1<<28 {
		t.Skip("the prime needs a 64-bit address space")
	}
	req.Threads, req.Memory = 2, math.MaxUint64
	p, err := Choose(req)
	require.NoError(t, err)
	return p
}

// sample returns the first primes from a point on.
func sample(from uint32, count int) (primes []uint32) {
	if testing.Short() {
		count /= 10
	}
	for p := from; len(primes) < count; p++ {
		if word.IsPrime(uint64(p)) {
			primes = append(primes, p)
		}
	}
	return primes
}

func TestUsesRaderAgreesWithChoose(t *testing.T) {
	for _, from := range []uint32{3, 1e6, 2e8, 4e9} {
		for _, p := range sample(from, 600) {
			got := plan(t, Request{P: p})
			require.Equal(t, int(p/2), got.Rows*got.Columns)
			require.Equal(t, got.N == 1, got.Method == Smooth)
			if got.N > 1 {
				require.Equal(t, UsesRader(word.Factor(uint64(p/2))), got.Method == Rader, p)
				require.Equal(t, got.Method == Umbrella, got.Rejected != "")
			}
		}
	}
}

func TestLargePrimesAreFrugal(t *testing.T) {
	kerneltest.Each(t, func(t *testing.T) {
		for _, from := range []uint32{2e8, 5.4e8, 2147e6, 4294e6} {
			for _, p := range sample(from, 60) {
				for _, req := range []Request{{P: p}, {P: p, Policy: crt.WorstCase}, {P: p, Method: Umbrella}} {
					got, most := plan(t, req), 9.0
					if got.Method == Umbrella {
						most = 16
					} else if got.M >= 8 {
						most = 3.5
					}
					require.LessOrEqual(t, float64(got.Bytes)/float64(p), most, "%+v", req)
				}
			}
		}
	})
}

func TestExactForbidsTheRandomLift(t *testing.T) {
	if !kernel.Active().HasVectors() {
		t.Skip("without vectors one 62-bit prime is always cheapest")
	}
	for p, want := range map[uint32]bool{30000827: false, 1767218027: true, 2147477873: true} {
		cheapest, exact := plan(t, Request{P: p}), plan(t, Request{P: p, Policy: crt.WorstCase})
		require.Equal(t, want, cheapest.Horizontal().Random())
		require.False(t, exact.Horizontal().Random())
	}
}

func TestRefusalSaysWhatIsNeeded(t *testing.T) {
	_, err := Choose(Request{P: 200000447, Threads: 1, Memory: 1 << 20})
	require.ErrorIs(t, err, fault.ErrMemory)
	require.Regexp(t, "needs [0-9.]+ [MG]iB, and the limit is 1.00 MiB", err.Error())
}

func TestEveryLargePrimeFitsInEightBytesAUnit(t *testing.T) {
	// Rader's algorithm cannot handle the first two. The others have short axes of 59 and 31. All have m = 1.
	hard := []uint32{1073826779, 2147025719, 2147432207, 2147291759}
	kerneltest.Each(t, func(t *testing.T) {
		for _, p := range slices.Concat(hard, sample(2e8, 100), sample(2147e6, 100), sample(4294e6, 100)) {
			free := plan(t, Request{P: p})
			tight, err := Choose(Request{P: p, Threads: 2, Memory: 8 * uint64(p)})
			require.NoError(t, err)
			require.Less(t, tight.Nanos(), 3*free.Nanos(), p)
		}
	})
}
