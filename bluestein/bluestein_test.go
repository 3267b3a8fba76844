package bluestein_test

import (
	"fmt"
	"log"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/bluestein"
	"github.com/kummer/kummer/internal/reference"
	"github.com/kummer/kummer/internal/transform/transformtest"
	"github.com/kummer/kummer/ntt"
)

func newPlan(n int, q uint64, opts ntt.Options) (transformtest.Plan, error) {
	return bluestein.NewPlan(n, q, opts)
}

func TestLengths(t *testing.T) {
	transformtest.Lengths(t, newPlan, 1, 2, 3, 4, 5, 6, 13, 31, 32, 33, 64, 65, 100, 127, 128, 1023, 1026, 4099, 40002, 70001)
}

func TestConventions(t *testing.T) {
	transformtest.Conventions(t, newPlan, 75)
	transformtest.Conventions(t, newPlan, 6)
}

func TestBatches(t *testing.T) {
	transformtest.Batches(t, newPlan, []transformtest.Shape{{N: 1, Batch: 3}, {N: 13, Batch: 1}, {N: 16, Batch: 9}, {N: 150, Batch: 120}}...)
}

func TestOperands(t *testing.T) {
	for i, n := range []int{1, 2, 13, 14, 15, 1500} {
		q := transformtest.Primes(t, 2*n)[1]
		plan, err := bluestein.NewPlan(n, q, ntt.Options{Negacyclic: i%4 == 0})
		require.NoError(t, err)
		src := reference.Random(1, n, q)
		u, v, err := plan.Operands(src)
		require.NoError(t, err)
		w := reference.Wrap(reference.Product(u, v, q), n, n%2 == 0, q)
		for l := range n {
			want := reference.Eval(src, transformtest.Point(plan, l), q)
			require.Equal(t, reference.Mul(want, v[l], q), w[l], "value %d of %d", l, n)
		}
		_, _, err = plan.Operands(src[1:])
		require.ErrorIs(t, err, ntt.ErrLength)
	}
}

func Example() {
	plan, err := bluestein.NewPlan(5, 11, ntt.Options{Root: 3})
	if err != nil {
		log.Fatal(err)
	}
	// 1 + x at the powers of 3.
	fmt.Println(plan.Forward(nil, []uint64{1, 1, 0, 0, 0}))
	// Output: [2 4 10 6 5] <nil>
}

func TestNoAllocation(t *testing.T) {
	transformtest.PlansDoNotAllocate(t, newPlan, 1, 2, 17, 100, 4099)
}
