package cyclotomic

import (
	"context"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/bernoulli"
	"github.com/kummer/kummer/internal/cost"
)

func TestVerifyPrime(t *testing.T) {
	for p, want := range map[uint32]struct {
		indices []uint32
		group   string
	}{
		3:   {[]uint32{}, "trivial"},
		31:  {[]uint32{}, "trivial"},
		37:  {[]uint32{32}, "Z/37^n Z"},
		691: {[]uint32{12, 200}, "(Z/691^n Z)^2"},
	} {
		got, err := VerifyPrime(p)
		require.NoError(t, err)
		require.Equal(t, PrimeReport{
			P: p, Indices: want.indices,
			Pairs:    slices.DeleteFunc(referenceReports(t), func(r Report) bool { return r.P != p }),
			Vandiver: Verified, Iwasawa: Verified,
			Conclusion: &Conclusion{Lambda: len(want.indices), Nu: len(want.indices), ClassGroup: want.group},
		}, got)
	}
}

func TestVerifyPrimeProgress(t *testing.T) {
	var seen []float64
	_, err := VerifyPrimeContext(t.Context(), 3511, bernoulli.Options{Threads: 2, Progress: func(done float64) { seen = append(seen, done) }})
	require.NoError(t, err)
	requireProgress(t, seen)
}

func TestVerifyPrimeErrors(t *testing.T) {
	_, err := VerifyPrime(1)
	require.ErrorIs(t, err, ErrRange)
	_, err = VerifyPrime(91)
	require.ErrorIs(t, err, ErrNotPrime)

	// The signal comes while the first of two pairs is checked.
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	report, err := VerifyPrimeContext(ctx, 157, bernoulli.Options{Progress: func(done float64) {
		if done > cost.IrregularSearchShare {
			cancel()
		}
	}})
	require.ErrorIs(t, err, context.Canceled)
	require.Zero(t, report)
}
