package ntt_test

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"math"
	"math/big"
	"slices"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/kernel/kerneltest"
	"github.com/kummer/kummer/internal/reference"
	"github.com/kummer/kummer/internal/transform/transformtest"
	"github.com/kummer/kummer/ntt"
)

func init() {
	if err := errors.Join(flag.Set("rapid.seed", "1"), flag.Set("rapid.nofailfile", "true")); err != nil {
		panic(err)
	}
}

// moduli lie on both sides of every size at which the method changes.
var moduli = []uint64{
	2, 3, 641, 3329, 1 << 14, 1<<14 + 1, 65537, 998244353, 1000000007, 1<<30 - 1, 1 << 30, 1073479681, 1073872897, 2130706433, 1<<31 - 1, 1 << 31,
	2148794369, 4293918721, 1<<32 - 2, 1<<32 - 1, 1 << 32, 1<<48 - 1, 1 << 48, 1<<50 - 1, 1 << 50, 4503599627370486, 1<<62 - 57,
	1<<62 - 1, 1 << 62, 4179340454199820289, 4611686018429485057, 9223372036836950017, 1 << 63, 9223372036863164417,
	16458071311883748506, 1<<64 - 1<<32 + 1, math.MaxUint64,
}

func expected(kind ntt.Kind, a, b []uint64, modulus uint64) []uint64 {
	whole := reference.Product(a, b, modulus)
	switch {
	case kind == ntt.Linear || len(whole) == 0:
		return whole
	case kind == ntt.Middle:
		return whole[min(len(a), len(b))-1 : max(len(a), len(b))]
	}
	return reference.Wrap(whole, len(a), kind == ntt.Negacyclic, modulus)
}

func checkProduct(t require.TestingT, opts ntt.ProductOptions, a, b []uint64, modulus uint64) {
	want := expected(opts.Kind, a, b, modulus)
	got, err := ntt.ConvolveContext(context.Background(), nil, a, b, modulus, opts)
	require.NoError(t, err)
	require.True(t, slices.Equal(want, got), "%v, %d by %d modulo %d", opts.Kind, len(a), len(b), modulus)

	operand, err := ntt.NewOperand(b, len(a), modulus, opts)
	require.NoError(t, err)
	got, err = operand.Convolve(got, a)
	require.NoError(t, err)
	require.True(t, slices.Equal(want, got), "prepared %v, %d by %d modulo %d", opts.Kind, len(a), len(b), modulus)

	if opts.Kind == ntt.Linear {
		got, err = ntt.Convolve(make([]uint64, len(want)), a, b, modulus)
		require.NoError(t, err)
		require.True(t, slices.Equal(want, got), "with room, %d by %d modulo %d", len(a), len(b), modulus)
	}
	if modulus <= math.MaxUint32 {
		checkProduct32(t, opts, reference.Words[uint32](a), reference.Words[uint32](b), uint32(modulus))
	}
}

func checkProduct32(t require.TestingT, opts ntt.ProductOptions, a, b []uint32, modulus uint32) {
	want := reference.Words[uint32](expected(opts.Kind, reference.Words[uint64](a), reference.Words[uint64](b), uint64(modulus)))
	check := func(got []uint32, err error) {
		require.NoError(t, err)
		require.True(t, slices.Equal(want, got), "32-bit %v, %d by %d modulo %d", opts.Kind, len(a), len(b), modulus)
	}
	check(ntt.Convolve32Context(context.Background(), nil, a, b, modulus, opts))
	operand, err := ntt.NewOperand32(b, len(a), modulus, opts)
	require.NoError(t, err)
	check(operand.Convolve(nil, a))
	if opts.Kind == ntt.Linear {
		inPlace := append(make([]uint32, 0, len(a)+len(b)), a...)
		check(ntt.Convolve32(inPlace, inPlace, b, modulus))
	}
}

// wrappingProduct is a product of any kind in the arithmetic of uint64.
func wrappingProduct(kind ntt.Kind, a, b []uint64) []uint64 {
	whole := make([]uint64, len(a)+len(b))
	for i, x := range a {
		for j, y := range b {
			whole[i+j] += x * y
		}
	}
	switch kind {
	case ntt.Linear:
		return whole[:len(whole)-1]
	case ntt.Middle:
		return whole[min(len(a), len(b))-1 : max(len(a), len(b))]
	}
	for i, v := range whole[len(a):] {
		if kind == ntt.Negacyclic {
			v = -v
		}
		whole[i] += v
	}
	return whole[:len(a)]
}

func TestProductsModulo2To64(t *testing.T) {
	kerneltest.Each(t, func(t *testing.T) {
		for i, lengths := range [][2]int{{1, 1}, {5, 5}, {17, 17}, {3, 900}, {512, 512}, {520, 520}, {700, 700}, {9000, 512}} {
			a, b := reference.Random(1, lengths[0], math.MaxUint64), reference.Random(2, lengths[1], math.MaxUint64)
			if i%2 == 0 {
				a, b = slices.Repeat([]uint64{math.MaxUint64}, len(a)), slices.Repeat([]uint64{math.MaxUint64}, len(b))
			}
			for kind := ntt.Linear; kind <= ntt.Middle; kind++ {
				opts := ntt.ProductOptions{Kind: kind, Threads: i % 3}
				got, err := ntt.ConvolveUint64Context(t.Context(), nil, a, b, opts)
				if len(a) != len(b) && (kind == ntt.Cyclic || kind == ntt.Negacyclic) {
					require.ErrorIs(t, err, ntt.ErrLength)
					continue
				}
				require.NoError(t, err)
				require.True(t, slices.Equal(wrappingProduct(kind, a, b), got), "%v of %v", kind, lengths)
				operand, err := ntt.NewOperandUint64(b, len(a), opts)
				require.NoError(t, err)
				again, err := operand.Convolve(nil, a)
				require.NoError(t, err)
				require.True(t, slices.Equal(got, again), "prepared %v of %v", kind, lengths)
			}
		}
		got, err := ntt.ConvolveUint64(nil, []uint64{1e19}, []uint64{1e19})
		require.NoError(t, err)
		require.Equal(t, []uint64{687399551400673280}, got)
	})
}

func TestProductsDoNotAllocate(t *testing.T) {
	kerneltest.Each(t, func(t *testing.T) {
		for _, modulus := range []uint64{3329, 998244353, 1000000007, 1<<62 - 57} {
			for _, n := range []int{4, 16, 33, 64, 200, 520, 1024} {
				a, b, dst := reference.Random(1, n, modulus), reference.Random(2, n, modulus), make([]uint64, 10*n)
				a32, dst32 := reference.Words[uint32](a), make([]uint32, 2*n)
				transformtest.NoAllocation(t, func() error {
					return cmp.Or(
						second(ntt.Convolve(dst, a, b, modulus)), second(ntt.ConvolveNegacyclic(dst, a, b, modulus)),
						second(ntt.ConvolveUint64(dst, a, b)), second(ntt.Convolve32(dst32, a32, a32, uint32(modulus))))
				}, "%d terms modulo %d", n, modulus)
			}
		}
	})
}

func TestProductsAgainstBig(t *testing.T) {
	length := rapid.OneOf(rapid.IntRange(0, 300), rapid.SampledFrom([]int{64, 65, 128, 129, 140, 256, 257, 512, 520, 800, 1024, 1100}))
	kerneltest.Each(t, func(t *testing.T) {
		rapid.Check(t, func(t *rapid.T) {
			modulus := rapid.OneOf(rapid.SampledFrom(moduli), rapid.Uint64Min(2)).Draw(t, "modulus")
			limit := rapid.SampledFrom([]uint64{modulus, math.MaxUint64}).Draw(t, "limit")
			a := reference.Random(rapid.Uint64().Draw(t, "seed"), length.Draw(t, "len(a)"), limit)
			b := reference.Random(rapid.Uint64().Draw(t, "seed"), length.Draw(t, "len(b)"), limit)
			checkProduct(t, ntt.ProductOptions{}, a, b, modulus)
			checkProduct(t, ntt.ProductOptions{Kind: ntt.Middle}, a, b, modulus)
			b = reference.Random(7, len(a), limit)
			checkProduct(t, ntt.ProductOptions{Kind: ntt.Cyclic}, a, b, modulus)
			checkProduct(t, ntt.ProductOptions{Kind: ntt.Negacyclic}, a, b, modulus)
		})
	})
}

// Both moduli have the roots for their own transforms, and fill their words.
func TestProductsModuloPrimesWithTheTopBitSet(t *testing.T) {
	kerneltest.Each(t, func(t *testing.T) {
		for modulus, n := range map[uint64]int{0x80140001: 129, kernel.Goldilocks: 64} {
			a, b := reference.Random(0, n, modulus), reference.Random(7, n, modulus)
			for kind := ntt.Linear; kind <= ntt.Middle; kind++ {
				checkProduct(t, ntt.ProductOptions{Kind: kind}, a, b, modulus)
			}
		}
	})
}

func TestEveryShortLength(t *testing.T) {
	kerneltest.Each(t, func(t *testing.T) {
		for n := 1; n <= 200; n++ {
			for _, modulus := range []uint64{1000000007, 641} {
				checkProduct(t, ntt.ProductOptions{}, reference.Random(1, n, modulus), reference.Random(2, n, modulus), modulus)
			}
		}
	})
}

// TestLargestCoefficients makes every sum as large as it can be, for moduli of
// every size, so that one prime too few shows.
func TestLargestCoefficients(t *testing.T) {
	kerneltest.Each(t, func(t *testing.T) {
		for size := 1; size <= 64; size++ {
			modulus := max(uint64(math.MaxUint64)>>(64-size), 2)
			for _, n := range []int{5, 19, 128, 1024} {
				a := slices.Repeat([]uint64{modulus - 1}, n)
				checkProduct(t, ntt.ProductOptions{}, a, a, modulus)
				checkProduct(t, ntt.ProductOptions{Kind: ntt.Negacyclic}, a, a, modulus)
			}
		}
		a := slices.Repeat([]uint64{998244352}, 19)
		checkProduct(t, ntt.ProductOptions{}, a, slices.Clone(a), 998244353)
		const top = 16458071311883748506
		a, b := reference.Random(1, 5066, top), reference.Random(2, 35, top)
		checkProduct(t, ntt.ProductOptions{}, a, b, top)
		checkProduct(t, ntt.ProductOptions{}, b, a, top)
	})
}

func TestUnbalancedProducts(t *testing.T) {
	for i, lengths := range [][2]int{{8192, 13}, {8191, 13}, {10000, 512}, {16384, 1024}, {12217, 14}} {
		modulus := []uint64{1000000007, math.MaxUint64, 998244353}[i%3]
		long, short := reference.Random(1, lengths[0], math.MaxUint64), reference.Random(2, lengths[1], modulus)
		for _, kind := range []ntt.Kind{ntt.Linear, ntt.Middle} {
			checkProduct(t, ntt.ProductOptions{Kind: kind, Threads: i % 3}, long, short, modulus)
			checkProduct(t, ntt.ProductOptions{Kind: kind, Threads: i % 3}, short, long, modulus)
		}
		for _, pair := range [][2][]uint64{{long, short}, {short, long}} {
			operand, err := ntt.NewOperand(pair[1], len(pair[0]), modulus, ntt.ProductOptions{})
			require.NoError(t, err)
			for _, n := range []int{1, 13} {
				a := append(make([]uint64, 0, 20000), pair[0][:n]...)
				want := reference.Product(a, pair[1], modulus)
				got, err := operand.Convolve(a, a)
				require.NoError(t, err)
				require.True(t, slices.Equal(want, got), "%d by %d", n, len(pair[1]))
			}
		}
	}
}

// TestLongProducts evaluates at a point modulo x^n ∓ 1, or anywhere.
func TestLongProducts(t *testing.T) {
	const n, friendly = 1 << 17, 4179340454199820289 // 29·2⁵⁷ + 1, with generator 3
	kerneltest.Each(t, func(t *testing.T) {
		for i, c := range []struct {
			kind    ntt.Kind
			a, b    int
			modulus uint64
			x       uint64
		}{
			{ntt.Linear, n/2 + 1, n/2 + 1, 1000000007, 12345},
			{ntt.Linear, n - 3000, 9000, math.MaxUint64, 12345},
			{ntt.Linear, n, n / 3, 1<<62 - 57, 12345},
			{ntt.Linear, 2 * n, n + 77, 998244353, 12345},
			{ntt.Linear, n, n, goldilocks, 12345},
			{ntt.Linear, n, n, 3329, 1234},
			{ntt.Cyclic, n, n, friendly, reference.Pow(3, (friendly-1)/n, friendly)},
			{ntt.Negacyclic, n, n, friendly, reference.Pow(3, (friendly-1)/n/2, friendly)},
			{ntt.Negacyclic, n / 2, n / 2, 998244353 * 998244353, reference.Pow(3, 998244353*(998244352/n), 998244353*998244353)},
			{ntt.Negacyclic, n, n, 998244353 * 998244353, reference.Pow(3, 998244353*(998244352/n/2), 998244353*998244353)},
		} {
			if testing.Short() && i%3 != 0 {
				continue
			}
			a, b := reference.Random(1, c.a, c.modulus), reference.Random(2, c.b, c.modulus)
			got, err := ntt.ConvolveContext(t.Context(), nil, a, b, c.modulus, ntt.ProductOptions{Kind: c.kind, Threads: i % 3})
			require.NoError(t, err)
			want := reference.Mul(reference.Eval(a, c.x, c.modulus), reference.Eval(b, c.x, c.modulus), c.modulus)
			require.Equal(t, want, reference.Eval(got, c.x, c.modulus), "%+v", c)
		}
	})
}

// These are long enough for strips, gaps between rows, and writes past the caches.
func TestLongestProducts32(t *testing.T) {
	if testing.Short() {
		t.Skip("takes some seconds")
	}
	for i, modulus := range []uint64{2013265921, 1000000007} {
		a, b := reference.Random(1, 3<<20>>i, modulus), reference.Random(2, 2<<20>>i, modulus)
		got, err := ntt.Convolve32Context(t.Context(), nil, reference.Words[uint32](a), reference.Words[uint32](b), uint32(modulus), ntt.ProductOptions{Threads: 2})
		require.NoError(t, err)
		want := reference.Mul(reference.Eval(a, 12345, modulus), reference.Eval(b, 12345, modulus), modulus)
		require.Equal(t, want, reference.Eval(reference.Words[uint64](got), 12345, modulus))
	}
}

func TestProductAliasing(t *testing.T) {
	const modulus = 1<<62 - 57
	for kind, convolve := range map[ntt.Kind]func(dst, a, b []uint64, modulus uint64) ([]uint64, error){
		ntt.Linear: ntt.Convolve, ntt.Cyclic: ntt.ConvolveCyclic, ntt.Negacyclic: ntt.ConvolveNegacyclic, ntt.Middle: ntt.ConvolveMiddle,
	} {
		for _, n := range []int{1, 5, 64, 66, 100, 560} {
			for _, at := range [][3]int{{0, 0, n}, {n, 0, n}, {0, 0, 0}, {1, 0, n / 2}, {0, n / 2, 1}, {2 * n, 0, 0}} {
				memory := reference.Random(1, 4*n+1, math.MaxUint64)
				a, b := memory[at[1]:][:n], memory[at[2]:][:n]
				want := slices.Clone(memory)
				size := copy(want[at[0]:], expected(kind, a, b, modulus))
				got, err := convolve(memory[at[0]:][:0], a, b, modulus)
				require.NoError(t, err)
				require.Len(t, got, size)
				require.True(t, slices.Equal(want, memory), "%v of %d at %v", kind, n, at)
			}
		}
	}
	small := []uint64{7, 7}
	got, err := ntt.Convolve(small, []uint64{1, 1}, []uint64{1, 1}, 5)
	require.NoError(t, err)
	require.Equal(t, [][]uint64{{1, 2, 1}, {7, 7}}, [][]uint64{got, small})
}

// These moduli have the roots, so the short lengths are multiplied in dst itself.
func TestOperandThatWrapsTakesAnyIntegersAndAnyOverlap(t *testing.T) {
	kerneltest.Each(t, func(t *testing.T) {
		for _, modulus := range []uint64{998244353, 2130706433, 1<<50 - 1<<14 + 1, 4179340454199820289, 1<<64 - 1<<32 + 1} {
			for i, n := range []int{64, 128, 256, 512} {
				opts := ntt.ProductOptions{Kind: []ntt.Kind{ntt.Cyclic, ntt.Negacyclic}[(i+int(modulus>>30&1))%2]}
				a, b := reference.Random(1, n, modulus), reference.Random(2, n, modulus)
				a[n/3] = math.MaxUint64
				checkProduct(t, opts, a, b, modulus)
				want := expected(opts.Kind, a, b, modulus)
				operand, err := ntt.NewOperand(b, n, modulus, opts)
				require.NoError(t, err)
				for _, at := range []int{0, 9, 10, 20} {
					room := slices.Concat(make([]uint64, 9), a, make([]uint64, 11))
					got, err := operand.Convolve(room[at:], room[9:9+n])
					require.NoError(t, err)
					require.True(t, slices.Equal(want, got), "%v, %d terms modulo %d, into place %d", opts.Kind, n, modulus, at)
				}
			}
		}
	})
}

func TestOperandIsSharedAndKeepsACopy(t *testing.T) {
	const modulus = 1000000007
	b := reference.Random(1, 70, modulus)
	given := slices.Clone(b)
	operand, err := ntt.NewOperand(given, 68, modulus, ntt.ProductOptions{})
	require.NoError(t, err)
	clear(given)
	results := make([][]uint64, 69)
	var wg sync.WaitGroup
	for n := range results {
		wg.Go(func() { results[n], _ = operand.Convolve(nil, reference.Random(2, n, modulus)) })
	}
	wg.Wait()
	for n, got := range results {
		require.True(t, slices.Equal(reference.Product(reference.Random(2, n, modulus), b, modulus), got), "%d values", n)
	}
	_, err = operand.Convolve(nil, make([]uint64, 69))
	require.ErrorIs(t, err, ntt.ErrLength)
}

func TestProductRefusals(t *testing.T) {
	x := make([]uint64, 4)
	for _, modulus := range []uint64{0, 1} {
		_, err := ntt.Convolve(nil, x, x, modulus)
		require.ErrorIs(t, err, ntt.ErrRange)
		x32 := make([]uint32, 8)
		require.ErrorIs(t, second(ntt.Convolve(x, x[:1], x[:1], modulus)), ntt.ErrRange)
		require.ErrorIs(t, second(ntt.NewOperand(x, 4, modulus, ntt.ProductOptions{})), ntt.ErrRange)
		require.ErrorIs(t, second(ntt.Convolve32(x32, x32[:2], x32[:2], uint32(modulus))), ntt.ErrRange)
		require.ErrorIs(t, second(ntt.Convolve32Context(t.Context(), nil, x32, x32, uint32(modulus), ntt.ProductOptions{})), ntt.ErrRange)
		require.ErrorIs(t, second(ntt.NewOperand32(x32, 4, uint32(modulus), ntt.ProductOptions{})), ntt.ErrRange)
	}
	_, err := ntt.ConvolveCyclic(nil, x, x[:3], 7)
	require.ErrorIs(t, err, ntt.ErrLength)
	for _, opts := range []ntt.ProductOptions{{Kind: 4}, {Kind: -1}, {Threads: -1}} {
		_, err = ntt.ConvolveContext(t.Context(), nil, x, x, 7, opts)
		require.ErrorIs(t, err, ntt.ErrRange)
	}
	for _, n := range []int{-1, ntt.MaxLength - 2, math.MaxInt} {
		allocations := testing.AllocsPerRun(1, func() { _, err = ntt.NewOperand(x, n, 7, ntt.ProductOptions{}) })
		require.ErrorIs(t, err, ntt.ErrLength)
		require.Less(t, allocations, 16.0, "only the message")
	}
	operand, err := ntt.NewOperand(x, 4, 7, ntt.ProductOptions{Kind: ntt.Cyclic})
	require.NoError(t, err)
	_, err = operand.Convolve(nil, x[:3])
	require.ErrorIs(t, err, ntt.ErrLength)

	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err = ntt.ConvolveContext(ctx, nil, x, x, 7, ntt.ProductOptions{})
	require.ErrorIs(t, err, context.Canceled)
}

func TestExactProducts(t *testing.T) {
	kerneltest.Each(t, func(t *testing.T) {
		rapid.Check(t, func(t *rapid.T) {
			draw := func(name string) []int64 {
				top := int64(math.MaxInt64) >> rapid.IntRange(0, 63).Draw(t, "shift")
				return rapid.SliceOfN(rapid.OneOf(rapid.Int64Range(-top-1, top), rapid.Just(-top-1), rapid.Just(top)), 0, 80).Draw(t, name)
			}
			checkExact(t, draw("a"), draw("b"))
		})
		for _, c := range [][2][]int64{
			{{math.MinInt64}, {1}}, {{math.MinInt64}, {-1}}, {{math.MaxInt64, 1}, {1, 1}}, {{math.MaxInt64, -1}, {1, 1}}, {{0}, {0}},
			{slices.Repeat([]int64{math.MinInt64}, 70), slices.Repeat([]int64{math.MinInt64}, 70)},
		} {
			checkExact(t, c[0], c[1])
		}
	})
}

// The lengths take one term, one and many coefficients that wrap around, and windows from either side.
func TestExactProductsByEveryLayout(t *testing.T) {
	kerneltest.Each(t, func(t *testing.T) {
		for i, n := range [][2]int{{1, 1}, {65, 65}, {560, 570}, {8200, 3}, {9, 9000}} {
			shifted := func(seed, n int) []int64 {
				x := make([]int64, n)
				for k, v := range reference.Random(uint64(seed), n, math.MaxUint64) {
					x[k] = int64(v) >> (i % 2 * 40)
				}
				return x
			}
			checkExact(t, shifted(1, n[0]), shifted(2, n[1]))
		}
	})
}

func checkExact(t require.TestingT, a, b []int64) {
	var want []*big.Int
	for i, x := range a {
		for j, y := range b {
			if i+j == len(want) {
				want = append(want, new(big.Int))
			}
			want[i+j].Add(want[i+j], new(big.Int).Mul(big.NewInt(x), big.NewInt(y)))
		}
	}
	got, err := ntt.ConvolveInt64Big(a, b)
	require.NoError(t, err)
	require.True(t, slices.EqualFunc(want, got, func(x, y *big.Int) bool { return x.Cmp(y) == 0 }))

	dst := append(make([]int64, 0, len(a)+len(b)), a...)
	small, err := ntt.ConvolveInt64(dst, dst, b)
	if slices.ContainsFunc(want, func(x *big.Int) bool { return !x.IsInt64() }) {
		require.ErrorIs(t, err, ntt.ErrOverflow)
		require.True(t, slices.Equal(a, dst))
		return
	}
	require.NoError(t, err)
	require.True(t, slices.EqualFunc(want, small, func(x *big.Int, y int64) bool { return x.Int64() == y }))
}
