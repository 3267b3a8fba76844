package series

import (
	"context"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/kernel"
)

func TestStoppedQuotientLeavesTheLaterTerms(t *testing.T) {
	const n = 2 * kernel.MaxCall
	stopped, cancel := context.WithCancel(t.Context())
	cancel()
	for _, terms := range []int{2, cost.RecurrenceTerms + 1} {
		w, s, err := NewField[uint32](998244353).Begin(Call{Context: stopped}, nil, 0, QuotientScratch*n, Demand{})
		require.NoError(t, err)
		x := slices.Repeat([]uint32{5}, n)
		w.Quotient(s, x, slices.Repeat([]uint32{3}, terms))
		require.ErrorIs(t, w.Err(), context.Canceled)
		require.True(t, slices.Equal(slices.Repeat([]uint32{5}, n/2), x[n/2:]), "%d terms", terms)
		w.End()
	}
}
