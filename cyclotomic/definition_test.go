package cyclotomic

import (
	"math/big"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/internal/kernel/kerneltest"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/reference"
	"github.com/kummer/kummer/internal/voronoi"
)

// definedQ returns the least prime q ≡ 1 (mod p) above last.
func definedQ(p, last uint64) uint64 {
	q := last + p
	for len(reference.Primes(q, q+1)) == 0 {
		q += p
	}
	return q
}

// definedV returns v with the product taken over the given c.
func definedV(pr pair, q uint64, units []uint64) uint64 {
	k, a := (q-1)/pr.p, uint64(2)
	for reference.Pow(a, k, q) == 1 {
		a++
	}
	w, total := reference.Pow(a, k/2, q), uint64(1)
	for _, c := range units {
		factor := q + reference.Pow(w, c, q) - reference.Pow(w, q-1-c, q)
		total = reference.MulAdd(total, reference.Pow(factor, reference.Pow(c, pr.p-1-pr.r, q-1), q), 0, q)
	}
	return reference.Pow(total, k, q)
}

// lowerHalf returns 1, 2, …, (p−1)/2.
func lowerHalf(p uint64) []uint64 {
	units := make([]uint64, p/2)
	for i := range units {
		units[i] = uint64(i + 1)
	}
	return units
}

// definedSum returns (Σ a^e)/p mod p over 0 < a < p/2.
func definedSum(t *testing.T, p, e uint64) uint32 {
	var sum uint64
	for _, a := range lowerHalf(p) {
		sum += reference.Pow(a, e, p*p)
	}
	require.Zero(t, sum%p)
	return uint32(sum / p % p)
}

func definedBeta(t *testing.T, b []*big.Rat, p, j uint64) uint32 {
	beta, integral := reference.Residue(b[j], j*p, p)
	require.True(t, integral)
	return uint32(beta)
}

func TestDefinitionsBelow1000(t *testing.T) {
	b, count := reference.Bernoulli(2000), 0
	for _, p := range reference.Primes(3, 1000) {
		for r := uint64(2); r+3 <= p; r += 2 {
			if new(big.Int).Mod(b[r].Num(), big.NewInt(int64(p))).Sign() != 0 {
				continue
			}
			count++
			want := Report{
				P: uint32(p), R: uint32(r), Q: 1, V: 1,
				S: definedSum(t, p, r-1), T: definedSum(t, p, p+r-2),
				Beta0: definedBeta(t, b, p, r), Beta1: definedBeta(t, b, p, r+p-1),
				Criterion: PowerSums, Vandiver: Verified, Iwasawa: Verified,
			}
			for want.V == 1 {
				want.Q = definedQ(p, want.Q)
				want.V = definedV(pair{p, r}, want.Q, lowerHalf(p))
			}
			requireReport(t, want, Options{})
		}
	}
	require.Equal(t, 81, count)
}

// The products make sense for any even r. These primes give 2 and 3 short
// orbits, and r takes in the cases where the exponents repeat.
func TestProductsOfEveryIndex(t *testing.T) { kerneltest.Each(t, productsOfEveryIndex) }

func productsOfEveryIndex(t *testing.T) {
	for _, p := range []uint64{5, 7, 13, 31, 41, 73, 127} {
		f := fieldAfter(p, 1)
		for r := uint64(2); r <= p-3; r += 2 {
			want := definedV(pair{p, r}, definedQ(p, 1), lowerHalf(p))
			for _, prod := range []product{byDoubling, byTripling} {
				got := prod.over(parallel.Team{}, voronoi.NewWalk(p, prod.multiplier), pair{p, r}, f)
				require.Equal(t, want, f.Pow(got, f.k), "p=%d r=%d multiplier=%d", p, r, prod.multiplier)
			}
		}
	}
}

func TestPartsOfProductsOfLargePrimes(t *testing.T) { kerneltest.Each(t, partsOfProducts) }

func partsOfProducts(t *testing.T) {
	for _, p := range []uint64{1<<31 - 1, 1<<31 + 11, 1<<32 - 5} {
		// The later q take other kernels.
		for i, last := range []uint64{1, (1<<50/p-4096)&^1*p + 1, (1<<60/p)&^1*p + 1} {
			pr, f := pair{p, p / 3 &^ 1}, fieldAfter(p, last)
			require.Equal(t, definedQ(p, last), f.Q)
			for _, prod := range []product{byDoubling, byTripling} {
				walk := voronoi.NewWalk(p, prod.multiplier)
				walk.Orbits, walk.Length = []uint64{3, 131, 1}[i], []uint64{103, 3, 300}[i]
				want := definedV(pr, f.Q, reference.Grid(walk.G, walk.Orbits, walk.C, walk.Length, p))
				require.Equal(t, want, f.Pow(prod.over(parallel.Team{}, walk, pr, f), f.k), "p=%d q=%d multiplier=%d", p, f.Q, walk.C)
			}
		}
	}
}
