package bench

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/modarith"
)

// eachBackend runs a benchmark with each back end forced in turn.
func eachBackend(b *testing.B, run func(b *testing.B)) {
	for _, backend := range kernel.Supported() {
		b.Run("backend="+backend.String(), func(b *testing.B) {
			defer kernel.Force(backend)()
			run(b)
		})
	}
}

// eachField runs a benchmark on each set of kernels, at the largest prime for
// which the set is used. The vector sets for 50 bits have none for 62.
func eachField(b *testing.B, run func(b *testing.B, q uint64)) {
	eachBackend(b, func(b *testing.B) {
		for _, bits := range []int{48, 50, 62} {
			q := prime(b, bits, 1<<30)
			if backend := kernel.Active(); backend.For(q) == backend && (bits > 48 || backend == kernel.IFMA) {
				b.Run(fmt.Sprint("bits=", bits), func(b *testing.B) { run(b, q) })
			}
		}
	})
}

func prime(b *testing.B, bits int, step uint64) uint64 {
	q, err := modarith.PrimeBelow(1<<bits, step)
	require.NoError(b, err)
	return q
}

// measure times run, after one call to warm it up, and reports the cost of each of its units.
func measure(b *testing.B, units float64, unit string, run func() error) {
	require.NoError(b, run())
	b.ReportAllocs()
	for b.Loop() {
		if err := run(); err != nil {
			b.Fatal(err)
		}
	}
	b.ReportMetric(float64(b.Elapsed())/float64(b.N)/units, "ns/"+unit)
}

// logs returns from, from+step, … up to the last, or to 16 with -short.
func logs(from, last, step int) (list []int) {
	for log := from; log <= last && (log <= 16 || !testing.Short()); log += step {
		list = append(list, log)
	}
	return list
}
