package kernel

import (
	"math"
	"math/big"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/internal/reference"
	"github.com/kummer/kummer/internal/word"
)

// TestChunkSum takes random digits, the largest, and terms whose chunks are all ones or nearly, through which carries ripple.
func TestChunkSum(t *testing.T) {
	integer := func(x uint64) *big.Int { return new(big.Int).SetUint64(x) }
	eachBackend(t, func(t *testing.T) {
		const longest = 42
		rng := rand.New(rand.NewPCG(1, 2))
		room := [4][]uint64{guarded[uint64](t, longest), guarded[uint64](t, longest), guarded[uint64](t, longest), guarded[uint64](t, longest)}
		for _, q := range []uint64{1<<48 - 59, 1<<50 - 27, 1<<50 + 55, 1<<62 - 57} {
			for _, chunkBits := range []uint{33, 51, 52, 57, 60, 63, 64} {
				radices, ones := [3]uint64{q, q - 2, min(q-4, 1<<min(chunkBits+2, 62))}, uint64(math.MaxUint64)>>(64-chunkBits)
				largest := integer(radices[0])
				largest.Mul(largest, integer(radices[1])).Mul(largest, integer(radices[2])).Sub(largest, integer(1))
				for round := range 2 * longest {
					// Half of the lengths are whole vectors.
					n := []int{round/2 + 1, 8 + round%5*8}[round%2]
					digits, want := [3][]uint64{room[0][longest-n:], room[1][longest-n:], room[2][longest-n:]}, new(big.Int)
					for k := n - 1; k >= 0; k-- {
						term := new(big.Int).Set(largest)
						switch round % 3 {
						case 1:
							term.Mul(term, integer(rng.Uint64())).Rsh(term, 64)
						case 2:
							term.SetUint64(uint64((k+1)/n)).Lsh(term, chunkBits).Add(term, integer([]uint64{0, 0, 0, 1, ones, ones}[rng.IntN(6)]))
							term.Lsh(term, chunkBits).Add(term, integer(ones-rng.Uint64N(9)/8))
						}
						want.Lsh(want, chunkBits).Add(want, term)
						for i, radix := range radices {
							_, digit := term.DivMod(term, integer(radix), new(big.Int))
							digits[i][k] = digit.Uint64()
						}
					}
					dst, sum := room[3][longest-n:], NewChunkSum(radices, chunkBits, 0, 0)
					low, high := sum.Sum(dst, digits[0], digits[1], digits[2])
					got := integer(high)
					got.Lsh(got, 64).Add(got, integer(low))
					for _, chunk := range slices.Backward(dst) {
						got.Lsh(got, chunkBits).Add(got, integer(chunk))
					}
					require.LessOrEqual(t, slices.Max(dst), ones)
					require.Zero(t, want.Cmp(got), "%d chunks of %d bits modulo %d", n, chunkBits, q)
				}
			}
		}
	})
}

func TestRegroup(t *testing.T) {
	eachBackend(t, func(t *testing.T) {
		room := guarded[uint64](t, 256)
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
					chunks := room[len(room)-max(len(want)-first, 1):]
					clear(chunks)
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
