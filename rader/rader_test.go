package rader_test

import (
	"fmt"
	"log"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/internal/reference"
	"github.com/kummer/kummer/internal/transform/transformtest"
	"github.com/kummer/kummer/internal/word"
	"github.com/kummer/kummer/modarith"
	"github.com/kummer/kummer/ntt"
	"github.com/kummer/kummer/rader"
)

func newPlan(n int, q uint64, opts ntt.Options) (transformtest.Plan, error) {
	return rader.NewPlan(n, q, opts)
}

func TestEveryOddLength(t *testing.T) {
	var lengths []int
	for n := 1; n < 140; n += 2 {
		lengths = append(lengths, n)
	}
	transformtest.Lengths(t, newPlan, lengths...)
}

func TestShapes(t *testing.T) {
	transformtest.Lengths(t, newPlan, 257, 1009, 131111, 11*1009, 53*79, 47*139, 11*13*17, 11*13*17*19, 3*5*7*11*13, 3*5*7*11*101, 9*25*49, 243*7, 121*23, 1331*13)
}

// TestAgainstQuadraticDFT compares every value, for one to five factors, squares and cubes.
func TestAgainstQuadraticDFT(t *testing.T) {
	for _, n := range []int{1201, 23 * 67, 7 * 13 * 19, 3 * 5 * 7 * 11, 3 * 5 * 7 * 11 * 13, 9 * 121, 27 * 49, 125 * 11, 1331} {
		if testing.Short() && n > 1500 {
			continue
		}
		q := transformtest.Primes(t, n)[3]
		plan, err := rader.NewPlan(n, q, ntt.Options{})
		require.NoError(t, err)
		src := reference.Random(1, n, q)
		got, err := plan.Forward(nil, src)
		require.NoError(t, err)
		require.Equal(t, reference.DFT(src, plan.Root(), q), got, "n = %d", n)
	}
}

func TestBatches(t *testing.T) {
	transformtest.Batches(t, newPlan, []transformtest.Shape{{N: 1, Batch: 3}, {N: 13, Batch: 1}, {N: 15, Batch: 9}, {N: 7 * 31, Batch: 80}}...)
}

func TestConventions(t *testing.T) {
	transformtest.Conventions(t, newPlan, 7*31)
	for _, n := range []int{2, 4, 1543 * 9767} { // both primes are 1 modulo 257
		_, err := rader.NewPlan(n, transformtest.Primes(t, n)[1], ntt.Options{})
		require.ErrorIs(t, err, ntt.ErrLength)
	}
}

func TestOperands(t *testing.T) {
	const n, z = 101, 2
	q := transformtest.Primes(t, n)[1]
	plan, err := rader.NewPlan(n, q, ntt.Options{})
	require.NoError(t, err)
	src := reference.Random(1, n, q)
	u, v, err := plan.Operands(src)
	require.NoError(t, err)
	want := reference.DFT(src, plan.Root(), q)
	for s, w := range reference.Wrap(reference.Product(u, v, q), n-1, false, q) {
		require.Equal(t, want[reference.Pow(z, uint64(s), n)], reference.Add(src[0], w, q))
	}
}

func TestDecompose(t *testing.T) {
	for n := 1; n < 30000; n += 2 {
		d, err := rader.Decompose(n)
		require.NoError(t, err)
		product, exponent := uint64(1), uint64(1)
		for _, f := range d {
			units := f.Value() / f.Prime * (f.Prime - 1)
			if uint64(f.D*f.E) != units || word.GCD(uint64(f.D), uint64(f.E)) != 1 {
				t.Fatalf("n = %d: %+v", n, f)
			}
			product, exponent = product*f.Value(), exponent/word.GCD(exponent, units)*units
		}
		require.Equal(t, [2]uint64{uint64(n), exponent}, [2]uint64{product, uint64(d.Long())})
	}
	d, err := rader.Decompose(10459 * 19249)
	require.NoError(t, err)
	require.Equal(t, rader.Decomposition{
		{PrimePower: modarith.PrimePower{Prime: 10459, Exp: 1}, D: 9 * 7 * 83, E: 2},
		{PrimePower: modarith.PrimePower{Prime: 19249, Exp: 1}, D: 16 * 401, E: 3},
	}, d)
	for _, n := range []int{0, -3, 10} {
		_, err := rader.Decompose(n)
		require.ErrorIs(t, err, ntt.ErrLength)
	}
}

func Example() {
	plan, err := rader.NewPlan(5, 11, ntt.Options{Root: 3})
	if err != nil {
		log.Fatal(err)
	}
	src := []uint64{1, 2, 3, 4, 5}
	fmt.Println(plan.Forward(nil, src))
	fmt.Println(plan.Operands(src))
	// Output:
	// [4 8 2 4 9] <nil>
	// [2 4 5 3] [3 9 4 5] <nil>
}

func ExampleDecompose() {
	d, err := rader.Decompose(7 * 13)
	if err != nil {
		log.Fatal(err)
	}
	for _, f := range d {
		fmt.Printf("units modulo %d: %d × %d\n", f.Value(), f.D, f.E)
	}
	fmt.Println("long axis:", d.Long())
	// Output:
	// units modulo 7: 3 × 2
	// units modulo 13: 4 × 3
	// long axis: 12
}

func TestNoAllocation(t *testing.T) {
	transformtest.PlansDoNotAllocate(t, newPlan, 1, 3, 17, 257, 1009, 11*13*17, 9*25, 53*79)
}
