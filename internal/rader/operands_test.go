package rader_test

import (
	"math"
	"math/big"
	"slices"
	"testing"

	"github.com/kummer/kummer/internal/crt"
	"github.com/kummer/kummer/internal/cyclic"
	"github.com/kummer/kummer/internal/rader"
	"github.com/kummer/kummer/internal/word"

	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/bernoulli"
	"github.com/kummer/kummer/internal/planner"
	"github.com/kummer/kummer/internal/reference"
)

// requireOperandsFit measures every U that the rows of x lead to, and judges the
// bound and the primes of its convolution by that.
func requireOperandsFit(t *testing.T, l rader.Layout, x []uint32) {
	t.Helper()
	p, operands := l.Modulus, 0
	rader.EachOperand(l, x, func(c cyclic.Layout, residues []uint32) {
		operands++
		lifted := make([]int64, len(residues))
		for i, residue := range residues {
			lifted[i] = int64(residue)
			if uint64(residue) > p/2 {
				lifted[i] -= int64(p)
			}
		}
		u := reference.NormsOf(lifted)
		require.LessOrEqual(t, u.Largest.Cmp(new(big.Int).SetUint64(c.Bound)), 0, "U reaches %v in %+v", u.Largest, c.Spec)
		switch {
		case c.Random:
			require.True(t, u.FitsAtRandom(p, c.Primes), "%+v at random modulo %v", c.Spec, c.Primes)
		case c.Primes != nil:
			require.True(t, u.AlwaysFits(p/2, c.Primes), "%+v modulo %v", c.Spec, c.Primes)
		}
	})
	require.Positive(t, operands)
}

// TestLargestInputsKeepToTheBounds has every input at the end of the span, so
// that each sum of inputs is as large as it can be.
func TestLargestInputsKeepToTheBounds(t *testing.T) {
	const p = 4294967291
	for _, n := range []int{1009, 11 * 1009, 11 * 11 * 67, 11 * 13 * 101} {
		for _, span := range []uint32{1, 2, 5, 100} {
			for _, route := range []crt.Policy{crt.WorstCase, crt.RandomLift} {
				m := cyclic.Matrix{N: n, Rows: 1, Modulus: p, WordBits: 32}
				l, ok := rader.Plan(m, word.Factor(uint64(n)), uint64(span), cyclic.Resources{Words: math.MaxUint64, Policy: route})
				require.True(t, ok)
				requireOperandsFit(t, l, slices.Repeat([]uint32{span}, n))
			}
		}
	}
}

// TestBernoulliInputsKeepToTheBounds takes the matrix of a real run.
func TestBernoulliInputsKeepToTheBounds(t *testing.T) {
	for _, c := range []struct {
		p, multiplier uint32
		factors       int
	}{
		{10007, 2, 1}, {11927, 2, 2}, {13367, 3, 1}, {65993, 3, 2}, {264331, 5, 1},
	} {
		plan, err := planner.Choose(planner.Request{P: c.p, Threads: 1, Memory: math.MaxUint64})
		require.NoError(t, err)
		require.EqualValues(t, c.multiplier, plan.C)
		require.GreaterOrEqual(t, len(word.Factor(uint64(plan.Columns))), c.factors)

		var inputs []uint32
		ctx := planner.Observe(t.Context(), func(done planner.Stage, matrix []uint32) {
			if done == planner.Input {
				inputs = slices.Clone(matrix)
			}
		})
		result, err := bernoulli.Compute(ctx, c.p, bernoulli.Options{})
		require.NoError(t, err)
		require.EqualValues(t, plan.Columns, result.Plan.Columns)
		requireOperandsFit(t, plan.Rader, inputs)
	}
}
