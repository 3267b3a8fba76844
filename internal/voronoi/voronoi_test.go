package voronoi

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/reference"
	"github.com/kummer/kummer/internal/word"
)

func TestSumsAreBernoulliNumbers(t *testing.T) {
	b := reference.Bernoulli(120)
	for _, p := range reference.Primes(7, 60) {
		for r := uint64(4); r <= p-3; r += 2 {
			for c := uint64(2); c < p; c++ {
				got := Sums(parallel.Team{}, p, r, c)
				for i, j := range []uint64{r, r + p - 1} {
					quotient, _ := reference.Residue(b[j], j, p*p)
					want := reference.MulAdd(reference.Pow(c, j, p*p)-1, quotient, 0, p*p)
					require.Equal(t, want, got[i], "p=%d j=%d c=%d", p, j, c)
				}
			}
		}
	}
}

// The primes give numerals of 1 to 5 digits; 2 has order 13 modulo 8191.
func TestHalfSums(t *testing.T) {
	for _, p := range []uint64{5, 7, 31, 1031, 2053, 4099, 8191, 8209} {
		for _, r := range []uint64{2, p - 3} {
			var want [2]uint64
			for a := uint64(1); a <= p/2; a++ {
				want[0] = (want[0] + reference.Pow(a, r-1, p*p)) % (p * p)
				want[1] = (want[1] + reference.Pow(a, p+r-2, p*p)) % (p * p)
			}
			require.Equal(t, want, HalfSums(parallel.Team{}, p, r), "p=%d r=%d", p, r)
		}
	}
}

// largePrimes lie on both sides of 2³¹ and just below 2³².
var largePrimes = []uint64{1<<31 - 1, 1<<31 + 11, 3221225473, 1<<32 - 5}

// partOfWalk returns the walk cut down to three short orbits, and its units.
func partOfWalk(p, c, length uint64) (Walk, []uint64) {
	walk := NewWalk(p, c)
	walk.Orbits, walk.Length = 3, length
	return walk, reference.Grid(walk.G, walk.Orbits, c, length, p)
}

func TestSignedSumOfLargePrimes(t *testing.T) {
	for _, p := range largePrimes {
		mod, e := word.NewModulus(p), p/3|1
		for _, length := range []uint64{1, 63, 64, 65, 700} {
			walk, units := partOfWalk(p, (p+1)/2, length)
			var want uint64
			for _, unit := range units {
				a, sign := reference.MulAdd(unit, walk.C, 0, p), p-1
				if a > p/2 {
					sign = 1
				}
				want = reference.MulAdd(sign, reference.Pow(a, e, p), want, p)
			}
			require.Equal(t, want, signedSum(parallel.Team{}, walk, &mod, e), "p=%d length=%d", p, length)
		}
	}
}

func TestIntervalsOfLargePrimes(t *testing.T) {
	for _, p := range largePrimes {
		square, r := word.NewModulus(p*p), p/3&^1
		for _, c := range []uint64{2, 3, 7, 37, 1031} {
			walk, units := partOfWalk(p, c, 107)
			got := intervals(parallel.Team{}, walk, &square, r)
			for _, e := range []uint64{r - 1, p + r - 2} {
				want := make([]uint64, c)
				for _, unit := range units {
					for _, a := range []uint64{unit, p - unit} {
						want[a*c/p] = reference.MulAdd(1, reference.Pow(a, e, p*p), want[a*c/p], p*p)
					}
				}
				for f := range want {
					require.Equal(t, want[f], got[f].powerSum(&square, e), "p=%d c=%d e=%d f=%d", p, c, e, f)
				}
			}
		}
	}
}
