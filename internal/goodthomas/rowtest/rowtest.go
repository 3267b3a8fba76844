// Package rowtest checks a [goodthomas.RowDFT] against the definition.
package rowtest

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/internal/cyclic"
	"github.com/kummer/kummer/internal/goodthomas"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/kernel/kerneltest"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/reference"
	"github.com/kummer/kummer/internal/word"
)

// A Maker plans and builds the DFT of the rows of a matrix, and returns its scratch words too.
type Maker[T kernel.Word] func(team parallel.Team, m cyclic.Matrix, res cyclic.Resources, ring *kernel.Ring[T], root uint64) (goodthomas.RowDFT[T], uint64)

// Check transforms rows of each length, on every back end, with V kept and not, and on one thread and two.
func Check[T kernel.Word](t *testing.T, build Maker[T], lengths ...int) {
	wordBits := kernel.Bits[T]()
	kerneltest.Each(t, func(t *testing.T) {
		for i, n := range lengths {
			q := word.PrimeBelow(1<<min(wordBits, 50+12*(i%2)), 2*uint64(n))
			root, ring := word.RootOfUnity(uint64(n), q), kernel.NewRing[T](q)
			m := cyclic.Matrix{N: n, Rows: 1 + i%3, Modulus: q, WordBits: wordBits}
			for _, reused := range []bool{false, true} {
				res := cyclic.Resources{Threads: 1 + i/2%2, Words: math.MaxUint64, Reused: reused}
				team := parallel.NewTeam(t.Context(), res.Threads)
				dft, words := build(team, m, res, ring, root)
				checkRows(t, team, dft, m, root, reference.Random(2, int(words), math.MaxUint64))
			}
		}
	})
}

func checkRows[T kernel.Word](t *testing.T, team parallel.Team, dft goodthomas.RowDFT[T], m cyclic.Matrix, root uint64, scratch []uint64) {
	natural, inputs, outputs := make([]T, m.N), make([]T, m.N), make([]T, m.N)
	kernel.Count(natural, 0)
	dft.Inputs(inputs, 0)
	dft.Outputs(outputs, 0)
	require.Equal(t, natural, slices.Sorted(slices.Values(inputs)))
	require.Equal(t, natural, slices.Sorted(slices.Values(outputs)))

	src, x := reference.Random(1, m.Rows*m.N, m.Modulus), make([]T, m.Rows*m.N)
	for at := range x {
		x[at] = T(src[at/m.N*m.N+int(inputs[at%m.N])])
	}
	dft.Transform(team, x, scratch)
	// The short classes of Rader's method are at the end of a row.
	for back := 1; back <= len(x); back += 1 + back/8 {
		at := len(x) - back
		want := reference.Eval(src[at/m.N*m.N:][:m.N], reference.Pow(root, uint64(outputs[at%m.N]), m.Modulus), m.Modulus)
		require.Equal(t, want, uint64(x[at]), "place %d of %+v", at, m)
	}
}
