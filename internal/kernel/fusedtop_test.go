package kernel

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/internal/reference"
	"github.com/kummer/kummer/internal/word"
)

const fusedWidth = 256

func TestFusedTop(t *testing.T) {
	eachBackend(t, func(t *testing.T) {
		for _, q := range []uint64{65537, Limit48 + 1, VectorLimit + 1, WordLimit + 1} {
			for !word.IsPrime(q) {
				q -= 2 * FusedRows
			}
			f, root := NewField[uint64](q), word.RootOfUnity(2*FusedRows, q)
			var forward, inverse [FusedRows]uint64
			for j, exponent := range []uint64{0, 4, 2, 6, 1, 5, 3, 7} {
				forward[j] = reference.Pow(root, exponent, q)
				inverse[j] = reference.Pow(forward[j], q-2, q)
			}
			top := f.NewFusedTop(forward, inverse)
			require.Equal(t, f.Lanes() > 1 && q < VectorLimit, top != nil)
			for rows := FusedRows + 1; rows <= 2*FusedRows && top != nil; rows++ {
				rng := rand.New(rand.NewPCG(q, uint64(rows)))
				testFusedForward(t, f, top, rng, rows, forward[:])
				testFusedInverse(t, f, top, rng, rows, forward[:])
			}
		}
	})
}

// topLayers returns the first rows of four layers on some rows of coefficients.
func topLayers(coefficients []uint64, rows int, w []uint64, q uint64) []uint64 {
	x := make([]uint64, 2*FusedRows*fusedWidth)
	copy(x, coefficients)
	layers(x, len(x), 4, 0, w, q, false)
	return x[:rows*fusedWidth]
}

func testFusedForward(t *testing.T, f *Field[uint64], top *FusedTop[uint64], rng *rand.Rand, rows int, w []uint64) {
	src, last := lazy(t, f, rng, (FusedInputs(rows)-1)*fusedWidth, radixRange), lazy(t, f, rng, fusedWidth, radixRange)
	want := topLayers(append(residues(t, f, src, radixRange), residues(t, f, last, radixRange)...), rows, w, f.Q)
	x := guarded[uint64](t, rows*fusedWidth)
	top.Forward(x, src, last, rows, fusedWidth, fusedWidth)
	require.Equal(t, want, residues(t, f, x, forwardRange), "%d rows modulo %d", rows, f.Q)

	copy(x[copy(x, src):], last)
	top.Forward(x, x, x[len(src):], rows, fusedWidth, fusedWidth)
	require.Equal(t, want, residues(t, f, x, forwardRange), "%d rows in place modulo %d", rows, f.Q)

	require.Panics(t, func() { top.Forward(x[1:], src, last, rows, fusedWidth, fusedWidth) })
	require.Panics(t, func() { top.Forward(x, src[1:], last, rows, fusedWidth, fusedWidth) })
	require.Panics(t, func() { top.Forward(x, src, last[1:], rows, fusedWidth, fusedWidth) })
	require.Panics(t, func() { top.Forward(x, src, last, rows, fusedWidth, fusedWidth-1) })
}

// testFusedInverse starts from any values, and transforms the polynomial that comes of them.
func testFusedInverse(t *testing.T, f *Field[uint64], top *FusedTop[uint64], rng *rand.Rand, rows int, w []uint64) {
	const half = FusedRows * fusedWidth
	x := lazy(t, f, rng, rows*fusedWidth, inverseRange)
	values := residues(t, f, x, inverseRange)
	top.Inverse(x, rows, fusedWidth, fusedWidth)
	halves, coefficients := residues(t, f, x, inverseRange), make([]uint64, 2*half)
	for i, u := range halves[:half] {
		v := u
		if half+i < len(halves) {
			v = halves[half+i]
		}
		coefficients[i], coefficients[half+i] = reference.Add(u, v, f.Q), reference.Sub(u, v, f.Q)
	}
	for i := range values {
		values[i] = reference.Mul(values[i], 2*FusedRows, f.Q)
	}
	require.Equal(t, values, topLayers(coefficients, rows, w, f.Q), "%d rows modulo %d", rows, f.Q)
	require.Panics(t, func() { top.Inverse(x[1:], rows, fusedWidth, fusedWidth) })
}
