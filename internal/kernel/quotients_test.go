package kernel

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/internal/reference"
)

func TestQuotientsAndWeightedSum(t *testing.T) {
	eachBackend(t, func(t *testing.T) {
		for _, q := range primes32 {
			for _, n := range []int{Chains, 2 * Chains, 201 * Chains} {
				x, k, powers := reference.Random(1, n, q), reference.Random(2, n, q/2), reference.Random(3, n, q)
				if n == 2*Chains {
					x, k, powers = slices.Repeat([]uint64{q - 1}, n), slices.Repeat([]uint64{q/2 - 1}, n), slices.Repeat([]uint64{q - 1}, n)
				}
				powers[3] = 1
				testQuotients(t, NewRing32(uint32(q)), x, k, powers)
			}
		}
	})
}

// TestChainsAreFullyReduced looks at the chains themselves, as larger ones would spoil a quotient only once in a long while.
func TestChainsAreFullyReduced(t *testing.T) {
	eachBackend(t, func(t *testing.T) {
		const n = 8 * Chains
		for _, q := range primes32 {
			r, powers := NewRing32(uint32(q)), reference.Random(3, n, q)
			want, chains := slices.Repeat([]uint64{1}, Chains), slices.Repeat([]uint32{1}, Chains)
			for i := range powers {
				powers[i] = max(powers[i], 2)
				want[i%Chains] = reference.Mul(reference.Mul(want[i%Chains], powers[i]-1, q), reference.Pow(r.R, q-2, q), q)
			}
			r.k.chainUp(make([]uint32, n), make([]uint32, n), reference.Words[uint32](powers), chains, r.p)
			require.Equal(t, want, reference.Words[uint64](chains), "modulo %d", q)
		}
	})
}

func testQuotients(t *testing.T, r *Ring32, x, k, powers []uint64) {
	const factor = 2
	q, sum, quotients := r.Q, uint64(0), make([]uint64, len(x))
	for i := range x {
		powers[i] = max(powers[i], 1)
		inverse := reference.Pow(max(powers[i]-1, 1), q-2, q)
		quotients[i] = reference.Mul(reference.Mul(x[i], factor*k[i], q), inverse, q)
		sum = reference.Add(sum, reference.Mul(reference.Mul(x[i], powers[i], q), 2*k[i]+1, q), q)
	}
	in := func(values []uint64) []uint32 {
		return append(guarded[uint32](t, len(values))[:0], reference.Words[uint32](values)...)
	}
	got := in(x)
	r.Quotients(got, in(k), in(powers), guarded[uint32](t, QuotientWords), factor)
	require.Equal(t, quotients, reference.Words[uint64](got))
	require.Equal(t, sum, r.WeightedSum(got, in(x), in(powers), in(k), guarded[uint64](t, 16)))
	for i, term := range got {
		require.Equal(t, reference.Mul(x[i], powers[i], q), reference.Mul(uint64(term), r.R, q))
	}
}
