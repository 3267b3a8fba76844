package convolve

import (
	"math"
	"math/big"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/kernel/kerneltest"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/reference"
)

func wantedProduct(kind Kind, a, b []uint64, modulus uint64) []uint64 {
	linear := reference.Product(a, b, modulus)
	switch kind {
	case KindMiddle:
		return linear[min(len(a), len(b))-1 : max(len(a), len(b))]
	case KindCyclic, KindNegacyclic:
		return reference.Wrap(linear, len(a), kind == KindNegacyclic, modulus)
	}
	return linear
}

// The lengths take each way of a product: the schoolbook, a truncated transform, an excess
// that wraps, windows, and a transform that wraps by itself.
func TestProductsAgainstTheReference(t *testing.T) {
	kerneltest.Each(t, func(t *testing.T) {
		for _, modulus := range []uint64{2, 998244353, 1_000_000_007, 1<<62 - 57, math.MaxUint64} {
			for i, lengths := range [][2]int{{1, 1}, {12, 300}, {13, 13}, {100, 100}, {128, 128}, {130, 131}, {20, 8500}, {512, 512}, {520, 530}, {800, 800}, {4096, 4096}, {800, 17000}} {
				a, b := reference.Random(1, lengths[0], modulus), reference.Random(2, lengths[1], modulus)
				for kind := KindLinear; kind <= KindMiddle; kind++ {
					if len(a) != len(b) && (kind == KindCyclic || kind == KindNegacyclic) {
						continue
					}
					p, team := NewProduct[uint64](kind, len(a), len(b), modulus, 1), parallel.Team{}
					if i%2 == 1 {
						require.NoError(t, p.Keep(team, b))
					}
					got := make([]uint64, kind.Len(len(a), len(b)))
					require.NoError(t, p.Multiply(team, got, a, b))
					require.Equal(t, wantedProduct(kind, a, b, modulus), got, "kind %d of %v modulo %d", kind, lengths, modulus)
				}
			}
		}
	})
}

// Every choice of primes must tell apart the two ends of the span, and 0.
func TestBasesRecoverTheirWholeSpan(t *testing.T) {
	const modulus = 1<<61 - 1
	kerneltest.Each(t, func(t *testing.T) {
		for spanLog := 10; spanLog <= 150; spanLog++ {
			for _, signed := range []bool{false, true} {
				primes, _ := demand{log: 10, shortOrder: 1, terms: math.Ldexp(1, spanLog), largestU: 1, largestV: 1, signed: signed}.cheapest(false)
				r := newBasis[uint64](primes, 10, signed).reducer(modulus)
				residues := func(q uint64) []uint64 {
					top := reference.Pow(2, uint64(spanLog), q)
					if signed {
						return []uint64{0, top, reference.Sub(0, top, q)}
					}
					return []uint64{0, top, 1}
				}
				var x residueRuns[uint64]
				for i, p := range r.Primes {
					for _, v := range residues(p.Field.Q) {
						x[i] = append(x[i], reference.Mul(v, r.Factors[i], p.Field.Q))
					}
				}
				got := make([]uint64, 3)
				r.Reduce(got, &x)
				require.Equal(t, residues(modulus), got, "2^%d", spanLog)
			}
		}
	})
}

func TestIntegers(t *testing.T) {
	a := slices.Repeat([]int64{math.MinInt64}, 20)
	b := slices.Repeat([]int64{math.MaxInt64}, 30)
	term := new(big.Int).Mul(big.NewInt(a[0]), big.NewInt(b[0]))
	kerneltest.Each(t, func(t *testing.T) {
		seen := 0
		p := NewIntegers(a, b)
		require.NoError(t, p.Multiply(func(at int, digits, radices []int64) {
			got := new(big.Int)
			for i, digit := range slices.Backward(digits) {
				got.Add(got.Mul(got, big.NewInt(radices[i])), big.NewInt(digit))
			}
			terms := big.NewInt(int64(min(at+1, 20, 49-at)))
			require.Equal(t, terms.Mul(terms, term).String(), got.String())
			seen++
		}))
		require.Equal(t, 49, seen)
	})
}

func TestPrimesWithTheRootsAreTheirOwnBasis(t *testing.T) {
	kerneltest.Each(t, func(t *testing.T) {
		for _, q := range []uint64{998244353, 2130706433, 4179340454199820289, kernel.Goldilocks} {
			for _, negacyclic := range []bool{false, true} {
				m := meansFor(q, 16, 1<<15, negacyclic)
				require.True(t, m.on32 != nil && m.on32.isDirect() || m.on64 != nil && m.on64.isDirect(), "%d", q)
			}
		}
	})
}
