package product

import (
	"math"
	"math/big"
	"math/bits"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/internal/kernel/kerneltest"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/parallel"
)

// The sizes are in words of 64 bits. They wrap or not, in each kind of shape, and with one thread or two.
func TestWrappedAgainstMathBig(t *testing.T) {
	sizes := [][3]int{{1, 1, 2}, {50, 30, 61}, {125, 125, 125}, {150, 150, 300}, {700, 90, 790}, {1021, 1000, 1021}, {3000, 2500, 5500}, {9000, 16000, 16381}}
	if !testing.Short() {
		sizes = append(sizes, [3]int{150000, 60, 150060})
	}
	kerneltest.Each(t, func(t *testing.T) {
		for k, chunkBits := range []int{64, 64, 57, 63} {
			for _, size := range sizes {
				const each = 64 / bits.UintSize
				c := chunkingFor(1<<16, 1<<20)
				c.bits = chunkBits
				w := newWrapped(each*size[0], each*size[1], each*size[2], c, 2)
				checkWrapped(t, &w, uint64(k), each*size[0], each*size[1], each*size[2])
			}
		}
	})
}

func checkWrapped(t *testing.T, w *Wrapped, seed uint64, lenX, lenY, period int) {
	team, one := parallel.NewTeam(t.Context(), 2), big.NewInt(1)
	number := func(words []big.Word) *big.Int { return new(big.Int).SetBits(words) }
	times := func(x, y []big.Word) *big.Int { return new(big.Int).Mul(number(x), number(y)) }
	transform := func(x []big.Word) Transform {
		kept, err := w.Transform(team, memory.Table[uint64](int(w.TransformWords())), x)
		require.NoError(t, err)
		return kept
	}
	require.GreaterOrEqual(t, w.Words(), min(period, lenX+lenY+1))
	z, modulus := make([]big.Word, w.Words()), new(big.Int).Lsh(one, uint(w.Words()*bits.UintSize))
	modulus.Sub(modulus, one)
	check := func(name string, want *big.Int, err error) {
		require.NoError(t, err)
		require.Zero(t, want.Mod(want.Sub(want, number(z)), modulus).Sign(), "%s of %d by %d words, in chunks of %d bits", name, lenX, lenY, w.bits)
	}

	// An even seed gives all ones, and so the largest coefficients of either sign.
	a, b, c, d := bigWords(seed, lenX), bigWords(seed+2, lenY), bigWords(seed+4, lenX/2+1), bigWords(seed+6, lenY)
	ab, cd, keptA, keptB, keptC, keptD, zero := times(a, b), times(c, d), transform(a), transform(b), transform(c), transform(d), transform(nil)
	check("product", new(big.Int).Set(ab), w.Multiply(team, z, a, keptB))
	check("short product", new(big.Int).Set(cd), w.Multiply(team, z, c, keptD))
	check("sum", new(big.Int).Add(ab, cd), w.Sum(team, z, keptA, keptB, keptC, keptD, false))
	check("difference", new(big.Int).Sub(cd, ab), w.Sum(team, z, keptC, keptD, keptA, keptB, true))
	check("negative", new(big.Int).Neg(ab), w.Sum(team, z, zero, keptD, keptA, keptB, true))

	for _, from := range []int{lenX + lenY - period, (lenX + lenY) / 2} {
		middle := make([]big.Word, period-from)
		require.NoError(t, w.Middle(team, middle, a, keptB, from))
		lack := new(big.Int).Rsh(ab, uint(from*bits.UintSize))
		lack.Mod(lack.Sub(lack, number(middle)), new(big.Int).Lsh(one, uint(len(middle)*bits.UintSize)))
		require.LessOrEqual(t, lack.BitLen(), 1, "from word %d of %d by %d, in chunks of %d bits", from, lenX, lenY, w.bits)
	}
}

// The coefficients of a sum, and of a difference with its offset, go up to twice those of a product.
func TestThePrimesOfAWrappedSumHoldItsCoefficients(t *testing.T) {
	kerneltest.Each(t, func(t *testing.T) {
		for log := range 14 + bits.UintSize/8 {
			for _, n := range []int{2 << log, 3<<log - 1, 3 << log} {
				w, span := NewWrapped(n, n, 2*n+1, 1), big.NewInt(1)
				for _, q := range w.primes {
					span.Mul(span, new(big.Int).SetUint64(q))
				}
				largest := new(big.Int).SetUint64(math.MaxUint64 >> (64 - w.bits))
				largest.Mul(largest, largest).Mul(largest, big.NewInt(2*int64(w.terms)))
				require.Negative(t, largest.Cmp(span), "%d words", n)
			}
		}
	})
}
