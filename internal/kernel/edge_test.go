package kernel

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/internal/reference"
	"github.com/kummer/kummer/internal/word"
)

const edgeWidth = 256

func TestEdges(t *testing.T) {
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
			edge := f.NewFusedTop(forward, inverse)
			require.Equal(t, f.Lanes() > 1 && q < VectorLimit, edge != nil)
			for rows := FusedRows + 1; rows <= 2*FusedRows && edge != nil; rows++ {
				rng := rand.New(rand.NewPCG(q, uint64(rows)))
				testSplitEdge(t, f, edge, rng, rows, forward[:])
				testJoinEdge(t, f, edge, rng, rows, forward[:])
			}
		}
	})
}

// topLayers returns the first rows of four layers on some rows of coefficients.
func topLayers(coefficients []uint64, rows int, w []uint64, q uint64) []uint64 {
	x := make([]uint64, 2*FusedRows*edgeWidth)
	copy(x, coefficients)
	layers(x, len(x), 4, 0, w, q, false)
	return x[:rows*edgeWidth]
}

func testSplitEdge(t *testing.T, f *Field[uint64], edge *FusedTop[uint64], rng *rand.Rand, rows int, w []uint64) {
	src, last := lazy(t, f, rng, (FusedInputs(rows)-1)*edgeWidth, looseRange), lazy(t, f, rng, edgeWidth, looseRange)
	want := topLayers(append(residues(t, f, src, looseRange), residues(t, f, last, looseRange)...), rows, w, f.Q)
	x := guarded[uint64](t, rows*edgeWidth)
	edge.Forward(x, src, last, rows, edgeWidth, edgeWidth)
	require.Equal(t, want, residues(t, f, x, wideRange), "%d rows modulo %d", rows, f.Q)

	copy(x[copy(x, src):], last)
	edge.Forward(x, x, x[len(src):], rows, edgeWidth, edgeWidth)
	require.Equal(t, want, residues(t, f, x, wideRange), "%d rows in place modulo %d", rows, f.Q)

	require.Panics(t, func() { edge.Forward(x[1:], src, last, rows, edgeWidth, edgeWidth) })
	require.Panics(t, func() { edge.Forward(x, src[1:], last, rows, edgeWidth, edgeWidth) })
	require.Panics(t, func() { edge.Forward(x, src, last[1:], rows, edgeWidth, edgeWidth) })
	require.Panics(t, func() { edge.Forward(x, src, last, rows, edgeWidth, edgeWidth-1) })
}

// testJoinEdge starts from any values, and transforms the polynomial that comes of them.
func testJoinEdge(t *testing.T, f *Field[uint64], edge *FusedTop[uint64], rng *rand.Rand, rows int, w []uint64) {
	const half = FusedRows * edgeWidth
	x := lazy(t, f, rng, rows*edgeWidth, narrowRange)
	values := residues(t, f, x, narrowRange)
	edge.Inverse(x, rows, edgeWidth, edgeWidth)
	halves, coefficients := residues(t, f, x, narrowRange), make([]uint64, 2*half)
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
	require.Panics(t, func() { edge.Inverse(x[1:], rows, edgeWidth, edgeWidth) })
}
