package kernel

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/internal/reference"
	"github.com/kummer/kummer/internal/word"
)

func TestLiftAndReduceRows(t *testing.T) {
	eachBackend(t, func(t *testing.T) {
		for _, q := range []uint64{1<<48 - 59, 1<<50 - 27, 1<<60 - 93, 1<<62 - 57} {
			// 103·(1/103) is below 1 in float64.
			for _, p := range append([]uint64{103}, primes32...) {
				for _, width := range []int{1, 3, 4, 7, 8, 9, 16, 45} {
					mod := word.NewModulus(p)
					r := &Rows{P: &mod, Places: NewPlaces([]int{2, 0, 1}, width), Width: width, Stride: width}
					r.Values = guarded[uint32](t, 3*width)
					testRows(t, NewField[uint64](q), r, rand.New(rand.NewPCG(p, uint64(width))))
				}
			}
		}
	})
}

func testRows(t *testing.T, f *Field[uint64], r *Rows, rng *rand.Rand) {
	p, q := r.P.Q, f.Q
	place := func(i int) int { return r.Places.starts[i/r.Width] + i%r.Width }
	// moved returns x, taken around 0 modulo from, modulo to.
	moved := func(x, from, to uint64) uint64 {
		if x > from/2 {
			return reference.Sub(0, (from-x)%to, to)
		}
		return x % to
	}
	for i := range r.Values {
		r.Values[i] = uint32([]uint64{0, p / 2, p/2 + 1, p - 1, rng.Uint64N(p)}[rng.IntN(5)])
	}
	tile := guarded[uint64](t, len(r.Values))
	LiftRows(f, tile, r)
	for i, x := range residues(t, f, tile, inverseRange) {
		require.Equal(t, moved(uint64(r.Values[place(i)]), p, q), x)
	}

	// The first product is at an end of its range, or beside a multiple of p near one.
	end := q/2 - q>>40 - 1
	for _, first := range []uint64{end, q - end, end / p * p, end/p*p - 1, q - end/p*p, q - end/p*p + 1, p, q - p, 1, q - 1} {
		tile = lazy(t, f, rng, len(tile), radixRange)
		x := residues(t, f, tile, radixRange)
		w := reference.Mul(first, reference.Pow(x[0], q-2, q), q)
		ReduceRows(f, tile, r, f.Const(w))
		for i := range x {
			product := reference.Mul(x[i], w, q)
			if min(product, q-product) <= end {
				require.EqualValues(t, moved(product, q, p), r.Values[place(i)], "%d modulo %d and %d", product, q, p)
			}
		}
	}
}
