package bench

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/reference"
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

// eachField runs a benchmark on each set of kernels for 64-bit words, at the largest prime for which it is used.
func eachField(b *testing.B, run func(b *testing.B, q uint64)) {
	eachSet(b, 64, []int{63, goldilocks, 62, 60, 50, 48}, run)
}

// eachField32 runs a benchmark on each set of kernels for 32-bit words.
func eachField32(b *testing.B, run func(b *testing.B, q uint64)) {
	b.Run("words=32", func(b *testing.B) { eachSet(b, 32, []int{32, 31, 30}, run) })
}

// goldilocks stands for that prime among the sizes of the others.
const goldilocks = 0

func eachSet(b *testing.B, wordBits int, sizes []int, run func(b *testing.B, q uint64)) {
	var done [kernel.SetCount]bool
	eachBackend(b, func(b *testing.B) {
		for _, bits := range sizes {
			q, name := uint64(kernel.Goldilocks), "goldilocks"
			if bits != goldilocks {
				q, name = prime(b, bits, 1<<min(30, bits-8)), fmt.Sprint(bits)
			}
			if set := kernel.Active().SetFor(wordBits, q); !done[set] {
				done[set] = true
				b.Run("bits="+name, func(b *testing.B) { run(b, q) })
			}
		}
	})
}

func prime(b *testing.B, bits int, step uint64) uint64 {
	q, err := modarith.PrimeBelow(1<<bits-1, step)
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

// randomWords returns n residues that start at a cache line.
func randomWords[T kernel.Word](n int, q uint64) []T {
	x := memory.Huge[T](n)
	copy(x, reference.Words[T](reference.Random(1, n, q)))
	return x
}
