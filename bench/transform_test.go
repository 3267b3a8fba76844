package bench

import (
	"fmt"
	"math"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/bluestein"
	"github.com/kummer/kummer/goodthomas"
	"github.com/kummer/kummer/internal/reference"
	"github.com/kummer/kummer/ntt"
	"github.com/kummer/kummer/rader"
)

type transform func(dst, src []uint64) ([]uint64, error)

// inPlace measures a transform as if it had n/2·log₂ n butterflies, whatever n is.
func inPlace(b *testing.B, n int, q uint64, run transform) {
	x := reference.Random(1, n, q)
	measure(b, float64(n)/2*math.Log2(float64(n)), "butterfly", func() error {
		_, err := run(x, x)
		return err
	})
}

var directions = []string{"forward", "inverse", "natural"}

func BenchmarkTransform(b *testing.B) {
	eachField(b, func(b *testing.B, q uint64) {
		for _, log := range logs(6, 26, 2) {
			plan, err := ntt.NewPlan(1<<log, q, ntt.Options{})
			require.NoError(b, err)
			for i, run := range []transform{plan.ForwardBitReversed, plan.InverseBitReversed, plan.Forward} {
				name := fmt.Sprintf("dir=%s/log=%d", directions[i], log)
				b.Run(name, func(b *testing.B) { inPlace(b, 1<<log, q, run) })
			}
		}
	})
}

func BenchmarkTransform32(b *testing.B) {
	eachField32(b, func(b *testing.B, q uint64) {
		for _, log := range logs(6, 22, 2) {
			plan, err := ntt.NewPlan32(1<<log, uint32(q), ntt.Options{})
			require.NoError(b, err)
			x := randomWords[uint32](1<<log, q)
			for i, run := range []func(dst, src []uint32) ([]uint32, error){plan.ForwardBitReversed, plan.InverseBitReversed, plan.Forward} {
				b.Run(fmt.Sprintf("dir=%s/log=%d", directions[i], log), func(b *testing.B) {
					measure(b, float64(log<<log/2), "butterfly", func() error {
						_, err := run(x, x)
						return err
					})
				})
			}
		}
	})
}

func BenchmarkThreads(b *testing.B) {
	q := prime(b, 50, 1<<30)
	for _, log := range logs(16, 24, 4) {
		for _, threads := range []int{1, 2, 4} {
			plan, err := ntt.NewPlan(1<<log, q, ntt.Options{Threads: threads})
			require.NoError(b, err)
			b.Run(fmt.Sprintf("log=%d/threads=%d", log, threads), func(b *testing.B) { inPlace(b, 1<<log, q, plan.ForwardBitReversed) })
		}
	}
}

// between returns lengths from one power of two towards the next.
func between(log int) []int {
	n := 1 << log
	return []int{n, n + 1, n + n/4, n + n/2, n + n/4*3}
}

func BenchmarkTruncated(b *testing.B) {
	eachField(b, func(b *testing.B, q uint64) {
		plan, err := ntt.NewPlan(1<<24, q, ntt.Options{})
		require.NoError(b, err)
		forward := func(dst, src []uint64) ([]uint64, error) { return plan.ForwardTruncated(dst, src, len(src)) }
		for _, log := range logs(12, 20, 4) {
			for _, n := range between(log) {
				b.Run(fmt.Sprint("dir=forward/n=", n), func(b *testing.B) { inPlace(b, n, q, forward) })
				b.Run(fmt.Sprint("dir=inverse/n=", n), func(b *testing.B) { inPlace(b, n, q, plan.InverseTruncated) })
			}
		}
	})
}

func BenchmarkAnyLength(b *testing.B) {
	for _, n := range []int{1000, 1009, 44100, 65521, 101 * 641, 3 << 14} {
		q := prime(b, 50, uint64(n))
		run := func(method string, forward transform, err error) {
			if err == nil { // not every method takes every length
				b.Run(fmt.Sprintf("n=%d/method=%s", n, method), func(b *testing.B) { inPlace(b, n, q, forward) })
			}
		}
		mixed, err := ntt.NewPlan(n, q, ntt.Options{})
		run("mixed", mixed.Forward, err)
		byRader, err := rader.NewPlan(n, q, ntt.Options{})
		run("rader", byRader.Forward, err)
		byBluestein, err := bluestein.NewPlan(n, q, ntt.Options{})
		run("bluestein", byBluestein.Forward, err)
		chosen, err := goodthomas.NewPlan(n, q, ntt.Options{})
		run("goodthomas", chosen.Forward, err)
	}
}

// BenchmarkConvolve is by the length of the product.
func BenchmarkConvolve(b *testing.B) {
	eachBackend(b, func(b *testing.B) {
		for _, modulus := range []uint64{998244353, 1000000007, 1<<62 - 57, math.MaxUint64} {
			for _, log := range logs(8, 24, 2) {
				for _, n := range between(log) {
					b.Run(fmt.Sprintf("modulus=%d/n=%d", modulus, n), func(b *testing.B) {
						x, dst := reference.Random(1, n+1, modulus), make([]uint64, n)
						measure(b, float64(n), "value", func() error {
							_, err := ntt.Convolve(dst, x[:n/2], x[n/2:], modulus)
							return err
						})
					})
				}
			}
		}
	})
}
