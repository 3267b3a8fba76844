package fft

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/reference"
)

// TestWrappedProducts takes the least and the greatest period for each number of rows of the fused top layers,
// and rows of every kind of length.
func TestWrappedProducts(t *testing.T) {
	periods := []int{1, 5, 32, 33, 256, 4500, 16384, 21001, 70001}
	for rows := kernel.FusedRows + 1; rows <= 2*kernel.FusedRows; rows++ {
		periods = append(periods, 32*(rows-1)+1, 32*rows)
	}
	eachPrime(t, func(*testing.T, tested[uint32]) {}, func(t *testing.T, p tested[uint64]) {
		for _, period := range periods {
			if p.Field.Q < kernel.WordLimit && (period < 5000 || !testing.Short()) {
				testWrapped(t, p, period, NewWrappedShape(period, false, p.Field.Kernels().HasFusedTop()))
				testWrapped(t, p, period, NewWrappedShape(period, true, false))
			}
		}
	})
}

// testWrapped multiplies any u by a v of a few terms. It gives u in each of the three ways.
func testWrapped(t *testing.T, p tested[uint64], period int, s Shape) {
	team, a, b := parallel.NewTeam(t.Context(), 1+period%2), reference.Random(1, period, p.Field.Q), make([]uint64, period)
	linear := make([]uint64, 2*period)
	for i, place := range slices.Compact([]int{0, period / 3, period - 1}) {
		b[place] = p.Field.Q - 1 - uint64(i)
		for k, x := range a {
			linear[place+k] = reference.MulAdd(x, b[place], linear[place+k], p.Field.Q)
		}
	}
	dirty := func() Polys[uint64] {
		words := memory.Table[uint64](s.Words())
		copy(words, reference.Random(2, len(words), p.Field.Q))
		return In(s, words, 1)
	}
	multiplier, lazy := dirty(), make([]uint64, period)
	p.ForwardColumns(team, multiplier, period, sourceOf(b))
	p.ForwardRows(team, multiplier)
	p.Field.ToLazy(lazy, a, 0)
	for way := range 3 {
		u, v := dirty(), multiplier
		switch way {
		case 0:
			p.ForwardColumns(team, u, period, sourceOf(a))
			v = dirty()
			p.ForwardColumns(team, v, period, sourceOf(b))
		case 1:
			p.ForwardColumnsLazy(team, u, period, lazy)
		default:
			for at := 0; at < period; {
				at += copy(u.Run(0, at, period-at), lazy[at:])
			}
			p.ForwardColumnsLazy(team, u, period, nil)
		}
		p.MultiplyRows(team, u, v, []Operand{AfterColumns, Transformed, Transformed}[way])
		p.InverseColumnsLazy(team, u)
		for _, negative := range []bool{false, true} {
			got := make([]uint64, period)
			p.Wrap(got[:period/2], &u, 0, 0, period, negative)
			p.Wrap(got[period/2:], &u, 0, period/2, period, negative)
			p.Field.ScaleAndReduce(got, got, p.Field.Const(p.WrapFactor(&s)))
			require.True(t, slices.Equal(reference.Wrap(linear, period, negative, p.Field.Q), got), "period %d in %+v, way %d, modulo %d", period, s, way, p.Field.Q)
		}
	}
}
