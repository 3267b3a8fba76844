package poly

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/reference"
)

func TestSumsAndProducts(t *testing.T) {
	eachRing(t, func(t *testing.T, r *Ring, q uint64) {
		lengths := []int{0, 1, 9, 200}
		for i := range 16 {
			a, b := operand(i, lengths[i/4], q), operand(i/2, lengths[i%4], q)
			requireEqual(t, reference.AddMultiple(a, b, 1, q), must(r.Add(nil, a, b))(t))
			requireEqual(t, reference.AddMultiple(a, b, q-1, q), must(r.Sub(nil, a, b))(t))
			requireEqual(t, trimZeros(reference.Product(a, b, q)), must(r.Mul(nil, append(slices.Clip(a), q), b))(t))
			requireEqual(t, trimZeros(reference.Product(a, a, q)), must(r.Mul(nil, a, a))(t))
			require.Empty(t, must(r.Sub(nil, a, a))(t))
			difference := must(r.Sub(nil, b, a))(t)
			requireEqual(t, trimZeros(b), must(r.Add(nil, difference, a))(t))
		}
	})
}

func powMod(t *testing.T, r *Ring, a []uint64, e string, f []uint64) []uint64 {
	exponent, ok := new(big.Int).SetString(e, 0)
	require.True(t, ok)
	return must(must(r.NewDivisor(f))(t).Pow(nil, a, exponent))(t)
}

// binaryPower returns a^e under a product.
func binaryPower(one, a []uint64, e *big.Int, mul func(a, b []uint64) []uint64) []uint64 {
	for i := range e.BitLen() {
		if e.Bit(i) != 0 {
			one = mul(one, a)
		}
		a = mul(a, a)
	}
	return one
}

func TestDivisor(t *testing.T) {
	eachRing(t, func(t *testing.T, r *Ring, q uint64) {
		rng := rand.New(rand.NewPCG(q, uint64(kernel.Active())))
		for _, degree := range append(around(1, cost.ShortQuotientTerms+1, cost.ShortDivisorDegree, 128), 64, 300) {
			f := ofDegree(rng, degree, q)
			d := must(r.NewDivisor(append(slices.Clip(f), q)))(t)
			mod := func(a []uint64) []uint64 {
				_, remainder := reference.DivMod(a, f, q)
				return remainder
			}
			for i, n := range []int{0, degree, degree + 1, degree + 5, 2 * degree, 3*degree + 7} {
				a, b := operand(i, n, q), operand(i+degree, degree, q)
				requireEqual(t, mod(a), must(d.Reduce(nil, a))(t), "%d terms by degree %d", n, degree)
				if degree < 100 || i%2 == 1 {
					requireEqual(t, mod(reference.Product(a, b, q)), must(d.Mul(nil, a, b))(t), "%d terms by degree %d", n, degree)
				}
			}
			mul := func(a, b []uint64) []uint64 { return must(d.Mul(nil, a, b))(t) }
			for _, bits := range []uint{0, 1, 2, 9, 30, 100} {
				e := new(big.Int).Lsh(new(big.Int).SetUint64(rng.Uint64()|1<<63), 36)
				e.Rsh(e.Add(e, big.NewInt(rng.Int64N(1<<20))), 100-bits)
				a := operand(rng.IntN(9), []int{0, 2, degree, degree, degree + 9}[rng.IntN(5)], q)
				requireEqual(t, binaryPower(mod([]uint64{1}), a, e, mul), must(d.Pow(nil, a, e))(t), "exponent %d, degree %d", e, degree)
			}
		}
		// The powers of x reach 0.
		require.Empty(t, powMod(t, r, []uint64{0, 1}, "1000", []uint64{70: 1}))
	})
}

func TestPowersOfSeries(t *testing.T) {
	eachRing(t, func(t *testing.T, r *Ring, q uint64) {
		rng := rand.New(rand.NewPCG(q, uint64(kernel.Active())))
		for _, n := range []int{0, 1, 2, 3, 4, 10, 70, 257, 258, 600} {
			mul := func(a, b []uint64) []uint64 { return padded(must(r.Mul(nil, a, b))(t), n) }
			for _, e := range []uint64{0, 1, 2, 7, 100, q, q + 1, rng.Uint64(), math.MaxUint64} {
				a := operand(rng.IntN(9), []int{0, 1, 3, n, n, n + 3}[rng.IntN(6)], q)
				if e <= 100 {
					a = append(slices.Repeat([]uint64{q}, rng.IntN(3)), a...)
				} else if n > 70 && rng.IntN(3) > 0 {
					continue
				}
				want := binaryPower(padded([]uint64{1}, n), a, new(big.Int).SetUint64(e), mul)
				requireEqual(t, want, must(r.Pow(nil, a, e, n))(t), "%d terms of the power %d of %d", n, e, len(a))
			}
		}
	})
}

func TestSquareRootsOfSeries(t *testing.T) {
	eachRing(t, func(t *testing.T, r *Ring, q uint64) {
		for i, n := range append(around(1, cost.SqrtRecurrenceTerms, cost.SqrtRecurrenceTerms*7/4, 256+cost.LeftoverTerms, 512), 5, 200, 1000) {
			first := 1 + operand(i+1, 1, q-1)[0]
			root := slices.Concat(make([]uint64, i%4), []uint64{first}, operand(i, []int{n, 3}[i%5/4], q))
			square := must(r.Mul(nil, root, root))(t)
			if first > q-first {
				root = reference.AddMultiple(nil, root, q-1, q)
			}
			requireEqual(t, padded(root, n), must(r.Sqrt(nil, square, n))(t), "%d terms", n)
		}
		require.Equal(t, []uint64{0, 0}, must(r.Sqrt(nil, []uint64{q}, 2))(t))
	})
}
