package rader

import (
	"math"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/internal/cyclic"
	"github.com/kummer/kummer/internal/goodthomas"
	"github.com/kummer/kummer/internal/goodthomas/rowtest"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/kernel/kerneltest"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/reference"
	"github.com/kummer/kummer/internal/word"
)

func build[T kernel.Word](team parallel.Team, m cyclic.Matrix, res cyclic.Resources, ring *kernel.Ring[T], root uint64) (goodthomas.RowDFT[T], uint64) {
	l, ok := Plan(m, word.Factor(uint64(m.N)), 0, res)
	if !ok {
		return nil, 0
	}
	return kept(team, l, ring, root), l.ScratchWords
}

func TestRowsAgainstTheDefinition(t *testing.T) {
	// Primes, prime powers, and two to four factors with and without a square.
	lengths := []int{3, 13, 1009, 27, 121, 15, 23 * 67, 7 * 13 * 19, 9 * 25 * 7, 3 * 5 * 7 * 11}
	rowtest.Check(t, build[uint32], lengths...)
	rowtest.Check(t, build[uint64], lengths...)
}

// Section 5 pads only d₁·d₂. The axes e₁ and e₂ must reach package cyclic as short ones.
func TestShortAxesStayCyclic(t *testing.T) {
	const n = 109 * 433 // the orders are 4·27 and 16·27
	require.Equal(t, []Factor{{word.PrimePower{Prime: 109, Exp: 1}, 27, 4}, {word.PrimePower{Prime: 433, Exp: 1}, 16, 27}}, Decompose(word.Factor(n)))
	m := cyclic.Matrix{N: n, Rows: 1, Modulus: word.PrimeBelow(1<<32, 2*n), WordBits: 32}
	l, ok := Plan(m, word.Factor(n), 0, cyclic.Resources{Words: math.MaxUint64})
	require.True(t, ok)
	largest := l.Convolutions[0]
	require.Equal(t, 27*16/2, largest.Long)
	require.Equal(t, []int{4, 27}, largest.Short)
	require.NotEmpty(t, largest.Primes)
	for _, q := range largest.Primes {
		require.EqualValues(t, 1, q%(4*27))
	}
}

func TestALargeSharedPrimeIsRefused(t *testing.T) {
	powers := word.Factor(1543 * 9767) // 257 divides 1542 and 9766
	require.EqualValues(t, 257, SharedPrime(powers))
	_, ok := Plan(cyclic.Matrix{N: 1543 * 9767, Rows: 1, Modulus: 3, WordBits: 32}, powers, 0, cyclic.Resources{})
	require.False(t, ok)
}

// TestMovedAxesAgainstTheDefinition moves prime powers whether or not the costs would.
func TestMovedAxesAgainstTheDefinition(t *testing.T) {
	for _, powers := range []uint64{3, 1 << 10, 1 << 10 * 27 * 25 * 7} {
		rowtest.Check(t, func(team parallel.Team, m cyclic.Matrix, res cyclic.Resources, ring *kernel.Ring[uint32], root uint64) (goodthomas.RowDFT[uint32], uint64) {
			l, ok := planOn(m, moveToShort(Decompose(word.Factor(uint64(m.N))), powers), 0, res)
			require.True(t, ok)
			return kept(team, l, ring, root), l.ScratchWords
		}, 1093, 23*67, 13*61, 11*11*31)
	}
}

func TestShorteningMovesSmallFactorsOnly(t *testing.T) {
	const n = 4464287 // 1907·2341, whose units have the orders 2·953 and 4·9·5·13
	m := cyclic.Matrix{N: n, Rows: 112, Modulus: 1000000289, WordBits: 32}
	l, ok := PlanShortened(m, word.Factor(n), 1, cyclic.Resources{Words: math.MaxUint64})
	require.True(t, ok)
	largest := l.Convolutions[0]
	require.Equal(t, 1906*2340, largest.Step*largest.Planes())
	require.Zero(t, largest.Long%953)
	require.Greater(t, largest.Planes(), 2)
}

func TestPowersFollowTheOrders(t *testing.T) {
	kerneltest.Each(t, func(t *testing.T) {
		for _, n := range []int{32771, 11 * 11 * 337} {
			q := word.PrimeBelow(1<<32, 2*uint64(n))
			m, root := cyclic.Matrix{N: n, Rows: 1, Modulus: q, WordBits: 32}, word.RootOfUnity(uint64(n), q)
			l, _ := Plan(m, word.Factor(uint64(n)), 0, cyclic.Resources{Words: math.MaxUint64})
			dft, all := New(l, kernel.NewRing[uint32](q), root), make([]uint64, n)
			for k, x := 0, uint64(7); k < n; k, x = k+1, reference.Mul(x, root, q) {
				all[k] = x
			}
			check := func(indices func([]uint32, int), powers func(dst, spare []uint32, at int)) {
				const from = 5
				k, got := make([]uint32, n-from), make([]uint32, n-from)
				indices(k, from)
				powers(got, make([]uint32, n), from)
				for i := range k {
					k[i] = uint32(all[k[i]])
				}
				require.Equal(t, k, got)
			}
			check(dft.Inputs, dft.InputPowers(7, root))
			check(dft.Outputs, dft.OutputPowers(7, root))
		}
	})
}

// kept returns the DFT of a layout, ready for its first call.
func kept[T kernel.Word](team parallel.Team, l Layout, ring *kernel.Ring[T], root uint64) *DFT[T] {
	dft := New(l, ring, root)
	if l.Reused {
		dft.Keep(team, memory.Table[uint64](int(l.KeptWords)), memory.Table[uint64](int(l.ScratchWords)))
	}
	return dft
}
