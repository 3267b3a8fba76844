package bluestein

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/internal/cyclic"
	"github.com/kummer/kummer/internal/goodthomas"
	"github.com/kummer/kummer/internal/goodthomas/rowtest"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/reference"
	"github.com/kummer/kummer/internal/word"
)

func build[T kernel.Word](team parallel.Team, m cyclic.Matrix, res cyclic.Resources, ring *kernel.Ring[T], root uint64) (goodthomas.RowDFT[T], uint64) {
	l := Plan(m, res)
	return kept(team, l, ring, root), l.ScratchWords
}

func TestRowsAgainstTheDefinition(t *testing.T) {
	lengths := []int{2, 3, 4, 9, 64, 65, 100, 1023, 1024, 1025, 2310}
	rowtest.Check(t, build[uint32], lengths...)
	rowtest.Check(t, build[uint64], lengths...)
}

// The product of the operands, over V, is the DFT.
func TestOperands(t *testing.T) {
	for _, n := range []int{15, 16} {
		q := word.PrimeBelow(1<<40, uint64(n))
		root, src := word.RootOfUnity(uint64(n), q), reference.Random(1, n, q)
		l := Plan(cyclic.Matrix{N: n, Rows: 1, Modulus: q, WordBits: 64}, cyclic.Resources{Words: math.MaxUint64})
		u, v := New(l, kernel.NewRing[uint64](q), root).Operands(slices.Clone(src), make([]uint64, len(src)))
		product := reference.Wrap(reference.Product(u, v, q), n, n%2 == 0, q)
		for k, want := range reference.DFT(src, root, q) {
			require.Equal(t, product[k], reference.Mul(want, v[k], q))
		}
	}
}

// kept returns the DFT of a layout, ready for its first call.
func kept[T kernel.Word](team parallel.Team, l Layout, ring *kernel.Ring[T], root uint64) *DFT[T] {
	dft := New(l, ring, root)
	if l.Reused {
		dft.Keep(team, memory.Table[uint64](int(l.KeptWords)), memory.Table[uint64](int(l.ScratchWords)))
	}
	return dft
}
