package modarith_test

import (
	"errors"
	"flag"
	"math"
	"math/big"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/kummer/kummer/internal/reference"
	"github.com/kummer/kummer/modarith"
)

func init() {
	if err := flag.Set("rapid.seed", "1"); err != nil {
		panic(err)
	}
}

func toBig(x uint64) *big.Int { return new(big.Int).SetUint64(x) }

var moduli = []uint64{
	2, 3, 4, 1<<30 - 1, 1<<30 + 1, 2013265921, 2145390593, 1<<31 - 2, 1 << 31, 1<<31 + 1, 1<<32 - 5, 1<<32 - 2, 1<<32 - 1,
	1 << 32, 1<<48 - 59, 1<<50 - 1, 1 << 50, 1<<50 + 1, 4503599627370486, 1<<52 + 1, 1<<62 - 2, 1<<62 - 1,
	1 << 62, 1<<62 + 1, 1<<63 - 1, 1 << 63, 1<<63 + 1, 16458071311883748506, 1<<64 - 1<<32 + 1, 1<<64 - 59, 1<<64 - 2, 1<<64 - 1,
}

func TestWordsAgainstBig(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		q := rapid.OneOf(rapid.SampledFrom(moduli), rapid.Uint64Min(2)).Draw(t, "q")
		m, err := modarith.NewModulus(q)
		require.NoError(t, err)
		word := rapid.OneOf(rapid.Uint64(), rapid.SampledFrom([]uint64{0, 1, q - 1, q, q + 1, math.MaxUint64}))
		a, b := word.Draw(t, "a"), word.Draw(t, "b")
		mod := func(x *big.Int) uint64 { return x.Mod(x, toBig(q)).Uint64() }
		want := []uint64{
			mod(toBig(a).Add(toBig(a), toBig(b))), mod(toBig(a).Sub(toBig(a), toBig(b))),
			mod(toBig(a).Mul(toBig(a), toBig(b))), reference.Pow(a, b, q),
		}
		require.Equal(t, want, []uint64{m.Add(a, b), m.Sub(a, b), m.Mul(a, b), m.Pow(a, b)})
		require.Equal(t, []uint64{want[2], a % q, (q - a%q) % q}, []uint64{m.Shoup(b).Mul(a), m.Reduce(a), m.Neg(a)})

		inv, err := m.Inv(a)
		if exact := new(big.Int).ModInverse(toBig(a), toBig(q)); exact == nil {
			require.ErrorIs(t, err, modarith.ErrNotInvertible)
		} else {
			require.Equal(t, exact.Uint64(), inv)
		}

		mont, err := modarith.NewMontgomery(q)
		if q%2 == 0 {
			require.ErrorIs(t, err, modarith.ErrRange)
			return
		}
		x, y := mont.ToForm(a), mont.ToForm(b)
		for i, got := range []modarith.Form{mont.Add(x, y), mont.Sub(x, y), mont.Mul(x, y), mont.Pow(x, b)} {
			require.Equal(t, want[i], mont.FromForm(got))
			require.Equal(t, mont.ToForm(want[i]), got)
		}
	})
	for _, q := range []uint64{0, 1} {
		_, err := modarith.NewModulus(q)
		require.ErrorIs(t, err, modarith.ErrRange)
		_, err = modarith.NewModulus32(uint32(q))
		require.ErrorIs(t, err, modarith.ErrRange)
		_, err = modarith.NewMontgomery(q)
		require.ErrorIs(t, err, modarith.ErrRange)
	}
}

func TestWords32(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		q, a, b, e := rapid.Uint32Min(2).Draw(t, "q"), rapid.Uint32().Draw(t, "a"), rapid.Uint32().Draw(t, "b"), rapid.Uint64().Draw(t, "e")
		m, err := modarith.NewModulus32(q)
		require.NoError(t, err)
		x, y, wide := uint64(a), uint64(b), uint64(q)
		require.Equal(t,
			reference.Words[uint32]([]uint64{
				wide, x % wide, reference.Add(x, y, wide), reference.Sub(x, y, wide), reference.Sub(0, x, wide), x * y % wide, x * y % wide, reference.Pow(x, e, wide),
			}),
			[]uint32{m.Modulus(), m.Reduce(a), m.Add(a, b), m.Sub(a, b), m.Neg(a), m.Mul(a, b), m.Shoup(b).Mul(a), m.Pow(a, e)})
		inv, err := m.Inv(a)
		if exact := new(big.Int).ModInverse(toBig(x), toBig(wide)); exact == nil {
			require.ErrorIs(t, err, modarith.ErrNotInvertible)
		} else {
			require.Equal(t, exact.Uint64(), uint64(inv))
		}
	})
}

func TestPrimesAndFactors(t *testing.T) {
	check := func(t require.TestingT, n uint64) {
		require.Equal(t, toBig(n).ProbablyPrime(0), modarith.IsPrime(n), n) // exact below 2⁶⁴
		product, last := uint64(1), uint64(0)
		for _, f := range modarith.Factor(n) {
			require.True(t, f.Prime > last && toBig(f.Prime).ProbablyPrime(0), n)
			product, last = product*f.Value(), f.Prime
		}
		require.Equal(t, max(n, 1), product)
	}
	for n := range uint64(20000) {
		check(t, n)
	}
	for _, n := range []uint64{
		3215031751, 4759123141, 341550071728321, 3825123056546413051, // strong pseudoprimes
		4294967291 * 4294967291, 4294967291 * 4294967279, 2097143 * 2097143 * 2097143, 131 * 131, 1<<64 - 59, math.MaxUint64, 1 << 63,
	} {
		check(t, n)
	}
	rapid.Check(t, func(t *rapid.T) { check(t, rapid.Uint64().Draw(t, "n")) })
}

func TestOrdersAndRoots(t *testing.T) {
	for n := uint64(1); n < 200; n++ {
		least := uint64(0)
		for a := range n {
			want := uint64(1)
			for x := a; x != 1%n && want <= n; x = x * a % n {
				want++
			}
			got, err := modarith.Order(a+n, n)
			if want > n {
				require.ErrorIs(t, err, modarith.ErrNotInvertible)
				continue
			}
			require.Equal(t, want, got, "%d modulo %d", a, n)
			if least == 0 && want == n-1 {
				least = a
			}
		}
		g, err := modarith.PrimitiveRoot(n)
		require.Equal(t, least, g)
		require.Equal(t, least == 0, errors.Is(err, modarith.ErrNotPrime))
	}
	_, err := modarith.Order(1, 0)
	require.ErrorIs(t, err, modarith.ErrRange)

	root, err := modarith.RootOfUnity(1<<32, 1<<64-1<<32+1)
	require.NoError(t, err)
	require.Equal(t, reference.Pow(7, 1<<32-1, 1<<64-1<<32+1), root)
	for _, n := range []uint64{0, 3} {
		_, err = modarith.RootOfUnity(n, 998244353)
		require.ErrorIs(t, err, modarith.ErrRoot)
	}
}

func TestCRT(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		moduli := []uint64{3 * 5 * 17 * 257, 1, 641 * 65537, 6700417} // 2⁶⁴ − 1
		x := rapid.Uint64Max(math.MaxUint64-1).Draw(t, "x")
		got, err := modarith.CRT([]uint64{x, 5, x % moduli[2], x % moduli[3]}, moduli)
		require.NoError(t, err)
		require.Equal(t, x, got)
	})
	for want, moduli := range map[error][]uint64{
		modarith.ErrLength: {3}, modarith.ErrNotInvertible: {4, 6}, modarith.ErrRange: {1 << 32, 1<<32 + 1},
	} {
		_, err := modarith.CRT([]uint64{1, 1}, moduli)
		require.ErrorIs(t, err, want)
	}
}

func TestPrimeBelow(t *testing.T) {
	for step := range uint64(40) {
		want := uint64(0)
		for limit := range uint64(400) {
			got, err := modarith.PrimeBelow(limit, step)
			require.Equal(t, want, got)
			require.Equal(t, want == 0, errors.Is(err, modarith.ErrRange))
			if step > 0 && (limit-1)%step == 0 && toBig(limit).ProbablyPrime(0) {
				want = limit
			}
		}
	}
}
