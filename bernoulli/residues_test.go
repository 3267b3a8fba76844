package bernoulli

import (
	"fmt"
	"math"
	"math/big"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/internal/crt"
	"github.com/kummer/kummer/internal/kernel/kerneltest"
	"github.com/kummer/kummer/internal/planner"
	"github.com/kummer/kummer/internal/reference"
	"github.com/kummer/kummer/modarith"
)

// rationals returns B_0, …, B_n from Σ C(k+1, j)·B_j = 0.
func rationals(n int) []*big.Rat {
	b := []*big.Rat{big.NewRat(1, 1)}
	for k := int64(1); k <= int64(n); k++ {
		sum, binomial := new(big.Rat), big.NewInt(1)
		for j := range k {
			if b[j].Sign() != 0 {
				sum.Add(sum, new(big.Rat).Mul(b[j], new(big.Rat).SetInt(binomial)))
			}
			binomial.Mul(binomial, big.NewInt(k+1-j)).Div(binomial, big.NewInt(j+1))
		}
		b = append(b, sum.Quo(sum, big.NewRat(-(k+1), 1)))
	}
	return b
}

func TestEveryMethodAgainstRationals(t *testing.T) {
	const limit = 400
	exact := rationals(limit)
	kerneltest.Each(t, func(t *testing.T) {
		for _, p := range primesBetween(3, limit) {
			var want []uint32
			for r, modulus := 0, big.NewInt(int64(p)); r <= int(p)-3; r += 2 {
				x := new(big.Int).ModInverse(exact[r].Denom(), modulus)
				want = append(want, uint32(x.Mod(x.Mul(x, exact[r].Num()), modulus).Uint64()))
			}
			require.Equal(t, want, reference.BernoulliModP(p))
			for _, method := range []planner.Method{planner.Rader, planner.Umbrella} {
				for _, policy := range []crt.Policy{crt.AnyProof, crt.WordPrimes} {
					got, _ := runPlanned(t, planner.Request{P: p, Method: method, Policy: policy})
					require.Equal(t, want, got, "p = %d, method %d, policy %d", p, method, policy)
				}
			}
		}
	})
}

func TestPairsBelow20000(t *testing.T) {
	lines := readLines(t, "pairs-below-20000.txt")
	require.Len(t, lines, 2261)
	kerneltest.Each(t, func(t *testing.T) {
		for i, line := range lines {
			if testing.Short() && i%16 != 0 {
				continue
			}
			p := firstNumber(t, line)
			indices, err := IrregularIndices(p)
			require.NoError(t, err)
			require.Equal(t, line, strings.Trim(fmt.Sprint(append([]uint32{p}, indices...)), "[]"))
		}
	})
}

func TestRaderAgreesWithUmbrellaBelow20000(t *testing.T) {
	rejected := 0
	for i, p := range primesBetween(3, 20000) {
		if testing.Short() && i%16 != 0 {
			continue
		}
		want, err := ModPContext(t.Context(), p, Options{Method: Umbrella})
		require.NoError(t, err)
		got, err := ModPContext(t.Context(), p, Options{Method: Rader})
		if err != nil {
			require.ErrorIs(t, err, ErrMethod)
			rejected++
			continue
		}
		require.True(t, slices.Equal(want, got), "p = %d", p)
		got, _ = runPlanned(t, planner.Request{P: p, Method: planner.Rader, PaperSplit: true})
		require.True(t, slices.Equal(want, got), "p = %d with the paper's split", p)
	}
	require.Zero(t, rejected)
}

func indexOf(c uint64, p uint32) uint64 {
	order, _ := modarith.Order(c*c, uint64(p))
	return uint64(p/2) / order
}

// TestShapes takes a small prime of each shape in testdata/shapes.txt.
func TestShapes(t *testing.T) {
	possible := func(p uint32) bool {
		plan, err := planner.Choose(planner.Request{P: p, Threads: 1, Memory: math.MaxUint64, PaperSplit: true})
		return err == nil && plan.Method == planner.Rader && plan.Columns == plan.N
	}
	shapes := map[string]uint32{
		"square":              leastWith(2, 121, 1e5, possible),
		"big square":          leastWith(3, 113*113, 0, possible),
		"cube":                leastWith(1, 1331, 0, possible),
		"shared 11":           leastWith(6, 23*67, 0, possible),
		"shared 13":           leastWith(3, 53*79, 0, possible),
		"large m":             leastWith(2700, 1, 0, nil),
		"large m, n = 11":     2*2*2*2*3*3*3*3*5*7*11 + 1,
		"smooth":              147457,
		"smooth, odd m":       2*3*3*3*3*3*3*3*3*3 + 1,
		"2 of small order":    178481,
		"2 of index near 100": leastWith(96, 1, 0, func(p uint32) bool { return indexOf(2, p) >= 48 }),
	}
	for _, m := range []uint64{1, 8} {
		for i, given := range []uint64{1, 11, 13 * 17, 11 * 13 * 17} {
			shapes[fmt.Sprintf("%d factors, m = %d", i+1, m)] = leastWith(m, given, 1e5, possible)
		}
	}
	if !testing.Short() {
		shapes["5 factors"], shapes["2 and 3 of small order"] = 12159863, 12034051
		shapes["2 of index above 128"] = leastWith(144, 1, 6e6, func(p uint32) bool { return indexOf(2, p) == 144 })
	}
	for name, p := range shapes {
		if testing.Short() && p > 5e5 {
			continue
		}
		t.Run(name, func(t *testing.T) {
			want, _ := runPlanned(t, planner.Request{P: p, Method: planner.Umbrella, PaperSplit: true})
			for _, r := range []uint32{2, p/4*2 - 2, p - 3} {
				single, err := Single(p, r)
				require.NoError(t, err)
				require.Equal(t, single, want[r/2], "p = %d, r = %d", p, r)
			}
			for _, paperSplit := range []bool{false, true} {
				got, _ := runPlanned(t, planner.Request{P: p, Method: planner.Rader, PaperSplit: paperSplit, Threads: 2})
				require.True(t, slices.Equal(want, got), "p = %d", p)
			}
		})
	}
}

// TestPublishedShapes checks a few lines of the file, and all with KUMMER_LONG=1.
func TestPublishedShapes(t *testing.T) {
	if testing.Short() {
		t.Skip("the primes are above 10⁷")
	}
	for i, line := range readLines(t, "shapes.txt") {
		if i%4 != 3 && os.Getenv("KUMMER_LONG") == "" {
			continue
		}
		result, err := Compute(t.Context(), firstNumber(t, line), Options{Threads: 2})
		require.NoError(t, err)
		var least []string
		for _, r := range result.Least {
			least = append(least, fmt.Sprintf("%d:%d", r.R, r.Value))
		}
		require.Equal(t, strings.Split(line, " | ")[2], strings.Join(least, " "), line)
	}
}

func TestEveryChoiceOfPrimes(t *testing.T) {
	primes := []uint32{leastWith(1, 1, 3e5, nil), leastWith(1, 67, 6e5, nil), leastWith(6, 71, 1e5, nil)}
	var want [][]uint32
	for _, p := range primes {
		all, err := ModPContext(t.Context(), p, Options{Method: Umbrella})
		require.NoError(t, err)
		want = append(want, all)
	}
	kerneltest.Each(t, func(t *testing.T) {
		for i, p := range primes {
			for _, policy := range []crt.Policy{crt.WorstCase, crt.RandomLift, crt.WordPrimes, crt.ManyPrimes} {
				got, result := runPlanned(t, planner.Request{P: p, Policy: policy, Threads: 1 + i})
				require.True(t, slices.Equal(want[i], got), "p = %d, policy %d", p, policy)
				plan := result.Plan
				require.Equal(t, policy == crt.RandomLift, plan.Bound == RandomLift)
				require.Equal(t, policy == crt.ManyPrimes, len(plan.Primes) > 1)
				if policy != crt.WorstCase {
					require.Equal(t, policy == crt.WordPrimes, plan.Primes[0] > 1<<50)
				}
			}
		}
	})
}

func TestLeastResidues(t *testing.T) {
	for _, p := range []uint32{3, 5, 7, 23, 29, 157, 491, 12613} {
		want := []Residue{}
		for k, value := range reference.BernoulliModP(p)[1:] {
			want = append(want, Residue{uint32(2*k + 2), value})
		}
		slices.SortStableFunc(want, func(a, b Residue) int { return int(a.Value) - int(b.Value) })
		got, err := Compute(t.Context(), p, Options{})
		require.NoError(t, err)
		require.Equal(t, want[:min(10, len(want))], got.Least)
	}
}

func TestDamageTripsTheChecksum(t *testing.T) {
	for _, method := range []Method{Rader, Umbrella} {
		for _, after := range []planner.Stage{planner.Input, planner.Horizontal} {
			for _, p := range []uint32{20063, 30011, 147457} {
				for _, at := range []uint32{0, 77, p/2 - 1} {
					ctx := planner.Observe(t.Context(), func(done planner.Stage, matrix []uint32) {
						if done == after {
							matrix[at] = (matrix[at] + 2) % p
						}
					})
					result, err := Compute(ctx, p, Options{Method: method})
					require.ErrorIs(t, err, ErrChecksum, "p = %d, value %d after %s", p, at, after)
					require.Zero(t, result)
				}
			}
		}
	}
}
