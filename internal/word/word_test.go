package word

import (
	"math"
	"math/bits"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/internal/reference"
)

func TestSqrt(t *testing.T) {
	for _, q := range []uint64{3, 5, 13, 17, 97, 257, 641} {
		m, isSquare := NewModulus(q), make([]bool, q)
		for x := range q {
			isSquare[x*x%q] = true
		}
		for a := range q {
			root, exists := m.Sqrt(a, uint64(slices.Index(isSquare, false)))
			if exists != isSquare[a] || exists && root*root%q != a {
				t.Fatalf("the root of %d modulo %d", a, q)
			}
		}
	}
}

func TestAgainstHardwareDivision(t *testing.T) {
	for size := range 64 {
		for _, q := range []uint64{1 << size, 1<<size + 1, 2<<size - 1, 1<<size | 0x9e3779b97f4a7c15>>(64-size)} {
			m, words := NewModulus(q), reference.Random(2, 300, math.MaxUint64)
			reduced := reference.Random(1, len(words), q)
			for i, a := range reduced {
				b, x := reduced[len(words)-1-i], words[i]
				quo, rem := m.DivWide(a, x)
				wantQuo, wantRem := bits.Div64(a, x, q)
				companion, _ := bits.Div64(a, 0, q)
				got := [...]uint64{quo, rem, m.Shoup(a), m.Reduce(x), m.Mul(x, a), m.Add(a, b), m.Sub(a, b)}
				want := [...]uint64{wantQuo, wantRem, companion, x % q, reference.Mul(x, a, q), reference.Add(a, b, q), reference.Sub(a, b, q)}
				if got != want {
					require.Equal(t, want, got, "%d, %d and %d modulo %d", a, b, x, q)
				}
				if inv := m.Inv(x); GCD(x, q) == 1 && reference.Mul(inv, x, q) != 1%q || GCD(x, q) != 1 && inv != 0 {
					t.Fatalf("1/%d modulo %d is not %d", x, q, inv)
				}
			}
		}
	}
}

func TestPrimesAreThoseOfTheTest(t *testing.T) {
	next := uint64(0)
	for p := range Primes {
		for ; next <= p; next++ {
			if IsPrime(next) != (next == p) {
				t.Fatalf("the sieve and the test differ on %d", next)
			}
		}
		if p > 300000 {
			break
		}
	}
	require.Greater(t, next, uint64(300000))
}
