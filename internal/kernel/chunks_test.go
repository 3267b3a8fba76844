package kernel

import (
	"math"
	"math/big"
	"math/bits"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/internal/reference"
	"github.com/kummer/kummer/internal/word"
)

func TestSumChunks(t *testing.T) {
	const q0, q1 = 1<<62 - 57, 1<<62 - 87
	integer := func(x uint64) *big.Int { return new(big.Int).SetUint64(x) }
	eachBackend(t, func(t *testing.T) {
		for _, chunkBits := range []uint{33, 57, 60, 63, 64} {
			for n := 1; n <= 20; n++ {
				var digits [3][]uint64
				for i, limit := range []uint64{q0, q1, 1 << min(chunkBits+2, 62)} {
					digits[i] = guarded[uint64](t, n)
					copy(digits[i], [][]uint64{reference.Random(uint64(n+i), n, limit), slices.Repeat([]uint64{limit - 1}, n)}[n%2])
				}
				dst := guarded[uint64](t, n)
				low, high := SumChunks(dst, digits[0], digits[1], digits[2], q0, q1, chunkBits)

				want, got := new(big.Int), integer(high)
				got.Lsh(got, 64).Add(got, integer(low))
				for k := n - 1; k >= 0; k-- {
					term := integer(digits[2][k])
					term.Mul(term, integer(q1)).Add(term, integer(digits[1][k])).Mul(term, integer(q0)).Add(term, integer(digits[0][k]))
					want.Lsh(want, chunkBits).Add(want, term)
					got.Lsh(got, chunkBits).Add(got, integer(dst[k]))
					require.Zero(t, dst[k]>>chunkBits)
				}
				require.Zero(t, want.Cmp(got), "%d chunks of %d bits", n, chunkBits)
			}
		}
	})
}

func TestRegroup(t *testing.T) {
	eachBackend(t, func(t *testing.T) {
		for chunkBits := 33; chunkBits <= 64; chunkBits++ {
			for _, n := range []int{1, chunkBits, 3 * chunkBits, 3*chunkBits + 5} {
				words := make([]big.Word, n)
				for i, v := range reference.Random(uint64(n), n, math.MaxUint64) {
					words[i] = big.Word(v)
				}
				number, want := new(big.Int).SetBits(words), make([]uint64, word.CeilDiv(n*bits.UintSize, chunkBits))
				for i := range len(want) * chunkBits {
					want[i/chunkBits] |= uint64(number.Bit(i)) << (i % chunkBits)
				}
				for _, first := range []int{0, 1, chunkBits, 64} {
					chunks := guarded[uint64](t, max(len(want)-first, 1))
					Regroup(chunks, chunkBits, words, bits.UintSize, len(want)-len(chunks))
					require.Equal(t, want[len(want)-len(chunks):], chunks, "%d words into chunks of %d bits", n, chunkBits)

					// The last word is not to be written.
					got := slices.Repeat([]big.Word{1}, max(n-first, 1)+1)
					Regroup(got[:len(got)-1], bits.UintSize, want, chunkBits, n+1-len(got))
					require.Equal(t, append(words[n+1-len(got):], 1), got, "%d words from chunks of %d bits", n, chunkBits)
				}
			}
		}
	})
}
