package kernel

import (
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/internal/word"
)

func TestExplicitCRTAgainstBigIntegers(t *testing.T) {
	q0 := word.PrimeBelow(VectorLimit, 1<<20)
	q1 := word.PrimeBelow(q0, 1<<20)
	checkExplicitCRT(t, []uint64{q0, q1, word.PrimeBelow(q1, 1<<20)}, 1<<63, 0, q0, VectorLimit, 1<<62-57)
	checkExplicitCRT(t, []uint64{q0, q1}, 1<<31, 3329, 1_000_000_007)
	checkExplicitCRT(t, []uint64{q0, q1}, 1<<63, 0, 1<<31+1, 1<<32-5, 1<<40-87)
	require.False(t, HasExplicitCRT([]uint64{q0, q1}, 1<<63+1))
	checkExplicitCRT(t, []uint64{998244353, q0}, 1<<31, 998244353, 1_000_000_007)
}

// checkExplicitCRT takes the given moduli, 2, the largest for a kernel, and some just below that.
func checkExplicitCRT(t *testing.T, primes []uint64, largest uint64, moduli ...uint64) {
	require.True(t, HasExplicitCRT(primes, largest))
	all := big.NewInt(1)
	for _, q := range primes {
		all.Mul(all, new(big.Int).SetUint64(q))
	}
	random := rand.New(rand.NewPCG(1, 2))
	moduli = append(moduli, 2, largest, largest-1)
	for range 20 {
		moduli = append(moduli, largest-random.Uint64N(largest/8))
	}
	for _, signed := range []bool{false, true} {
		// Both ends of the range, the integers around 0, and others at random.
		length, least := new(big.Int).Sub(all, new(big.Int).Rsh(all, 31)), new(big.Int)
		if signed {
			least.Neg(least.Rsh(length, 1))
		}
		xs := []*big.Int{least, new(big.Int).Add(least, length), big.NewInt(0), big.NewInt(1)}
		for len(xs) < 2003 {
			x := new(big.Int).Mul(length, new(big.Int).SetUint64(random.Uint64()))
			xs = append(xs, x.Add(x.Rsh(x, 64), least))
		}
		var y [3][]uint64
		for i, prime := range primes {
			q := new(big.Int).SetUint64(prime)
			factor := new(big.Int).ModInverse(new(big.Int).Div(all, q), q)
			for _, x := range xs {
				residue := new(big.Int).Mul(x, factor)
				y[i] = append(y[i], residue.Mod(residue, q).Uint64())
			}
		}
		for _, p := range moduli {
			modulus, want := new(big.Int).SetUint64(p-1), make([]uint64, len(xs))
			modulus.Add(modulus, big.NewInt(1))
			for k, x := range xs {
				want[k] = new(big.Int).Mod(x, modulus).Uint64()
			}
			for _, b := range Supported() {
				c := NewExplicitCRT(b, primes, p, signed)
				for _, n := range []int{0, 1, 3, 4, 5, 8, len(xs)} {
					got := append([]uint64{}, y[0]...)
					c.Reduce(got[:n], got, y[1], y[len(primes)-1])
					require.Equal(t, want[:n], got[:n], "%v, modulo %d, signed %t", b, p, signed)
					require.Equal(t, y[0][n:], got[n:])
				}
			}
		}
	}
}
