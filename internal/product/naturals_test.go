package product

import (
	"context"
	"math"
	"math/big"
	"math/bits"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/crt"
	"github.com/kummer/kummer/internal/kernel/kerneltest"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/reference"
)

func bigWords(seed uint64, n int) []big.Word {
	x := slices.Repeat([]big.Word{^big.Word(0)}, n)
	for i, v := range reference.Random(seed, n*int(seed%2), math.MaxUint64) {
		x[i] = big.Word(v)
	}
	return x
}

// Only huge operands are cut into chunks of fewer bits by themselves. The lengths take a plain
// transform, a truncated one, a short and a long wrap-around, windows, and strips that threads share.
func TestNaturalsInChunksOfEverySize(t *testing.T) {
	lengths := [][2]int{{1, 1}, {3, 40}, {100, 100}, {256, 256}, {260, 260}, {280, 290}, {700, 800}, {20000, 90}, {9000, 1}}
	if !testing.Short() {
		lengths = append(lengths, [2]int{150000, 9000})
	}
	kerneltest.Each(t, func(t *testing.T) {
		for k, chunkBits := range []int{33, 57, 61, 63, 64} {
			c := chunkingFor(1<<14, 1<<20)
			c.bits = chunkBits
			for i, n := range lengths {
				x, y := bigWords(uint64(i+k), max(n[0], n[1])*chunkBits/bits.UintSize+1), bigWords(uint64(i+k), min(n[0], n[1])*chunkBits/bits.UintSize+1)
				if n[0] == n[1] && k%2 == 0 {
					y = x
				}
				plan := newNaturals(x, y, c, 2)
				got := make([]big.Word, len(x)+len(y))
				done, err := plan.Multiply(parallel.NewTeam(t.Context(), 2), got)
				require.True(t, done, err)
				want := new(big.Int).Mul(new(big.Int).SetBits(x), new(big.Int).SetBits(y))
				require.Zero(t, want.Cmp(new(big.Int).SetBits(got)), "%v in chunks of %d bits", n, chunkBits)
			}
		}
	})
}

func TestNaturalsThatAreStoppedNeverCarryGarbage(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	c := chunkingFor(1<<14, 1<<20)
	c.bits = 57
	for _, chunks := range [][2]int{{260, 260}, {280, 290}, {700, 800}, {20000, 90}} {
		x, y := bigWords(0, chunks[0]*c.bits/bits.UintSize), bigWords(0, chunks[1]*c.bits/bits.UintSize)
		plan := newNaturals(x, y, c, 1)
		dirty, err := memory.Get(uint64(plan.lens[first] + plan.lens[second]))
		require.NoError(t, err)
		for i := range dirty.Words {
			dirty.Words[i] = math.MaxUint64
		}
		dirty.Put()
		done, err := plan.Multiply(parallel.NewTeam(ctx, 1), make([]big.Word, len(x)+len(y)))
		require.NoError(t, err)
		require.False(t, done)
	}
}

func TestMultiplierGivesAnyStretch(t *testing.T) {
	kerneltest.Each(t, func(t *testing.T) {
		for _, modulus := range []uint64{998244353, 1<<62 - 57} {
			for i, n := range [][2]int{{5, 9}, {256, 256}, {512, 256}, {257, 500}, {9000, 100}, {100, 9000}} {
				a, b := reference.Random(1, n[0], modulus), reference.Random(2, n[1], modulus)
				whole := append(reference.Product(a, b, modulus), 0, 0)
				for _, ends := range [][2]int{{0, len(whole)}, {0, 3}, {min(n[0], n[1]) - 1, max(n[0], n[1])}, {min(n[0], n[1]) - 2, max(n[0], n[1])}, {n[1], n[1] + n[0]/2}, {len(whole) - 1, len(whole)}} {
					f, got := NewMultiplier(b, modulus, 1, Use{len(a), ends[0], ends[1]}), slices.Repeat([]uint64{1}, ends[1]-ends[0])
					if (i+ends[0])%2 == 0 {
						f.Keep(parallel.Team{}, memory.Table[uint64](int(f.Words())))
					}
					require.NoError(t, f.Times(parallel.Team{}, got, a, ends[0]))
					require.True(t, slices.Equal(whole[ends[0]:ends[1]], got), "%v of %v", ends, n)
				}
			}
		}
	})
}

// The meter cancels the product at a fixed point of each of its loops.
func TestNaturalsThatAreStoppedLeaveZ(t *testing.T) {
	const loops = 4 * crt.ChunkPrimes
	const words = cost.SharedProductTerms * 64 / bits.UintSize * 3 / 4
	x, y := bigWords(1, words), bigWords(3, words)
	plan, before := NewNaturals(x, y, 2), bigWords(5, len(x)+len(y))
	for _, stop := range []float64{0.5, loops / 2, loops - 0.5} {
		ctx, cancel := context.WithCancel(t.Context())
		meter := parallel.NewMeter(2*loops, func(done float64) {
			if done*2*loops >= stop {
				cancel()
			}
		})
		z := slices.Clone(before)
		done, err := plan.Multiply(parallel.NewTeam(ctx, 2).Metered(meter).Worth(1), z)
		cancel()
		require.NoError(t, err)
		require.True(t, !done && slices.Equal(before, z), "stopped after %v loops", stop)
	}
}
