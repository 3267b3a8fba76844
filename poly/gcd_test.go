package poly

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/reference"
)

func requireEqual(t *testing.T, want, got []uint64, about ...any) {
	t.Helper()
	require.True(t, slices.Equal(want, got), about...)
}

// ofDegree returns a random polynomial.
func ofDegree(rng *rand.Rand, degree int, q uint64) []uint64 {
	return append(reference.Random(rng.Uint64(), degree, q), 1+rng.Uint64N(q-1))
}

// withQuotients returns two polynomials with the GCD g, the first of at least the given degree. One in
// every few of their quotients has a degree of up to longest, and the others have degree 1.
func withQuotients(t *testing.T, r *Ring, rng *rand.Rand, g []uint64, degree, few, longest int) (a, b []uint64) {
	for a = g; len(a) <= degree; {
		gap := 1
		if rng.IntN(few) == 0 {
			gap += rng.IntN(longest)
		}
		a, b = must(r.Add(nil, must(r.Mul(nil, a, ofDegree(rng, gap, r.mod.Q)))(t), b))(t), a
	}
	return a, b
}

func testEuclid(t *testing.T, r *Ring, a, b []uint64) {
	t.Helper()
	wantG, wantS, wantT, resultant := reference.Euclid(a, b, r.mod.Q)
	g, s, u, err := r.ExtendedGCD(nil, nil, nil, a, append(slices.Clip(b), 0, r.mod.Q))
	require.NoError(t, err)
	for i, got := range [][]uint64{g, s, u, must(r.GCD(nil, a, b))(t)} {
		requireEqual(t, [][]uint64{wantG, wantS, wantT, wantG}[i], got, "result %d of %d and %d terms", i, len(a), len(b))
	}
	require.Equal(t, resultant, must(r.Resultant(a, b))(t), "%d and %d terms", len(a), len(b))
}

func TestEuclidOnShortPolynomials(t *testing.T) {
	eachRing(t, func(t *testing.T, r *Ring, q uint64) {
		for i := range 8 * 8 {
			a, b := operand(i+1, i/8, q), operand(i/2, i%8, q)
			testEuclid(t, r, a, b)
			testEuclid(t, r, reference.Product(a, b, q), b)
			if a, b = trimZeros(a), trimZeros(b); len(a) > 0 && len(b) > 0 {
				require.Equal(t, sylvester(a, b, q), must(r.Resultant(a, b))(t))
			}
		}
	})
}

// sylvester returns the resultant as a determinant.
func sylvester(a, b []uint64, q uint64) uint64 {
	var rows [][]uint64
	size, determinant := len(a)+len(b)-2, uint64(1)
	for _, pair := range [][2][]uint64{{a, b}, {b, a}} {
		for i := range len(pair[1]) - 1 {
			row := make([]uint64, size)
			copy(row[i:], pair[0])
			slices.Reverse(row[i:][:len(pair[0])])
			rows = append(rows, row)
		}
	}
	for i := range rows {
		pivot := slices.IndexFunc(rows[i:], func(row []uint64) bool { return row[i] != 0 })
		if pivot < 0 {
			return 0
		}
		if rows[i], rows[i+pivot] = rows[i+pivot], rows[i]; pivot > 0 {
			determinant = reference.Sub(0, determinant, q)
		}
		determinant = reference.Mul(determinant, rows[i][i], q)
		for k := i + 1; k < size; k++ {
			c := reference.Mul(reference.Sub(0, rows[k][i], q), reference.Pow(rows[i][i], q-2, q), q)
			rows[k] = padded(reference.AddMultiple(rows[k], rows[i], c, q), size)
		}
	}
	return determinant
}

func TestEuclidWithLongQuotients(t *testing.T) {
	eachRing(t, func(t *testing.T, r *Ring, q uint64) {
		rng := rand.New(rand.NewPCG(q, uint64(kernel.Active())))
		for i, degree := range []int{cost.CofactorDegree + 1, 100, cost.CofactorDegree, 256, 258, 385, cost.EuclidDegree + 1, 512, 900} {
			if testing.Short() && i%3 != 0 {
				continue
			}
			kind := [][2]int{{1, 1}, {8, 3}, {40, degree / 3}, {2, 70}}[rng.IntN(4)]
			a, b := withQuotients(t, r, rng, ofDegree(rng, rng.IntN(3)/2*rng.IntN(degree), q), degree, kind[0], kind[1])
			switch rng.IntN(4) {
			case 0:
				a, b = b, a
			case 1:
				b = reference.AddMultiple(a, b, 1, q)
			}
			testEuclid(t, r, a, b)
		}
	})
}

// A long GCD is right if it divides both polynomials and is their combination. The resultant is multiplicative.
func TestLongEuclid(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	// Modulo the first, the sums of the longer products just outgrow one prime of 50 bits.
	for i, q := range append([]uint64{1<<21 + 17}, primes...) {
		if testing.Short() && i%4 != 0 {
			continue
		}
		r, degree := newRing(t, q), 1100+rng.IntN(3100)
		mul := func(a, b []uint64) []uint64 { return must(r.Mul(nil, a, b))(t) }
		common := ofDegree(rng, rng.IntN(degree/2), q)
		x, y := withQuotients(t, r, rng, []uint64{1}, degree, 60, 1<<(i%10))
		a, b := mul(x, common), mul(y, common)
		g, s, u, err := r.ExtendedGCD(nil, nil, nil, a, b)
		require.NoError(t, err)
		requireEqual(t, common, mul(g, common[len(common)-1:]))
		requireEqual(t, g, must(r.Add(nil, mul(s, a), mul(u, b)))(t))
		require.True(t, len(s) < len(y) && len(u) < len(x))

		resultant := func(a, b []uint64) uint64 { return must(r.Resultant(a, b))(t) }
		require.NotZero(t, resultant(x, y))
		require.Equal(t, reference.Mul(resultant(x, y), resultant(common, y), q), resultant(a, y))
	}
}

func TestMinimalPolynomial(t *testing.T) {
	eachRing(t, func(t *testing.T, r *Ring, q uint64) {
		rng := rand.New(rand.NewPCG(q, uint64(kernel.Active())))
		for _, n := range []int{0, 1, 2, 3, 4, 5, 6, 7, 9, 20, 65, 2*cost.CofactorDegree + 1, 2*cost.CofactorDegree + 2, 401, 512, 515} {
			// A recurrence, which may start with zeros and be broken at one place.
			sequence, recurrence := reference.Random(rng.Uint64(), n, q), reference.Random(rng.Uint64(), rng.IntN(n+1), q)
			clear(sequence[:rng.IntN(2)*rng.IntN(len(recurrence)+1)])
			for i := len(recurrence); i < n; i++ {
				sequence[i] = dot(recurrence, sequence[i-len(recurrence):], q)
			}
			if at := rng.IntN(2*n + 1); at < n {
				sequence[at] = reference.Add(sequence[at], 1, q)
			}
			c := must(r.MinimalPolynomial(nil, sequence))(t)
			require.Len(t, c, reference.LinearComplexity(sequence, q)+1, "%d terms", n)
			require.Equal(t, uint64(1), c[len(c)-1])
			for i := 0; i+len(c) <= n; i++ {
				require.Zero(t, dot(c, sequence[i:], q))
			}
		}
		for _, n := range []int{5, 400} {
			require.Equal(t, []uint64{1}, must(r.MinimalPolynomial(nil, make([]uint64, n)))(t))
			require.Len(t, must(r.MinimalPolynomial(nil, append(make([]uint64, n), 1)))(t), n+2)
			require.Equal(t, []uint64{0, 1}, must(r.MinimalPolynomial(nil, padded([]uint64{1}, n)))(t))
		}
	})
}

func dot(a, b []uint64, q uint64) (sum uint64) {
	for i, v := range a {
		sum = reference.Add(sum, reference.Mul(v, b[i], q), q)
	}
	return sum
}

func TestRoots(t *testing.T) {
	eachRing(t, func(t *testing.T, r *Ring, q uint64) {
		rng := rand.New(rand.NewPCG(q, uint64(kernel.Active())))
		// x² − c for a c that is no square, and so has no root.
		irreducible := []uint64{1, 1, 1}
		for q > 2 && (irreducible[1] != 0 || reference.Pow(q-irreducible[0], q/2, q) == 1) {
			irreducible = []uint64{1 + rng.Uint64N(q-1), 0, 1}
		}
		for i, count := range []int{0, 0, 1, 1, 2, 2, 3, 4, 7, 50, 140} {
			a, roots := []uint64{1 + rng.Uint64N(q-1)}, reference.Random(rng.Uint64(), count, q)
			for _, root := range roots {
				for range 1 + rng.IntN(5)/4*i%4 {
					a = reference.Product(a, []uint64{q - root, 1}, q)
				}
			}
			for range i % 2 * (1 + i/3) {
				a = reference.Product(a, irreducible, q)
			}
			slices.Sort(roots)
			requireEqual(t, slices.Compact(roots), must(r.Roots(nil, append(a, q)))(t), "%d roots", count)
		}
		if q <= 257 { // x^q − x has them all
			all, want := padded([]uint64{0, q - 1}, int(q)+1), make([]uint64, q)
			all[q] = 1
			kernel.Count(want, 0)
			requireEqual(t, want, must(r.Roots(nil, all))(t))
		}
	})
}

// The values are from PARI/GP.
func TestPublishedValues(t *testing.T) {
	r2, r5, r7, r13, large := newRing(t, 2), newRing(t, 5), newRing(t, 7), newRing(t, 13), newRing(t, 998244353)
	g, s, u, err := r7.ExtendedGCD(nil, nil, nil, []uint64{1, 0, 1}, []uint64{3})
	require.NoError(t, err)
	for i, c := range [][2][]uint64{
		{{1}, g}, {{}, s}, {{5}, u},
		{{5, 0, 1}, must(r7.GCD(nil, []uint64{1, 0, 3}, nil))(t)},
		{{0, 1}, must(r5.Roots(nil, []uint64{0, 0, 4, 1}))(t)},
		{{}, must(r5.Roots(nil, []uint64{3}))(t)},
		{{0, 1}, must(r2.Roots(nil, []uint64{0, 1, 1}))(t)},
		{make([]uint64, 9), must(large.Pow(nil, []uint64{4: 1}, 1<<62, 9))(t)},
		{{4, 2, 0}, must(large.Pow(nil, []uint64{2, 1}, 998244354, 3))(t)},
		{{0, 2, 10, 1, 8}, must(r13.Sqrt(nil, []uint64{0, 0, 4, 1}, 5))(t)},
		{{1, 1, 1}, must(r2.Sqrt(nil, []uint64{1, 0, 1, 0, 1}, 3))(t)},
		{{0, 0, 0, 0, 1}, powMod(t, r13, []uint64{0, 1}, "100", []uint64{1: 12, 9: 1})},
		{{0, 1}, powMod(t, r7, []uint64{5: 1}, "1", []uint64{1, 0, 1})},
		{{42, 84, 28}, powMod(t, newRing(t, 101), []uint64{2, 1}, "0x10000000000000001", []uint64{1, 1, 0, 1})},
	} {
		requireEqual(t, c[0], c[1], "case %d: %v", i, c[1])
	}
	_, err = r13.Sqrt(nil, []uint64{2}, 5)
	require.ErrorIs(t, err, ErrNoSquareRoot)
}

func TestCofactorsInOneSlice(t *testing.T) {
	r, a, b := newRing(t, 101), []uint64{1, 2, 3, 4}, []uint64{5, 6, 7}
	wantG, wantS, wantT, _ := reference.Euclid(a, b, 101)
	g, s, u, err := r.ExtendedGCD(a, a, a[1:], a, b)
	require.NoError(t, err)
	require.Equal(t, [][]uint64{wantG, wantS, wantT}, [][]uint64{g, s, u})
}
