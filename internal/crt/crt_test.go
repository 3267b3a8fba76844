package crt

import (
	"math"
	"math/big"
	"testing"

	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/kernel/kerneltest"
	"github.com/kummer/kummer/internal/reference"
	"github.com/stretchr/testify/require"
)

func TestRandomLiftBound(t *testing.T) {
	const q = 1 << 50
	require.True(t, randomLiftSuffices(q, 1<<31, 1<<30, 1))
	require.False(t, randomLiftSuffices(q, 1<<31, 1.3*(1<<30), 1))
	require.False(t, randomLiftSuffices(q, 1<<31, 1<<29, 2))
	require.False(t, randomLiftSuffices(q, 1<<31, 1<<60, 1), "the bias alone is too large")
}

// Every choice of primes must tell apart the two ends of the span, and 0.
func TestBasesRecoverTheirWholeSpan(t *testing.T) {
	const modulus = 1<<61 - 1
	kerneltest.Each(t, func(t *testing.T) {
		for spanLog := 10; spanLog <= 150; spanLog++ {
			for _, signed := range []bool{false, true} {
				primes := Demand{Log: 10, ShortOrder: 1, Terms: math.Ldexp(1, spanLog), LargestU: 1, LargestV: 1, Signed: signed}.Cheapest()
				r := NewBasis[uint64](primes, 10, signed).Reducer(modulus)
				residues := func(q uint64) []uint64 {
					top := reference.Pow(2, uint64(spanLog), q)
					if signed {
						return []uint64{0, top, reference.Sub(0, top, q)}
					}
					return []uint64{0, top, 1}
				}
				var x Residues[uint64]
				for i, p := range r.Basis.Primes {
					for _, v := range residues(p.Field.Q) {
						x[i] = append(x[i], reference.Mul(v, r.Basis.Factors[i], p.Field.Q))
					}
				}
				got := make([]uint64, 3)
				r.Reduce(got, &x)
				require.Equal(t, residues(modulus), got, "2^%d", spanLog)
			}
		}
	})
}

func TestPrimesWithTheRootsAreTheirOwnBasis(t *testing.T) {
	kerneltest.Each(t, func(t *testing.T) {
		for _, q := range []uint64{998244353, 2130706433, 4179340454199820289, kernel.Goldilocks} {
			for _, negacyclic := range []bool{false, true} {
				require.Equal(t, []uint64{q}, Cheapest(Candidates(q, 16, 15, negacyclic)).Primes)
			}
		}
	})
}

func TestEveryCandidateHoldsItsSums(t *testing.T) {
	kerneltest.Each(t, func(t *testing.T) {
		for _, modulus := range []uint64{2, 3329, 65537, 998244353, 1_000_000_007, 1 << 30, 1<<31 - 1, 1<<32 - 5, 1<<62 - 57, 0} {
			for termsLog := 4; termsLog < 30; termsLog++ {
				for signBits, negacyclic := range []bool{false, true} {
					span := new(big.Int).SetUint64(modulus - 1)
					span.Lsh(span.Mul(span, span), uint(termsLog+signBits))
					for _, c := range Candidates(modulus, termsLog+1, termsLog, negacyclic) {
						product := big.NewInt(1)
						for i, q := range c.Primes {
							require.Zero(t, (q-1)%(2<<(termsLog+signBits)), "%d lacks the roots", q)
							require.True(t, i >= c.On32 || q <= math.MaxUint32)
							product.Mul(product, new(big.Int).SetUint64(q))
						}
						require.True(t, c.Own || product.Cmp(span) > 0, "%v for 2^%d terms modulo %d", c.Primes, termsLog, modulus)
						words := new(big.Int).SetUint64(math.MaxUint64)
						words.Lsh(words.Mul(words, words), uint(termsLog+signBits))
						require.Equal(t, product.Cmp(words) > 0, c.HoldsWords(termsLog, negacyclic), "%v for 2^%d terms", c.Primes, termsLog)
					}
				}
			}
		}
	})
}

func TestThreePrimesHoldEveryCoefficientOfABigProduct(t *testing.T) {
	for backend := range kernel.BackendCount {
		for log := range 29 {
			words := int64(3) << log
			chunkBits, primes := ForChunks(float64(words), backend)
			largest := new(big.Int).Lsh(big.NewInt(1), uint(chunkBits))
			largest.Sub(largest, big.NewInt(1)).Mul(largest, largest)
			largest.Mul(largest, big.NewInt((64*words-1)/int64(chunkBits)+1))
			span := big.NewInt(1)
			for _, q := range primes {
				span.Mul(span, new(big.Int).SetUint64(q))
			}
			require.Len(t, primes, ChunkPrimes)
			require.Negative(t, largest.Cmp(span), "%v, %d words", backend, words)
			require.Greater(t, chunkBits, 32)
		}
	}
}
