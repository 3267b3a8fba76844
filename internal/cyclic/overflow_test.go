package cyclic

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/internal/crt"
	"github.com/kummer/kummer/internal/fft"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/kernel/kerneltest"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/reference"
)

// choicesOnAnyMachine returns the choices of primes for every back end, whether
// this machine has it or not.
func choicesOnAnyMachine(s Spec, policy crt.Policy) (choices []crt.Choice) {
	shape := fft.NewShape[uint64](2*s.Long, false)
	d := s.demand(shape.Log())
	for backend := range kernel.BackendCount {
		choices = append(choices, d.Choices(policy, backend)...)
	}
	return choices
}

// TestChosenPrimesHoldTheLargestOperands raises the bound on U in small steps,
// and judges each choice of primes by the largest U that it must take.
func TestChosenPrimesHoldTheLargestOperands(t *testing.T) {
	const p = 4294967291
	randomBelow48Bits := 0
	for _, s := range []Spec{
		{WordBits: 32, Long: 300},
		{WordBits: 32, Long: 2000, Short: []int{3}},
		{WordBits: 64, Long: 300},
	} {
		s.Modulus, s.Rows = p, 1
		largest := uint64(p - 1)
		if s.WordBits == 32 {
			largest = p / 2
		}
		for s.Bound = 1; s.Bound <= largest; s.Bound += s.Bound/4 + 1 {
			u := reference.NormsOf(slices.Repeat([]int64{int64(s.Bound)}, s.Planes()*s.Long))
			for policy := crt.AnyProof; policy <= crt.ManyPrimes; policy++ {
				layouts := choicesOnAnyMachine(s, policy)
				require.NotEmpty(t, layouts)
				for _, l := range layouts {
					if !l.Random {
						require.True(t, u.AlwaysFits(largest, l.Primes), "%+v modulo %v", s, l.Primes)
						continue
					}
					require.NotEqual(t, crt.WorstCase, policy)
					require.True(t, u.FitsAtRandom(p, l.Primes), "%+v at random modulo %v", s, l.Primes)
					if l.Primes[0] < kernel.Limit48 {
						randomBelow48Bits++
					}
				}
			}
		}
	}
	require.Positive(t, randomBelow48Bits, "the cases must reach the primes that only IFMA takes")
}

// TestLargest64BitResidues convolves rows of p−1, on both sides of the length at
// which one prime stops being enough. Their lifts are all positive, so they have
// only half of its range.
func TestLargest64BitResidues(t *testing.T) {
	const p = 1<<27 + 1
	kerneltest.Each(t, func(t *testing.T) {
		for long, primes := range map[int]int{127: 1, 129: 2, 255: 2} {
			s := Spec{Modulus: p, WordBits: 64, Long: long, Rows: 1, Bound: p - 1}
			l, ok := Plan(s, Resources{Words: math.MaxUint64, Policy: crt.WordPrimes})
			require.True(t, ok)

			e, team := New(l, kernel.NewRing[uint64](p)), parallel.Team{}
			v := slices.Repeat([]uint64{p - 1}, long)
			u, words := slices.Clone(v), make([]uint64, l.Words())
			filter := e.Filter(false, func(dst, _ []uint64, _, _ int) { copy(dst, v) })
			filter.Apply(team, Rows[uint64]{Count: l.Rows, Values: u}, words)

			require.Equal(t, slices.Repeat([]uint64{uint64(long)}, long), u)
			require.Len(t, l.Primes, primes)
		}
	})
}
