package bigint

import (
	"fmt"
	"math/big"
	"math/bits"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/internal/kernel/kerneltest"
	"github.com/kummer/kummer/internal/nat"
)

// smallest has every threshold as low as it may be, so that numbers of a few words take every method.
var smallest = limits{
	thresholds{sqrt: 1, textLeaf: 16, parseLeaf: 16, productLeaf: 1, crtLeaf: 1, wholeTree: 4, gcd: 4, halfGCD: 4, lehmerGCD: 4, leanGCD: 80},
	nat.Thresholds{Transforms: 1, Newton: 2, ShortQuotient: 1, Piece: 3, Reciprocal: 2, PerThread: 1},
}

type limits struct {
	thresholds
	nat.Thresholds
}

// A trial is one setting for a property test.
type trial struct {
	*testing.T
	*rand.Rand
	Calculator
	// sizes are in words.
	sizes []int
}

func useLimit(t *testing.T, l limits) {
	usual := limits{limit, nat.Limit}
	limit, nat.Limit = l.thresholds, l.Thresholds
	t.Cleanup(func() { limit, nat.Limit = usual.thresholds, usual.Thresholds })
}

// eachTrial runs a test on small numbers with the smallest thresholds, with and without transforms. Then it runs
// it with the usual ones on every back end, on both sides of the given thresholds and on some larger numbers.
func eachTrial(t *testing.T, thresholds []int, test func(t trial)) {
	run := func(t *testing.T, threads int, sizes []int) {
		test(trial{t, rand.New(rand.NewPCG(1, uint64(threads))), With(t.Context(), Options{Threads: threads}), sizes})
	}
	small, large := []int{0, 1, 2, 3, 4, 5, 6, 7, 9, 12, 17, 23, 33, 40, 62, 63, 64, 65, 97, 126}, []int{0, 1, 1021, 2100}
	if testing.Short() {
		small, large = []int{0, 1, 2, 3, 5, 12, 40, 63}, large[:3]
	}
	for i, name := range []string{"plain products", "transforms"} {
		t.Run(name, func(t *testing.T) {
			l := smallest
			l.AlwaysTransforms = i == 1
			useLimit(t, l)
			run(t, 1+2*i, small)
		})
	}
	for _, n := range thresholds {
		large = append(large, n-1, n, n+1)
	}
	kerneltest.Each(t, func(t *testing.T) { run(t, 2, large) })
}

// kinds is the kinds of number that natural makes.
const kinds = 5

// natural returns a number of n words: at random, of long runs of ones and zeros, all ones, or just past a power of 2 or of B.
func (t trial) natural(n, kind int) *big.Int {
	if n == 0 {
		return new(big.Int)
	}
	words, run := make([]big.Word, n), big.Word(0)
	for i := range words {
		if t.IntN(1+n/4) == 0 {
			run = ^run
		}
		words[i] = [kinds]big.Word{big.Word(t.Uint64()), run, ^big.Word(0)}[kind]
	}
	if kind != 2 {
		words[0] ^= big.Word(t.IntN(3))
	}
	words[n-1] |= [kinds]big.Word{1, 1 << t.IntN(bits.UintSize), 1, 1 << (bits.UintSize - 1), 1}[kind]
	return new(big.Int).SetBits(words)
}

// integer returns one of n words, of any kind and sign.
func (t trial) integer(n int) *big.Int {
	return nat.Signed(t.natural(n, t.IntN(kinds)), t.IntN(2) == 0)
}

func (t trial) equal(want, got *big.Int, err error, describe ...any) {
	t.Helper()
	require.NoError(t, err)
	// The second test finds a negative zero, or zero words on top.
	if want.Cmp(got) != 0 || want.Sign() != got.Sign() || nat.Size(want) != nat.Size(got) {
		require.Fail(t, fmt.Sprintf("wrong by a number of %d bits", sub(got, want).BitLen()), describe...)
	}
}

func parse(s string) *big.Int {
	x, ok := new(big.Int).SetString(s, 0)
	if !ok {
		panic(s)
	}
	return x
}

// twoTo returns 2^k + c.
func twoTo(k int, c int64) *big.Int {
	x := new(big.Int).Lsh(one, uint(k))
	return x.Add(x, big.NewInt(c))
}

func add(x, y *big.Int) *big.Int { return new(big.Int).Add(x, y) }
func sub(x, y *big.Int) *big.Int { return new(big.Int).Sub(x, y) }
func mul(x, y *big.Int) *big.Int { return new(big.Int).Mul(x, y) }

func pow(x, e int) *big.Int { return new(big.Int).Exp(big.NewInt(int64(x)), big.NewInt(int64(e)), nil) }
