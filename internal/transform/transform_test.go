package transform

import (
	"math"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/internal/fault"
	"github.com/kummer/kummer/internal/kernel/kerneltest"
	"github.com/kummer/kummer/internal/reference"
	"github.com/kummer/kummer/internal/word"
)

func TestInverseUndoesForward(t *testing.T) {
	s, err := NewSpec(12, 13, Options{})
	require.NoError(t, err)
	p, src := NewPlan(s, SmoothDFT[uint64](s), s.N), reference.Random(1, 12, 13)
	values, err := p.Apply(&p.Forward, nil, src)
	require.NoError(t, err)
	require.Equal(t, reference.DFT(src, 2, 13), values)
	back, err := p.Apply(&p.Inverse, values, values)
	require.NoError(t, err)
	require.Equal(t, src, back)
	_, err = p.Apply(&p.Forward, make([]uint64, 11), src)
	require.ErrorIs(t, err, fault.ErrLength)
}

// Whether a plan packs depends on the costs, so this makes one that does.
func TestPackedPlans(t *testing.T) {
	kerneltest.Each(t, func(t *testing.T) {
		for i, n := range []int{128, 384, 1 << 13} {
			s, err := NewSpec(n, word.PrimeBelow(1<<(30+i), 2*uint64(n)), Options{Threads: i, Negacyclic: i == 0})
			require.NoError(t, err)
			p, err := newPackedSmooth[uint64](s)
			require.NoError(t, err)
			src := reference.Random(1, n, []uint64{math.MaxUint64, s.Q}[i%2])
			values, err := p.Apply(&p.Forward, nil, src)
			require.NoError(t, err)
			require.Equal(t, reference.Eval(src, reference.Mul(s.Root, max(s.Psi, 1), s.Q), s.Q), values[1])
			back, err := p.Apply(&p.Inverse, values, values)
			require.NoError(t, err)
			require.Equal(t, reference.Wrap(src, n, false, s.Q), back)
			if !word.IsPowerOfTwo(n) {
				continue
			}
			all, err := p.BitReversed(false, nil, append(src[:n-9:n-9], make([]uint64, 9)...))
			require.NoError(t, err)
			values, err = p.ForwardTruncated(nil, src[:n-9], n-5)
			require.NoError(t, err)
			require.Equal(t, all[:n-5], values)
			back, err = p.InverseTruncated(nil, values)
			require.NoError(t, err)
			require.Equal(t, reference.Wrap(src[:n-9], n-5, false, s.Q), back)
		}
	})
}
