package bench

import (
	"fmt"
	"math"
	"math/big"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/bernoulli"
	"github.com/kummer/kummer/internal/reference"
	"github.com/kummer/kummer/ntt"
	"github.com/kummer/kummer/poly"
)

func randomInt(seed uint64, n int) *big.Int {
	words := make([]big.Word, n)
	for i, v := range reference.Random(seed, n, math.MaxUint64) {
		words[i] = big.Word(v)
	}
	return new(big.Int).SetBits(words)
}

func BenchmarkMulInt(b *testing.B) {
	for _, log := range logs(6, 22, 4) {
		for _, n := range between(log) {
			x, y, z := randomInt(1, n), randomInt(2, n), new(big.Int)
			b.Run(fmt.Sprint("words=", n), func(b *testing.B) {
				measure(b, float64(n), "word", func() error {
					_, err := ntt.MulInt(z, x, y)
					return err
				})
			})
		}
	}
}

func BenchmarkPoly(b *testing.B) {
	for _, q := range []uint64{998244353, 1<<62 - 57} {
		r, err := poly.NewRing(q)
		require.NoError(b, err)
		for _, log := range logs(8, 20, 4) {
			n := 1 << log
			a, points, dst := reference.Random(1, 2*n, q), make([]uint64, n), make([]uint64, 2*n)
			a[0], a[1] = 1, 0
			for i := range points {
				points[i] = uint64(i)
			}
			run := func(name string, call func() ([]uint64, error)) {
				b.Run(fmt.Sprintf("%s/q=%d/log=%d", name, q, log), func(b *testing.B) {
					measure(b, float64(n), "term", func() error {
						_, err := call()
						return err
					})
				})
			}
			run("Inverse", func() ([]uint64, error) { return r.Inverse(dst, a, n) })
			run("Log", func() ([]uint64, error) { return r.Log(dst, a, n) })
			run("Exp", func() ([]uint64, error) { return r.Exp(dst, a[1:], n) })
			run("Evaluate", func() ([]uint64, error) { return r.Evaluate(dst, a[:n], points) })
			run("Interpolate", func() ([]uint64, error) { return r.Interpolate(dst, points, a[:n]) })
			run("Table", func() ([]uint64, error) { return bernoulli.Table(n, q) })
			run("DivMod", func() ([]uint64, error) {
				quotient, _, err := r.DivMod(dst, dst[n+1:], a, points)
				return quotient, err
			})
		}
	}
}
