package kernel

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/internal/reference"
	"github.com/kummer/kummer/internal/word"
)

// primesWithRoots returns, for each of the given primes, the nearest on its side of a limit that has the roots of every radix.
func primesWithRoots(primes []uint64) (nearest []uint64) {
	const order = 4 * 3 * 5 * 7 * 11 * 13
	for _, q := range primes {
		step := uint64(math.MaxUint64) // −1
		if q < 1<<20 || q>>8&1 == 0 {  // just above a power of two
			step = 1
		}
		for q != Goldilocks && (q%order != 1 || !word.IsPrime(q)) {
			q += step
		}
		nearest = append(nearest, q)
	}
	return nearest
}

func TestRadixSteps(t *testing.T) {
	eachBackend(t, func(t *testing.T) {
		for _, q := range primesWithRoots(primes32) {
			testSteps(t, NewField[uint32](q))
			testHadamard(t, NewField[uint32](q))
		}
		for _, q := range primesWithRoots(primes64) {
			testSteps(t, NewField[uint64](q))
			testHadamard(t, NewField[uint64](q))
		}
	})
}

func testSteps[T Word](t *testing.T, f *Field[T]) {
	const blocks = 3
	rng := rand.New(rand.NewPCG(1, f.Q))
	for _, radix := range append([]int{11, 13, 17}, Radices...) {
		if (f.Q-1)%uint64(radix) != 0 {
			continue
		}
		zeta := word.RootOfUnity(uint64(radix), f.Q)
		for i, width := range []int{f.Lanes(), f.Lanes() + 1, 2 * f.Lanes(), 3*f.Lanes() - 1, 50, 51, radix * radix * 3} {
			width = max(width, f.Lanes())
			s := Step{Radix: radix, Blocks: blocks, Width: width, InStride: width, OutStride: blocks * width, OutStep: width}
			s.Constants = f.RadixConstants(radix, zeta)
			w := reference.Random(uint64(i), blocks*(radix-1), f.Q)
			for k := range w {
				if i%2 == 0 {
					w[k] = 1
				} else {
					s.Twiddles = append(s.Twiddles, f.Const(w[k]))
				}
			}
			src, dst := lazy(t, f, rng, blocks*radix*width, radixRange), guarded[T](t, blocks*radix*width)
			x := residues(t, f, src, radixRange)
			f.Step(dst, src, &s)
			want, column := make([]uint64, len(x)), make([]uint64, radix)
			for at := range blocks * width {
				b := at / width
				for j := range column {
					column[j] = x[(b*radix+j)*width+at%width]
					if j > 0 {
						column[j] = reference.Mul(column[j], w[b*(radix-1)+j-1], f.Q)
					}
				}
				for k, v := range reference.DFT(column, zeta, f.Q) {
					want[k*s.OutStride+at] = v
				}
			}
			require.Equal(t, want, residues(t, f, dst, radixRange), "radix %d, width %d, modulo %d", radix, width, f.Q)
		}
	}
}

func testHadamard[T Word](t *testing.T, f *Field[T]) {
	const width = 53
	src, dst := lazy(t, f, rand.New(rand.NewPCG(1, f.Q)), 4*width, radixRange), guarded[T](t, 4*width)
	want := make([]uint64, 4*width)
	for at, v := range residues(t, f, src, radixRange) {
		for k := range 4 {
			sign := reference.Pow(f.Q-1, uint64(bits.OnesCount(uint(k&(at/width)))), f.Q)
			want[k*width+at%width] = reference.MulAdd(sign, v, want[k*width+at%width], f.Q)
		}
	}
	f.Step(dst, src, &Step{Radix: 4, Blocks: 1, Width: width, InStride: width, OutStride: width, Constants: f.RadixConstants(4, 1), Hadamard: true})
	require.Equal(t, want, residues(t, f, dst, radixRange), "modulo %d", f.Q)
}
