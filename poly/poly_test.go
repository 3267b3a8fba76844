package poly

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/kernel/kerneltest"
	"github.com/kummer/kummer/internal/reference"
	"github.com/kummer/kummer/internal/transform/transformtest"
)

// primes has each kind of word, kernel and product: with and without roots of unity, and tiny.
var primes = []uint64{2, 3, 257, 998244353, 1000000007, 1<<32 - 5, 1<<32 + 15, 63<<44 + 1, 1<<62 - 57, 1<<64 - 1<<32 + 1, 1<<64 - 59}

// These are sizes at which internal/poly changes its course.
const leafPoints, tileLeaves, sparseRun = 16, 128, 2048

var trimZeros = reference.Trim

func newRing(t *testing.T, q uint64) *Ring {
	r, err := NewRing(q)
	require.NoError(t, err)
	return r
}

// eachRing runs a test modulo each prime on each back end.
func eachRing(t *testing.T, test func(t *testing.T, r *Ring, q uint64)) {
	kerneltest.Each(t, func(t *testing.T) {
		for i, q := range primes {
			if !testing.Short() || i%4 == 0 || q == 998244353 {
				t.Run(fmt.Sprint(q), func(t *testing.T) { test(t, newRing(t, q), q) })
			}
		}
	})
}

// around returns each size with its neighbours.
func around(sizes ...int) (all []int) {
	for _, n := range sizes {
		all = append(all, n-1, n, n+1)
	}
	return all
}

// operand returns random residues, or for every third seed q−1 throughout.
func operand(seed, n int, q uint64) []uint64 {
	if seed%3 == 0 {
		return slices.Repeat([]uint64{q - 1}, n)
	}
	return reference.Random(uint64(seed), n, q)
}

func startingWith(c uint64, a []uint64) []uint64 { return append([]uint64{c}, a[1:]...) }

func padded(a []uint64, n int) []uint64 { return append(slices.Clone(a), make([]uint64, n)...)[:n] }

// theta returns x·a′.
func theta(a []uint64, q uint64) []uint64 {
	result := make([]uint64, len(a))
	for i, v := range a {
		result[i] = reference.Mul(uint64(i), v, q)
	}
	return result
}

// requireProduct checks terms of a·b from their definition: all of a short product, and of a long one
// the last few, and some others. An error in a term of a or b spreads to all later ones.
func requireProduct(t *testing.T, want, a, b []uint64, q uint64) {
	t.Helper()
	for k := 0; k < len(want); k++ {
		if k > 40 && k < len(want)-4 {
			k += min(len(want)/12, len(want)-4-k)
		}
		sum := uint64(0)
		for i := max(k-len(b)+1, 0); i <= min(k, len(a)-1); i++ {
			sum = reference.Add(sum, reference.Mul(a[i], b[k-i], q), q)
		}
		if sum != want[k] {
			t.Fatalf("term %d of %d, for operands of %d and %d, is %d and not %d", k, len(want), len(a), len(b), sum, want[k])
		}
	}
}

func testSeries(t *testing.T, r *Ring, a []uint64, n int) {
	q := r.mod.Q
	a = startingWith(max(a[0], 1), a)
	inverse, err := r.Inverse(nil, a, n)
	require.NoError(t, err)
	require.Len(t, inverse, n)
	require.Less(t, slices.Max(inverse), q)
	requireProduct(t, padded([]uint64{1}, n), a, inverse, q)

	n = int(min(uint64(n), q))
	a = startingWith(1, a)
	log, err := r.Log(nil, a, n)
	require.NoError(t, err)
	require.Zero(t, log[0])
	requireProduct(t, theta(padded(a, n), q), a, theta(log, q), q)
	back, err := r.Exp(nil, log, n)
	require.NoError(t, err)
	require.Equal(t, padded(a, n), back)

	a = startingWith(0, a)
	exp, err := r.Exp(nil, a, n)
	require.NoError(t, err)
	require.Equal(t, uint64(1), exp[0])
	requireProduct(t, theta(exp, q), exp, theta(a, q), q)
}

func TestSeriesMeetTheirDefinitions(t *testing.T) {
	eachRing(t, func(t *testing.T, r *Ring, q uint64) {
		for i, n := range around(2, 5, cost.RecurrenceTerms, cost.RecurrenceTerms+cost.LeftoverTerms+1, 32, 48, 128, 256+cost.LeftoverTerms, 384, 1024) {
			testSeries(t, r, operand(i, n+i%2, q), n)
		}
		for i, terms := range around(2, cost.RecurrenceTerms, cost.LeastBlockTerms+1, 150, 300) {
			testSeries(t, r, operand(i, terms, q), 600)
		}
	})
}

func testDivMod(t *testing.T, r *Ring, quotient, b, remainder []uint64) {
	q := r.mod.Q
	b[len(b)-1] = max(b[len(b)-1], 1)
	a := padded(reference.Product(quotient, b, q), len(quotient)+len(b))
	for i, v := range remainder {
		a[i] = reference.Add(a[i], v, q)
	}
	quo, rem, err := r.DivMod(nil, nil, a, append(b, 0, q))
	require.NoError(t, err)
	require.True(t, slices.Equal(trimZeros(quotient), quo), "%d terms times %d", len(quotient), len(b))
	require.True(t, slices.Equal(trimZeros(remainder), rem), "%d terms times %d", len(quotient), len(b))
}

func TestDivModUndoesAProduct(t *testing.T) {
	eachRing(t, func(t *testing.T, r *Ring, q uint64) {
		for i, n := range []int{0, 1, 2, 16, 17, 33, 128, 129, 300} {
			for j, terms := range []int{1, 2, 16, 17, 18, 64, 65, 66, 200, 257} {
				testDivMod(t, r, operand(i+j, n, q), operand(i+1, terms, q), operand(j, (terms-1)>>(j%2*i), q))
			}
		}
	})
}

func TestDivModByFewTerms(t *testing.T) {
	const near = cost.NearTermGap
	eachRing(t, func(t *testing.T, r *Ring, q uint64) {
		for i, gaps := range [][]int{
			{}, {1}, {near - 1}, {near}, {1, 2, near + 1, 40}, {100, 101, 300}, {sparseRun + 1}, {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12},
		} {
			// The constant term may be 0, and a 0 may be written as q.
			b := make([]uint64, slices.Max(append(gaps, 0))+1+i%2*3)
			b[len(b)/2] = q
			for k, gap := range append(gaps, 0) {
				b[len(b)-1-gap] = 1 + operand(i+k, 1, q-1)[0]
			}
			if i%3 == 1 {
				b[len(b)-1] = 1
			}
			for _, n := range []int{0, 1, near + 1, 350, 2*sparseRun + 7} {
				if n*len(b) < 1<<21 || q == 998244353 {
					testDivMod(t, r, operand(i+n, n, q), b, operand(n, len(b)-1, q))
				}
			}
		}
		// Modulo x⁹ − x, x¹⁰⁰ is x⁴.
		_, rest, err := r.DivMod(nil, nil, append(make([]uint64, 100), 1), []uint64{0, q - 1, 0, 0, 0, 0, 0, 0, 0, 1})
		require.NoError(t, err)
		require.Equal(t, []uint64{0, 0, 0, 0, 1}, rest)
	})
}

func testEvaluate(t *testing.T, r *Ring, a, points []uint64) {
	values, err := r.Evaluate(nil, a, points)
	require.NoError(t, err)
	require.Len(t, values, len(points))
	for i := len(points) - 1; i >= 0; i -= 1 + len(points)/50 {
		if want := reference.Eval(a, points[i], r.mod.Q); values[i] != want {
			t.Fatalf("%d terms at point %d of %d: %d and not %d", len(a), i, len(points), values[i], want)
		}
	}
}

func TestEvaluateAgreesWithHorner(t *testing.T) {
	eachRing(t, func(t *testing.T, r *Ring, q uint64) {
		for i, n := range append(around(1, cost.HornerTerms), 256, 600) {
			for j, points := range append(around(1, leafPoints), 33, 129, 256, 530, 1025) {
				testEvaluate(t, r, operand(i+j, n, q), operand(j+1, points, q))
			}
		}
	})
}

// distinct returns n ≤ q different points: 1, then 0, then others.
func distinct(n int, q uint64) []uint64 {
	points := make([]uint64, n)
	for i := range points {
		points[i] = reference.Sub(1, uint64(i), q)
	}
	return points
}

func testInterpolate(t *testing.T, r *Ring, seed, n int) {
	q := r.mod.Q
	n = int(min(uint64(n), q))
	points, values := distinct(n, q), operand(seed, n, q)
	a, err := r.Interpolate(nil, points, values)
	require.NoError(t, err)
	require.Len(t, a, n)
	back, err := r.Evaluate(nil, a, points)
	require.NoError(t, err)
	require.Equal(t, values, back)
	testEvaluate(t, r, a, points)
}

func TestInterpolateMeetsItsPoints(t *testing.T) {
	eachRing(t, func(t *testing.T, r *Ring, _ uint64) {
		for i, n := range around(2, leafPoints, 2*leafPoints, 80, 256, leafPoints*tileLeaves) {
			testInterpolate(t, r, i, n)
		}
	})
}

// These reach windows, strips, and runs of several calls of a kernel.
func TestRandomLongOperands(t *testing.T) {
	rng, rounds, longest := rand.New(rand.NewPCG(1, 2)), 2*len(primes), 17.0
	if testing.Short() {
		rounds, longest = 4, 13
	}
	length := func() int { return int(math.Exp2(rng.Float64() * longest)) }
	for i := range rounds {
		q := primes[(3+i)%len(primes)]
		r, n := newRing(t, q), int(math.Exp2(longest-3*rng.Float64()))
		testSeries(t, r, operand(i, max(n*(i%2), length()), q), n)
		testEvaluate(t, r, operand(i, length(), q), operand(1, length(), q))
		testInterpolate(t, r, i, n/3)

		a, b := operand(1, n, q), append(operand(i, length(), q), 1)
		quo, rem, err := r.DivMod(nil, nil, a, b)
		require.NoError(t, err)
		require.Less(t, len(rem), len(b))
		for k, v := range rem {
			a[k] = reference.Sub(a[k], v, q)
		}
		requireProduct(t, a, quo, b, q)
	}
}

func noSlice() []uint64 { return nil }

func must[T any](value T, err error) func(t *testing.T) T {
	return func(t *testing.T) T {
		t.Helper()
		require.NoError(t, err)
		return value
	}
}

// calls has each method as a function of two inputs of the same length, which suit them all but for the constant term.
// spare gives the outputs that are dropped.
func calls(t *testing.T, r *Ring, spare func() []uint64) map[string]func(dst, a, b []uint64) ([]uint64, error) {
	divisor, exponent := must(r.NewDivisor(append(operand(1, 150, r.mod.Q), 1)))(t), big.NewInt(1<<40+12345)
	return map[string]func(dst, a, b []uint64) ([]uint64, error){
		"Inverse":           func(dst, a, _ []uint64) ([]uint64, error) { return r.Inverse(dst, a, len(a)) },
		"Log":               func(dst, a, _ []uint64) ([]uint64, error) { return r.Log(dst, a, len(a)) },
		"Exp":               func(dst, _, b []uint64) ([]uint64, error) { return r.Exp(dst, b, len(b)) },
		"Evaluate":          r.Evaluate,
		"Interpolate":       r.Interpolate,
		"Add":               r.Add,
		"Sub":               r.Sub,
		"Mul":               func(dst, a, b []uint64) ([]uint64, error) { return r.Mul(dst, a[:len(a)/2], b[:len(b)/2]) },
		"GCD":               r.GCD,
		"Pow":               func(dst, a, _ []uint64) ([]uint64, error) { return r.Pow(dst, a, 1<<40+5, len(a)) },
		"Sqrt":              func(dst, a, _ []uint64) ([]uint64, error) { return r.Sqrt(dst, a, len(a)) },
		"Roots":             func(dst, _, b []uint64) ([]uint64, error) { return r.Roots(dst, b[:len(b)/4]) },
		"MinimalPolynomial": func(dst, _, b []uint64) ([]uint64, error) { return r.MinimalPolynomial(dst, b) },
		"Divisor.Reduce":    func(dst, a, _ []uint64) ([]uint64, error) { return divisor.Reduce(dst, a) },
		"Divisor.Mul":       divisor.Mul,
		"Divisor.Pow":       func(dst, a, _ []uint64) ([]uint64, error) { return divisor.Pow(dst, a, exponent) },
		"cofactor": func(dst, a, b []uint64) ([]uint64, error) {
			_, s, _, err := r.ExtendedGCD(spare(), dst, spare(), a, b)
			return s, err
		},
		"quotient": func(dst, a, b []uint64) ([]uint64, error) {
			quo, _, err := r.DivMod(dst[:0:cap(dst)/2], dst[cap(dst)/2:cap(dst)], a, b[:len(b)/2+1])
			return quo, err
		},
		"remainder": func(dst, a, b []uint64) ([]uint64, error) {
			_, rem, err := r.DivMod(dst[cap(dst)/2:cap(dst)], dst[:0:cap(dst)/2], a, b[:len(b)/2+1])
			return rem, err
		},
	}
}

func TestOverlapUnreducedInputsAndSharing(t *testing.T) {
	const n = 400
	for _, q := range []uint64{998244353, 1<<62 - 57} {
		inputs := slices.Concat(distinct(n, q), startingWith(0, operand(2, n, q)), make([]uint64, n))
		var wg sync.WaitGroup
		for name, call := range calls(t, newRing(t, q), noSlice) {
			want, err := call(nil, inputs[:n], inputs[n:2*n])
			require.NoError(t, err)
			for _, at := range []int{0, 1, n - 7, n, 2 * n} {
				wg.Go(func() {
					x := slices.Clone(inputs)
					for i := range x {
						x[i] += q * uint64(i%4)
					}
					before := slices.Clone(x)
					got, err := call(x[at:at+3:at+n], x[:n], x[n:2*n])
					assert.NoError(t, err, name)
					assert.Equal(t, want, got, name)
					assert.Same(t, &x[at], &got[0], name)
					assert.Equal(t, before[:at], x[:at], name)
				})
			}
		}
		wg.Wait()
	}
}

func TestWarmCallsDoNotAllocate(t *testing.T) {
	const n = 3000
	for _, q := range []uint64{998244353, 1<<62 - 57} {
		a, b, dst := distinct(n, q), startingWith(0, operand(2, n, q)), make([]uint64, n)
		spares, turn := make([]uint64, 2*n), 0
		spare := func() []uint64 {
			turn++
			return spares[turn%2*n:][:n:n]
		}
		for name, call := range calls(t, newRing(t, q), spare) {
			transformtest.NoAllocation(t, func() error {
				_, err := call(dst, a, b)
				return err
			}, name)
		}
	}
}

func TestQuotientAndRemainderInOneSlice(t *testing.T) {
	a := []uint64{1, 2, 0, 1}
	quo, rem, err := newRing(t, 7).DivMod(a, a, a, []uint64{1, 0, 1})
	require.NoError(t, err)
	assert.Equal(t, [][]uint64{{0, 1}, {1, 1}}, [][]uint64{quo, rem})
}

func TestEmptyInputs(t *testing.T) {
	r := newRing(t, 7)
	result := func(x []uint64, err error) []uint64 {
		require.NoError(t, err)
		return x
	}
	assert.Empty(t, result(r.Inverse(nil, []uint64{3}, 0)))
	assert.Equal(t, []uint64{5, 0, 0}, result(r.Inverse(nil, []uint64{3}, 3)))
	assert.Equal(t, []uint64{0, 0, 0}, result(r.Log(nil, []uint64{8}, 3)))
	assert.Equal(t, []uint64{1, 0, 0}, result(r.Exp(nil, nil, 3)))
	assert.Equal(t, []uint64{0, 0}, result(r.Evaluate(nil, nil, []uint64{1, 2})))
	assert.Empty(t, result(r.Evaluate(nil, []uint64{1}, nil)))
	assert.Empty(t, result(r.Interpolate(nil, nil, nil)))
	quo, rem, err := r.DivMod(nil, nil, nil, []uint64{1, 1})
	assert.Empty(t, append(result(quo, err), rem...))
}

func TestErrorsNameTheirCauseAndKeepDst(t *testing.T) {
	for _, q := range []uint64{0, 1, 91, math.MaxUint64} {
		_, err := NewRing(q)
		assert.ErrorIs(t, err, ErrNotPrime)
	}
	r, dst := newRing(t, 7), slices.Repeat([]uint64{9}, 20)
	check := func(want error, text string) func([]uint64, error) {
		return func(x []uint64, err error) {
			t.Helper()
			assert.ErrorIs(t, err, want)
			assert.ErrorContains(t, err, text)
			assert.Nil(t, x)
			assert.Equal(t, slices.Repeat([]uint64{9}, 20), dst)
		}
	}
	check(ErrConstantTerm, "no inverse")(r.Inverse(dst, []uint64{14, 1}, 3))
	check(ErrConstantTerm, "no inverse")(r.Inverse(dst, nil, 3))
	check(ErrConstantTerm, "with 1, not 2")(r.Log(dst, []uint64{2}, 3))
	check(ErrConstantTerm, "with 0, not 1")(r.Exp(dst, []uint64{1}, 3))
	check(ErrCharacteristic, "8 terms modulo 7, where at most 7")(r.Log(dst, []uint64{1}, 8))
	check(ErrCharacteristic, "8 terms")(r.Exp(dst, nil, 8))
	check(ErrLength, "-1 terms")(r.Exp(dst, nil, -1))
	check(ErrLength, "terms")(r.Inverse(dst, []uint64{1}, MaxLength+1))
	check(ErrLength, "2 points and 1 values")(r.Interpolate(dst, []uint64{1, 2}, []uint64{1}))
	check(ErrZeroPolynomial, "every number")(r.Roots(dst, []uint64{0, 7}))
	check(ErrNoSquareRoot, "starts with 3")(r.Sqrt(dst, []uint64{0, 0, 10}, 1))
	check(ErrNoSquareRoot, "odd degree 3")(r.Sqrt(dst, []uint64{7, 0, 0, 1}, 1))
	check(ErrNoSquareRoot, "degree 5")(newRing(t, 2).Sqrt(dst, []uint64{1, 0, 1, 2, 0, 1}, 1))
	check(ErrLength, "-1 terms")(r.Pow(dst, nil, 2, -1))
	check(ErrLength, "-1 terms")(r.Sqrt(dst, nil, -1))
	divisor := must(r.NewDivisor([]uint64{1, 1}))(t)
	check(ErrRange, "negative")(divisor.Pow(dst, []uint64{1}, big.NewInt(-1)))
	check(ErrRange, "nil")(divisor.Pow(dst, []uint64{1}, nil))
	check(ErrRepeatedPoint, "points 1 and 3 are both 2")(r.Interpolate(dst, []uint64{1, 2, 3, 9}, []uint64{1, 1, 1, 1}))
	check(ErrRepeatedPoint, "points 0 and 7")(r.Interpolate(dst, []uint64{0, 1, 2, 3, 4, 5, 6, 7}, make([]uint64, 8)))
	for _, b := range [][]uint64{nil, {0, 7}} {
		quo, _, err := r.DivMod(dst, dst[10:], []uint64{1, 2}, b)
		check(ErrZeroDivisor, "every coefficient")(quo, err)
		_, err = r.NewDivisor(b)
		check(ErrZeroDivisor, "every coefficient")(nil, err)
	}
}

func TestQuotientAndRemainderInOneEmptySlice(t *testing.T) {
	room := make([]uint64, 0, 8)
	quotient, remainder, err := newRing(t, 17).DivMod(room, room, []uint64{1, 2, 3, 4}, []uint64{1, 0, 1})
	require.NoError(t, err)
	require.Equal(t, [][]uint64{{3, 4}, {15, 15}}, [][]uint64{quotient, remainder})
}
