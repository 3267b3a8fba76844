package bernoulli

import (
	"context"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/internal/crt"
	"github.com/kummer/kummer/internal/kernel/kerneltest"
	"github.com/kummer/kummer/internal/planner"
	"github.com/kummer/kummer/internal/reference"
)

// These are the fundamental discriminants of the largest size.
const largestOdd, largestEven = -1048571, 1048573

func characterOf(t testing.TB, d int) *Character {
	chi, err := NewCharacter(d)
	require.NoError(t, err)
	require.Equal(t, d, chi.Discriminant())
	return chi
}

// parity returns the least r ≥ 0 of the parity of χ.
func (c *Character) parity() uint64 {
	if c.Discriminant() < 0 {
		return 1
	}
	return 0
}

func TestCharactersAgainstFractions(t *testing.T) {
	const limit = 110
	discriminants := []int{-4, 5, -3, -7, 8, -8, 12, -15, -23, 24, -84, 105, 229, -1003}
	if testing.Short() {
		discriminants = discriminants[:2]
	}
	for _, d := range discriminants {
		chi, exact := characterOf(t, d), reference.CharacterBernoulli(d, limit)
		kerneltest.Each(t, func(t *testing.T) {
			for _, p := range reference.Primes(3, limit) {
				if d%int(p) == 0 {
					continue
				}
				var all []uint32
				indices, least := []uint32{}, []Residue{}
				for r := range uint64(limit) {
					want, _ := reference.Residue(exact[r], 1, p)
					got, err := chi.Single(p, r)
					require.NoError(t, err)
					require.EqualValues(t, want, got, "d = %d, p = %d, r = %d", d, p, r)
					if r >= p || r%2 != chi.parity() {
						continue
					}
					if all = append(all, got); r > 0 {
						least = append(least, Residue{uint32(r), got})
					}
					if r > 0 && got == 0 {
						indices = append(indices, uint32(r))
					}
				}
				slices.SortStableFunc(least, func(a, b Residue) int { return int(a.Value) - int(b.Value) })
				for _, method := range []Method{Auto, Rader, Umbrella} {
					got, err := chi.ModPContext(t.Context(), p, Options{Method: method})
					require.NoError(t, err)
					require.Equal(t, all, got, "d = %d, p = %d, %s", d, p, method)
					result, err := chi.Compute(t.Context(), p, Options{Method: method})
					require.NoError(t, err)
					require.Equal(t, indices, result.Indices)
					require.Equal(t, least[:min(len(least), 10)], result.Least)
				}
			}
		})
	}
}

// The file has the lines "d p r1 r2 …" of the irregular p below 1000, from PARI/GP.
func TestIndicesOfCharactersBelow1000(t *testing.T) {
	var got []string
	for _, d := range []int{-4, -3, 5, 8, -23} {
		chi := characterOf(t, d)
		for _, p := range reference.Primes(3, 1000) {
			indices, err := chi.IrregularIndices(p)
			require.Equal(t, d%int(p) == 0, err != nil, err)
			line := fmt.Sprint(d, p)
			for _, r := range indices {
				line += fmt.Sprint(" ", r)
			}
			if len(indices) > 0 {
				got = append(got, line)
			}
		}
	}
	require.Equal(t, readLines(t, "characters.txt"), got)
}

func TestCharactersOfLargerPrimes(t *testing.T) {
	// Their (p−1)/2 are prime, smooth, odd and even, and have long and short rows.
	primes := []uint32{leastWith(1, 1, 2e4, nil), 39367, leastWith(6, 23*67, 0, nil), leastWith(2700, 1, 0, nil)}
	discriminants := []int{-4, 5}
	if !testing.Short() {
		discriminants = append(discriminants, largestOdd, largestEven)
		primes = append(primes, 147457, leastWith(2, 121, 5e4, nil), leastWith(1, 11*13*17, 2e6, nil), leastWith(8, 1, 2e6, nil))
	}
	for _, d := range discriminants {
		chi := characterOf(t, d)
		for _, prime := range primes {
			p := uint64(prime)
			want, err := chi.ModPContext(t.Context(), p, Options{Method: Umbrella, Exact: true})
			require.NoError(t, err)
			for _, k := range []int{0, 1, len(want) / 3, len(want) - 1} {
				single, err := chi.SingleContext(t.Context(), p, 2*uint64(k)+chi.parity(), Options{Threads: 2})
				require.NoError(t, err)
				require.Equal(t, single, want[k], "d = %d, p = %d, k = %d", d, p, k)
			}
			kerneltest.Each(t, func(t *testing.T) {
				got, err := chi.ModPContext(t.Context(), p, Options{Threads: 2})
				require.NoError(t, err)
				require.True(t, slices.Equal(want, got), "d = %d, p = %d", d, p)
			})
		}
	}
}

func TestCharactersWithEveryChoiceOfPrimes(t *testing.T) {
	p := leastWith(1, 1, 1e5, nil)
	for _, d := range []int{largestOdd, largestEven} {
		chi := characterOf(t, d)
		want, err := chi.ModPContext(t.Context(), uint64(p), Options{Method: Umbrella})
		require.NoError(t, err)
		chosen, err := choose(chi.chi, p, Options{Method: Rader}, true)
		require.NoError(t, err)
		require.EqualValues(t, slices.Max(chi.chi.Sums), chosen.InputBound)
		for _, chosen.Policy = range []crt.Policy{crt.WorstCase, crt.RandomLift, crt.WordPrimes, crt.ManyPrimes} {
			plan, err := planner.Choose(chosen.Request)
			require.NoError(t, err)
			job := &computation{Plan: plan, chi: chi.chi, all: make([]uint32, len(want))}
			_, err = job.execute(t.Context(), Options{})
			require.NoError(t, err)
			require.True(t, slices.Equal(want, job.all), "d = %d, policy %d", d, chosen.Policy)
		}
	}
}

// Half of a row, at its largest, times residues up to p/2 in size, must fit with its sign.
func TestExactPlanOfACharacterHoldsTheWorstCase(t *testing.T) {
	const p = 30000827 // (p−1)/2 is prime
	chi := characterOf(t, largestEven)
	plan, err := chi.NewPlan(p, Options{Exact: true, Method: Rader})
	require.NoError(t, err)
	product := 1.0
	for _, q := range plan.Primes {
		product *= float64(q)
	}
	require.Greater(t, product, p/4*float64(chi.chi.Span)*p)
}

// Kummer's congruence gives B_r/r from r mod p−1.
func TestCharacterSingleOfAHugeIndex(t *testing.T) {
	const p = 101
	for _, d := range []int{largestOdd, largestEven} {
		chi := characterOf(t, d)
		r := math.MaxUint64 - 1 + chi.parity()
		small, err := chi.Single(p, r%(p-1))
		require.NoError(t, err)
		huge, err := chi.Single(p, r)
		require.NoError(t, err)
		require.NotZero(t, huge)
		require.Equal(t, uint64(small)*(r%p)%p, uint64(huge)*(r%(p-1))%p)
	}
}

func TestCharacterSingleOfTheLargestPrime(t *testing.T) {
	if testing.Short() {
		t.Skip("the sum has 2³¹ terms")
	}
	const largest = 1<<32 - 5
	want, _ := reference.Residue(reference.CharacterBernoulli(-1003, 7)[7], 1, largest)
	got, err := characterOf(t, -1003).SingleContext(t.Context(), largest, 7, Options{Threads: 2})
	require.NoError(t, err)
	require.EqualValues(t, want, got)
}

func TestDamageToAnyCellTripsTheChecksumOfACharacter(t *testing.T) {
	for _, d := range []int{-4, 5, -23} {
		chi := characterOf(t, d)
		for _, p := range []uint32{7, 37, 131, 211} {
			for _, after := range []planner.Stage{planner.Input, planner.Horizontal} {
				for cell := range p / 2 {
					ctx := planner.Observe(t.Context(), func(done planner.Stage, matrix []uint32) {
						if done == after {
							matrix[cell] = (matrix[cell] + 2) % p
						}
					})
					_, err := chi.Compute(ctx, uint64(p), Options{})
					require.ErrorIs(t, err, ErrChecksum, "d = %d, p = %d, cell %d after %s", d, p, cell, after)
				}
			}
		}
	}
}

func TestFaultyScanOfACharacterTripsTheCountOfZeros(t *testing.T) {
	for d, p := range map[int]uint32{-4: 19, 5: 17, -23: 3} {
		chi := characterOf(t, d).chi
		plan, err := choose(chi, p, Options{}, false)
		require.NoError(t, err)
		_, err = (&computation{Plan: plan, chi: chi, scan: missingZero(0)}).execute(t.Context(), Options{})
		require.ErrorContains(t, err, "count of zeros", "d = %d", d)
	}
}

func TestCharacterRefusesBadInput(t *testing.T) {
	for _, d := range []int{0, 1, -1, 4, -12, 45, 1 << 20, math.MinInt, math.MaxInt} {
		_, err := NewCharacter(d)
		require.ErrorIs(t, err, ErrDiscriminant, d)
	}
	chi := characterOf(t, -23)
	for p, want := range map[uint64]error{23: ErrDiscriminant, 2: ErrRange, 1<<32 + 15: ErrRange, 91: ErrNotPrime} {
		_, ofIndices := chi.IrregularIndices(p)
		_, ofAll := chi.ModP(p)
		_, ofOne := chi.Single(p, 3)
		_, ofPlan := chi.NewPlan(p, Options{})
		for _, err := range []error{ofIndices, ofAll, ofOne, ofPlan} {
			require.ErrorIs(t, err, want, p)
		}
	}
	_, err := chi.Compute(t.Context(), 200000447, Options{MemoryLimit: 1 << 20})
	require.ErrorIs(t, err, ErrMemory)

	stopped, cancel := context.WithCancel(t.Context())
	cancel()
	_, err = chi.Compute(stopped, 1009, Options{})
	require.ErrorIs(t, err, context.Canceled)
	_, err = chi.SingleContext(stopped, 1009, 3, Options{})
	require.ErrorIs(t, err, context.Canceled)
}

// BenchmarkCharacter gives the time and the planned memory of the indices of a character, over those of the plain numbers.
func BenchmarkCharacter(b *testing.B) {
	for _, from := range []uint32{1e6, 3e7} {
		primes := primesBetween(from, from+3000)[:2+6e7/from]
		for _, d := range []int{-4, 5, -95, 97, largestOdd, largestEven} {
			b.Run(fmt.Sprintf("p=%d/d=%d", from, d), func(b *testing.B) {
				chi, opts := characterOf(b, d), Options{Workspace: new(Workspace)}
				defer opts.Workspace.Release()
				var seconds [2]float64
				mostMemory := 0.0
				for b.Loop() {
					for i, p := range primes {
						var plans [2]Plan
						for _, side := range []int{i % 2, 1 - i%2} {
							start := b.Elapsed()
							result, err := compute(b.Context(), []*Character{{}, chi}[side].chi, p, opts)
							require.NoError(b, err)
							seconds[side], plans[side] = seconds[side]+(b.Elapsed()-start).Seconds(), result.Plan
						}
						mostMemory = max(mostMemory, float64(plans[1].MemoryBytes)/float64(plans[0].MemoryBytes))
					}
				}
				b.ReportMetric(seconds[1]/seconds[0], "time-ratio")
				b.ReportMetric(mostMemory, "worst-memory-ratio")
			})
		}
	}
}
