package bigint

import (
	"context"
	"math/big"
	"math/bits"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/kummer/kummer/internal/nat"
	"github.com/stretchr/testify/require"
)

// A function is one of the package, with Ints for its outputs and then for its inputs.
type function struct {
	name            string
	outputs, inputs int
	call            func(c Calculator, x []*big.Int) error
}

func second[T any](_ T, err error) error { return err }

var functions = []function{
	{"Mul", 1, 2, func(c Calculator, x []*big.Int) error { return second(c.Mul(x[0], x[1], x[2])) }},
	{"QuoRem", 2, 2, func(c Calculator, x []*big.Int) error {
		_, _, err := c.QuoRem(x[0], x[1], x[2], x[3])
		return err
	}},
	{"Sqrt", 1, 1, func(c Calculator, x []*big.Int) error { return second(c.Sqrt(x[0], x[1])) }},
	{"Pow", 1, 1, func(c Calculator, x []*big.Int) error { return second(c.Pow(x[0], x[1], 3)) }},
	{"Text", 0, 1, func(c Calculator, x []*big.Int) error { return second(c.Text(x[0], 10)) }},
	{"SetString", 1, 1, func(c Calculator, x []*big.Int) error { return second(c.SetString(x[0], x[1].Text(16), 17)) }},
	{"GCD", 3, 2, func(c Calculator, x []*big.Int) error { return second(c.GCD(x[0], x[1], x[2], x[3], x[4])) }},
	{"Product", 1, 2, func(c Calculator, x []*big.Int) error { return second(c.Product(x[0], []*big.Int{x[1], x[2], x[1]})) }},
	{"CRT", 1, 0, func(c Calculator, x []*big.Int) error {
		return second(c.CRT(x[0], []uint64{1, 2, 3, 4, 5}, []uint64{7, 9, 11, 1 << 40, 13}))
	}},
	{"Convolve", 0, 2, func(c Calculator, x []*big.Int) error {
		return second(c.Convolve(slices.Repeat(x, 40), slices.Repeat(x, 40)))
	}},
}

// arguments returns outputs that hold 7, and inputs of which the first is positive and the longer.
func (f function) arguments(words int) (x []*big.Int) {
	t := trial{Rand: rand.New(rand.NewPCG(1, 2))}
	for range f.outputs {
		x = append(x, big.NewInt(7))
	}
	for i := range f.inputs {
		x = append(x, nat.Signed(t.natural(words-i*words/3, 0), i > 0))
	}
	return x
}

// Each output is an Int of its own or any input, and the inputs are the same Int or not.
func TestEveryAliasing(t *testing.T) {
	for _, l := range []limits{{limit, nat.Limit}, smallest} {
		useLimit(t, l)
		t := trial{T: t}
		for _, f := range functions[:8] {
			for _, words := range []int{1, 2, 6, 40, 4 * l.Newton} {
				for choice := range 2 << (2 * f.outputs) {
					want, got := f.arguments(words), f.arguments(words)
					if choice&1 != 0 {
						want[len(want)-1], got[len(got)-1] = want[f.outputs], got[f.outputs]
					}
					for i := range f.outputs {
						if k := choice >> (1 + 2*i) & 3; k < f.inputs && !slices.Contains(got[:i], got[f.outputs+k]) {
							got[i] = got[f.outputs+k]
						}
					}
					require.NoError(t, f.call(t.Calculator, want))
					err := f.call(t.Calculator, got)
					for i := range got {
						if i < f.outputs || !slices.Contains(got[:f.outputs], got[i]) {
							t.equal(want[i], got[i], err, "argument %d of %s on %d words, with choice %d", i, f.name, words, choice)
						}
					}
				}
			}
		}
	}
}

func TestBadInputIsNamedAndChangesNothing(t *testing.T) {
	z, r, zero, long := big.NewInt(7), big.NewInt(8), new(big.Int), twoTo(1<<24, 0)
	quoRem := func(q, r, x, y *big.Int) error {
		_, _, err := QuoRem(q, r, x, y)
		return err
	}
	for i, c := range []struct {
		err, want error
		phrase    string
	}{
		{quoRem(z, r, long, zero), ErrZeroDivisor, "zero"},
		{quoRem(z, z, long, one), ErrRange, "two results"},
		{quoRem(z, r, nil, one), ErrRange, "nil"},
		{second(Mul(z, one, nil)), ErrRange, "nil"},
		{second(Sqrt(z, big.NewInt(-1))), ErrNegative, "square root"},
		{second(Sqrt(z, nil)), ErrRange, "nil"},
		{second(Pow(z, big.NewInt(3), 1<<60)), ErrLength, "1.82733735108e+18 bits"},
		{second(Pow(z, big.NewInt(2), uint64(MaxBits))), ErrLength, "the power"},
		{second(Pow(z, long, 1<<40)), ErrLength, "the power"},
		{second(Text(long, 1)), ErrRange, "base 1"},
		{second(Text(long, 63)), ErrRange, "base 63"},
		{second(Text(nil, 10)), ErrRange, "nil"},
		{second(SetString(z, "1", 63)), ErrRange, "base 63"},
		{second(SetString(z, "1", -2)), ErrRange, "base -2"},
		{second(SetString(z, "-", 10)), ErrSyntax, "no digits"},
		{second(SetString(z, strings.Repeat("1", 1e5)+"é", 10)), ErrSyntax, "'é' at byte 100000"},
		{second(GCD(z, r, r, long, long)), ErrRange, "two results"},
		{second(GCD(z, nil, z, long, long)), ErrRange, "two results"},
		{second(GCD(z, r, nil, one, nil)), ErrRange, "nil"},
		{second(Product(z, []*big.Int{zero, nil})), ErrRange, "nil"},
		{second(Product(z, slices.Repeat([]*big.Int{long}, 1<<11))), ErrLength, "the product"},
		{second(CRT(z, []uint64{1}, nil)), ErrLength, "1 residues for 0"},
		{second(CRT(z, []uint64{1, 1}, []uint64{3, 0})), ErrRange, "modulus 1 is 0"},
		{second(CRT(z, []uint64{1, 1, 1}, []uint64{6, 5, 9})), ErrNotInvertible, "3 divides both"},
		{second(Convolve([]*big.Int{one}, []*big.Int{nil})), ErrRange, "nil"},
		{second(Convolve(slices.Repeat([]*big.Int{long}, 1<<11), []*big.Int{one})), ErrLength, "the product"},
	} {
		require.ErrorIs(t, c.err, c.want, "case %d", i)
		require.ErrorContains(t, c.err, c.phrase, "case %d", i)
	}
	require.Equal(t, "7 8", z.String()+" "+r.String())
	for _, f := range functions {
		require.ErrorIs(t, f.call(With(t.Context(), Options{Threads: -1}), f.arguments(1)), ErrRange, f.name)
	}
}

// The words of these numbers are zero pages that nothing touches.
func TestTheLimitOfSizeIsExact(t *testing.T) {
	if bits.UintSize == 64 {
		t.Skip("takes gigabytes, unless words have 32 bits")
	}
	ofBits := func(n int64) *big.Int {
		words := make([]big.Word, nat.WordsFor(n))
		words[len(words)-1] = 1 << ((n - 1) % bits.UintSize)
		return new(big.Int).SetBits(words)
	}
	for _, x := range []*big.Int{ofBits(MaxBits + 1), ofBits(1<<31 + 1)} {
		for _, f := range functions {
			if f.inputs > 0 && f.name != "SetString" {
				arguments := f.arguments(1)
				arguments[f.outputs] = x
				require.ErrorIs(t, f.call(Calculator{}, arguments), ErrLength, f.name)
			}
		}
	}
	longest := ofBits(MaxBits)
	got, err := Pow(nil, longest, 1)
	trial{T: t}.equal(longest, got, err)
	q, _, err := QuoRem(nil, nil, longest, ofBits(MaxBits-5000))
	trial{T: t}.equal(twoTo(5000, 0), q, err)
}

// Each of these takes math/big one long call.
func TestLinearWorkCanBeCancelled(t *testing.T) {
	x := twoTo(1<<24, -1)
	for i, call := range []func(c Calculator) error{
		func(c Calculator) error { return second(c.Text(x, 2)) },
		func(c Calculator) error { return second(c.GCD(nil, nil, nil, x, twoTo(3000, 1))) },
		func(c Calculator) error {
			_, _, err := c.QuoRem(nil, nil, x, big.NewInt(7))
			return err
		},
	} {
		ctx := newCountdown(t, 2+8*int64(min(i, 1)))
		require.ErrorIs(t, call(With(ctx, Options{})), context.Canceled, "call %d", i)
	}
}

// A countdown is a context that is cancelled when it has been asked for its error a number of times.
type countdown struct {
	context.Context
	cancel context.CancelFunc
	left   atomic.Int64
}

func newCountdown(t *testing.T, asked int64) *countdown {
	c := &countdown{}
	c.Context, c.cancel = context.WithCancel(t.Context())
	c.left.Store(asked)
	return c
}

func (c *countdown) Err() error {
	if c.left.Add(-1) < 0 {
		c.cancel()
	}
	return c.Context.Err()
}

func TestACancelledCallChangesNothing(t *testing.T) {
	l := smallest
	l.AlwaysTransforms = true
	useLimit(t, l)
	for _, f := range functions {
		want := f.arguments(40)
		require.NoError(t, f.call(Calculator{}, want))
		for asked := int64(0); ; asked += 1 + asked/2 {
			got := f.arguments(40)
			err := f.call(With(newCountdown(t, asked), Options{Threads: 2}), got)
			expected := want
			if err != nil {
				require.ErrorIs(t, err, context.Canceled)
				expected = f.arguments(40)
			}
			for i := range got {
				trial{T: t}.equal(expected[i], got[i], nil, "%s, cancelled at check %d", f.name, asked)
			}
			if err == nil {
				require.NotZero(t, asked, f.name)
				break
			}
		}
	}
}

// These sizes share single products between threads. Identities stand in for math/big, which would take minutes.
func TestLongNumbersOnThreads(t *testing.T) {
	if testing.Short() {
		t.Skip("takes seconds")
	}
	c := trial{t, rand.New(rand.NewPCG(1, 2)), With(t.Context(), Options{Threads: 3}), nil}
	must := func(z *big.Int, err error) *big.Int {
		require.NoError(t, err)
		return z
	}
	x, y := c.natural(150000*nat.WordsPer64, 0), c.natural(150000*nat.WordsPer64, 1)
	product := must(Mul(nil, x, y))
	var wg sync.WaitGroup
	wg.Go(func() { _, _, _ = QuoRem(nil, nil, product, y) }) // the inputs are only read
	q, r, err := c.QuoRem(nil, nil, sub(product, one), y)
	wg.Wait()
	c.equal(sub(x, one), q, err)
	c.equal(sub(y, one), r, err)
	c.equal(sub(x, one), must(c.Sqrt(nil, sub(must(Mul(nil, x, x)), one))), nil)

	const digits = 5_000_000
	ninths := must(c.Pow(nil, big.NewInt(10), digits))
	text, err := c.Text(ninths.Quo(ninths, big.NewInt(9)), 10)
	require.NoError(t, err)
	require.True(t, text == strings.Repeat("1", digits))
	c.equal(ninths, must(c.SetString(nil, text, 10)), nil)

	var s, u big.Int
	g := must(c.GCD(nil, &s, &u, x, y))
	c.equal(g, add(must(Mul(nil, &s, x)), must(Mul(nil, &u, y))), nil)
	for _, multiple := range []*big.Int{x, y} {
		_, r, err = c.QuoRem(nil, nil, multiple, g)
		c.equal(new(big.Int), r, err)
	}
}
