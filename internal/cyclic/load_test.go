package cyclic

import (
	"math"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/internal/crt"
	"github.com/kummer/kummer/internal/fft"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/kernel/kerneltest"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/reference"
)

// TestLoadedFloatsAreWithin2Q looks at the values themselves, as larger ones would spoil a result only once in a long while.
func TestLoadedFloatsAreWithin2Q(t *testing.T) {
	kerneltest.Each(t, func(t *testing.T) {
		spec := Spec{Modulus: 4294967291, WordBits: 32, Long: 100, Short: []int{7, 7}, Rows: 1, Bound: 1}
		l, ok := Plan(spec, Resources{Threads: 1, Words: math.MaxUint64, Policy: crt.RandomLift})
		require.True(t, ok)
		require.False(t, l.shape.HasFusedTop())
		if set := kernel.Active().SetFor(64, l.Primes[0]); set != kernel.SetFMA && set != kernel.SetNEON {
			t.Skip("integers stay in [0, 4Q) along the short axes")
		}
		e := New(l, kernel.NewRing[uint32](l.Modulus))
		v := e.Filter(false, func(dst, _ []uint32, plane, _ int) {
			copy(dst, reference.Words[uint32](reference.Random(uint64(plane), len(dst), l.Modulus)))
		})
		c := e.newCall(parallel.Team{}, v, Rows[uint32]{}, make([]uint64, l.ScratchWords))
		defer c.release()
		b := c.newBatch(parallel.Team{}, c.workers, 0, 0)
		b.modQ = e.crt.Basis.Primes[0]
		b.startV()
		x := fft.In(l.shape, c.rest, e.planes)
		b.load(b.team, x, l.Long)
		for _, bits := range x.Data {
			require.LessOrEqual(t, math.Abs(math.Float64frombits(bits)), 2*float64(b.modQ.Field.Q))
		}
	})
}
