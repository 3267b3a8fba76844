package ntt

import (
	"context"
	"math"
	"math/big"
	"math/bits"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/kernel/kerneltest"
)

func allOnes(n int) *big.Int {
	one := big.NewInt(1)
	return one.Sub(new(big.Int).Lsh(one, uint(n)), one)
}

// randomInt returns an integer of n bits and either sign: random, all ones, or a power of two.
func randomInt(rng *rand.Rand, n int) *big.Int {
	x := allOnes(n)
	switch words := x.Bits(); rng.IntN(4) {
	case 0:
	case 1:
		x.Xor(x, new(big.Int).Rsh(x, 1))
	default:
		for i := range len(words) - 1 {
			words[i] = big.Word(rng.Uint64())
		}
	}
	if rng.IntN(2) == 0 {
		x.Neg(x)
	}
	return x
}

// requireMulInt tries each kind of z.
func requireMulInt(t *testing.T, x, y *big.Int, threads int) {
	t.Helper()
	want, first, second := new(big.Int).Mul(x, y), new(big.Int).Set(x), new(big.Int).Set(y)
	withCapacity := new(big.Int).Lsh(big.NewInt(-1), uint(want.BitLen()+200)).Set(x)
	if x == y {
		second, y = first, withCapacity
	}
	for i, c := range [][3]*big.Int{{nil, x, y}, {withCapacity, withCapacity, y}, {second, first, second}} {
		multiply := MulInt
		if threads > 1 && i < 2 {
			ctx := []context.Context{t.Context(), context.WithoutCancel(t.Context())}[i]
			multiply = func(z, x, y *big.Int) (*big.Int, error) {
				return MulIntContext(ctx, z, x, y, IntOptions{Threads: threads})
			}
		}
		got, err := multiply(c[0], c[1], c[2])
		require.NoError(t, err)
		require.True(t, c[0] == nil || got == c[0])
		require.Zero(t, got.Cmp(want), "case %d of %d by %d bits", i, x.BitLen(), y.BitLen())
	}
}

func TestMulIntAgreesWithMathBig(t *testing.T) {
	kerneltest.Each(t, func(t *testing.T) {
		rng, rounds, longest := rand.New(rand.NewPCG(1, 2)), 60, 20.0
		if testing.Short() {
			rounds, longest = 10, 18
		}
		for _, words := range []int{0, 1, cost.SmallIntWords, 2 * cost.SmallIntWords, 128, 256, 512, 1024, 2048} {
			for n := max(64*words-1, 0); n <= 64*words+1; n++ {
				x := randomInt(rng, n)
				requireMulInt(t, x, x, 1)
				requireMulInt(t, allOnes(n), allOnes(n+1), 1)
				requireMulInt(t, allOnes(n), allOnes(n+n/5), 1)
				requireMulInt(t, x, randomInt(rng, 1<<int(longest)), 2)
			}
		}
		for i := range rounds {
			length := func() int { return int(math.Exp2(longest - 9*rng.Float64())) }
			requireMulInt(t, randomInt(rng, length()), randomInt(rng, length()), 1+i%3)
		}
	})
}

func TestMulIntOnAFewWords(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for n := 0; n <= (cost.FewIntWords+1)*64; n += 32 {
		for _, m := range []int{0, 1, 32, 33, 64, 65} {
			for _, pair := range [][2]*big.Int{{allOnes(n), allOnes(m)}, {randomInt(rng, n), randomInt(rng, m)}} {
				requireMulInt(t, pair[0], pair[1], 1)
				requireMulInt(t, pair[1], pair[0], 1)
			}
		}
	}
}

// All ones give the largest coefficients. These sizes lie on both sides of each at which the primes or the chunks change.
func TestMulIntOnLongRunsOfOnes(t *testing.T) {
	logs := []int{14, 20}
	if testing.Short() || bits.UintSize == 32 {
		logs = logs[:1]
	}
	for _, log := range logs {
		for _, n := range []int{3 * 64 << log, 3*64<<log + 1, 4 * 64 << log, 4*64<<log + 1} {
			// (2^n − 1)·(2^m − 1) = (2^n − 1)·2^m − (2^n − 1).
			x, m := allOnes(n), n+n%2*77
			y, want := x, new(big.Int).Lsh(x, uint(m))
			if m != n {
				y = allOnes(m)
			}
			got, err := MulIntContext(t.Context(), nil, x, y, IntOptions{Threads: 1 + n%2})
			require.NoError(t, err)
			require.Zero(t, got.Cmp(want.Sub(want, x)), "%d bits", n)
		}
	}
}

// lateContext is cancelled, but denies it once, so that a product starts.
type lateContext struct {
	context.Context
	asked bool
}

func (c *lateContext) Err() error {
	if !c.asked {
		c.asked = true
		return nil
	}
	return c.Context.Err()
}

func TestMulIntErrorsLeaveZ(t *testing.T) {
	x, z := allOnes(1<<20), allOnes(1<<22)
	check := func(want error) func(*big.Int, error) {
		return func(got *big.Int, err error) {
			t.Helper()
			assert.ErrorIs(t, err, want)
			assert.Nil(t, got)
			assert.Zero(t, z.Cmp(allOnes(1<<22)))
		}
	}
	check(ErrRange)(MulInt(z, nil, x))
	check(ErrRange)(MulInt(z, x, nil))
	check(ErrRange)(MulIntContext(t.Context(), z, x, x, IntOptions{Threads: -1}))
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	check(context.Canceled)(MulIntContext(ctx, z, big.NewInt(2), big.NewInt(3), IntOptions{}))
	check(context.Canceled)(MulIntContext(&lateContext{Context: ctx}, z, z, x, IntOptions{}))
	check(context.Canceled)(MulIntContext(&lateContext{Context: ctx}, z, z, allOnes(1<<17), IntOptions{Threads: 2}))
	if !testing.Short() {
		words := make([]big.Word, MaxIntBits/2/bits.UintSize+1) // only the last page is touched
		words[len(words)-1] = 1
		huge := new(big.Int).SetBits(words)
		check(ErrLength)(MulInt(z, huge, huge))
	}
}

// The product is stopped at many points of its course. Whether it fails there or ends, z is whole.
func TestMulIntThatIsStoppedMidwayLeavesZ(t *testing.T) {
	const stops = 24
	rng := rand.New(rand.NewPCG(5, 6))
	x, y, before := randomInt(rng, 1<<22), randomInt(rng, 1<<22), randomInt(rng, 1<<23+128)
	if testing.Short() {
		x, y = x.Rsh(x, 15<<18), y.Rsh(y, 15<<18)
	}
	opts := IntOptions{Threads: 2}
	want, err := MulIntContext(t.Context(), nil, x, y, opts)
	require.NoError(t, err)
	start := time.Now()
	_, err = MulIntContext(t.Context(), want, x, y, opts)
	require.NoError(t, err)
	whole := time.Since(start)
	for stop := range time.Duration(stops) {
		z := new(big.Int).Set(before)
		ctx, cancel := context.WithTimeout(t.Context(), whole*stop/stops)
		_, err := MulIntContext(ctx, z, x, y, opts)
		cancel()
		if err == nil {
			require.Zero(t, z.Cmp(want))
		} else {
			require.ErrorIs(t, err, context.DeadlineExceeded)
			require.Zero(t, z.Cmp(before), "stopped at %d of %d", stop, stops)
		}
	}
}

func TestMulIntOnOperandsThatShareWords(t *testing.T) {
	x := new(big.Int).Abs(randomInt(rand.New(rand.NewPCG(7, 8)), 1<<17))
	x.Sub(x, big.NewInt(12345))
	words := x.Bits()
	for _, part := range [][]big.Word{words[:len(words)-1], words[:len(words)/2], words[:len(words)/20], words[1:], words} {
		y := new(big.Int).SetBits(part)
		got, err := MulInt(nil, x, y)
		require.NoError(t, err)
		require.Zero(t, got.Cmp(new(big.Int).Mul(x, y)), "%d of %d words", len(part), len(words))
	}
}
