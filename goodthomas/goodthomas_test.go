package goodthomas_test

import (
	"fmt"
	"log"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/goodthomas"
	"github.com/kummer/kummer/internal/kernel/kerneltest"
	"github.com/kummer/kummer/internal/reference"
	"github.com/kummer/kummer/internal/transform/transformtest"
	"github.com/kummer/kummer/ntt"
)

func newPlan(n int, q uint64, opts ntt.Options) (transformtest.Plan, error) {
	return goodthomas.NewPlan(n, q, opts)
}

func TestEveryLength(t *testing.T) {
	var lengths []int
	for n := 1; n <= 140; n++ {
		lengths = append(lengths, n)
	}
	transformtest.Lengths(t, newPlan, lengths...)
}

func TestEveryMethod(t *testing.T) {
	transformtest.Lengths(t, newPlan, 61*59, 3<<10, 67<<10, 45<<11, 67*67, 2*67*71, 6*1009, 30030, 2*40009)
}

func TestNoAllocation(t *testing.T) {
	transformtest.PlansDoNotAllocate(t, newPlan, 1, 6, 17, 64, 67, 6*67, 11*13, 1000, 11<<10, 67*71, 2*1009)
}

func TestConventions(t *testing.T) { transformtest.Conventions(t, newPlan, 6*67) }

func TestBatches(t *testing.T) {
	transformtest.Batches(t, newPlan, []transformtest.Shape{{N: 1, Batch: 3}, {N: 16, Batch: 3}, {N: 11, Batch: 9}, {N: 2 * 67, Batch: 1}, {N: 6 * 67, Batch: 50}}...)
}

func TestMap(t *testing.T) {
	for _, size := range [][2]int{{1, 1}, {1, 7}, {8, 1}, {10, 13}, {9, 4}} {
		m, err := goodthomas.NewMap(size[0], size[1])
		require.NoError(t, err)
		inputs := map[int]bool{}
		for row := range m.Rows() {
			for column := range m.Columns() {
				i, j := m.Input(row, column), m.Output(row, column)
				inputs[i] = true
				require.Equal(t, (row*size[1]+column*size[0])%(size[0]*size[1]), i)
				require.Equal(t, [2]int{row, column}, [2]int{j % size[0], j % size[1]})
				require.Equal(t, j, m.Output(row-5*size[0], column+size[1]))
			}
		}
		require.Len(t, inputs, size[0]*size[1])
	}
	m, err := goodthomas.NewMap(2, math.MaxInt/2)
	require.NoError(t, err)
	require.Equal(t, math.MaxInt-2, m.Output(-1, -1))
	for _, size := range [][2]int{{0, 1}, {3, -1}, {6, 4}, {math.MaxInt, 2}} {
		_, err := goodthomas.NewMap(size[0], size[1])
		require.ErrorIs(t, err, ntt.ErrLength)
	}
}

// alongEachAxis is the definition, one line at a time.
func alongEachAxis(src []uint64, shape []int, roots []uint64, q uint64) []uint64 {
	x, inner := slices.Clone(src), len(src)
	for axis, n := range shape {
		inner /= n
		for start := range x {
			if start/inner%n != 0 {
				continue
			}
			line := make([]uint64, n)
			for i := range line {
				line[i] = x[start+i*inner]
			}
			for i, v := range reference.DFT(line, roots[axis], q) {
				x[start+i*inner] = v
			}
		}
	}
	return x
}

func TestMultiPlan(t *testing.T) {
	shapes := [][]int{
		{}, {1}, {1, 1}, {4}, {2, 2}, {1, 6, 1}, {64, 64}, {3, 4, 5}, {67, 6}, {6, 67}, {2, 134, 3}, {320, 3}, {2, 2, 2, 2, 2},
		{3, 640}, {16, 16}, {2, 64, 2}, {7, 5, 3, 7}, {40, 67}, {11, 32}, {32, 11, 2}, {2, 320}, {512}, slices.Repeat([]int{2}, 11),
	}
	kerneltest.Each(t, func(t *testing.T) {
		primes := transformtest.Primes(t, 512*3*5*7*11)
		rough := transformtest.Primes(t, 64*15*67)
		for i := range 3 * len(shapes) {
			shape, q := shapes[i/3], primes[i*7%len(primes)]
			if slices.Contains(shape, 67) || slices.Contains(shape, 134) {
				q = rough[i*7%len(rough)]
			}
			plan, err := goodthomas.NewMultiPlan(shape, q, goodthomas.MultiOptions{Threads: i % 3})
			require.NoError(t, err)
			require.Equal(t, shape, plan.Shape())
			src := reference.Random(1, plan.Len(), math.MaxUint64)
			got, err := plan.Forward(nil, src)
			require.NoError(t, err)
			require.Equal(t, alongEachAxis(reference.Wrap(src, len(src), false, q), shape, plan.Roots(), q), got, "%v", shape)
			got, err = plan.Inverse(got, got)
			require.NoError(t, err)
			require.Equal(t, reference.Wrap(src, len(src), false, q), got, "%v", shape)
			transformtest.Aliasing(t, src, plan.Forward)
			if i%3 < 2 {
				transformtest.NoAllocation(t, func() error {
					_, err := plan.Inverse(got, src)
					return err
				}, "%v", shape)
			}
		}
	})
}

// A large array modulo a small prime goes through the 32-bit kernels.
func TestMultiPlanOnASmallPrime(t *testing.T) {
	const q = 998244353
	shape := []int{2, 7, 32, 8, 2}
	src := reference.Random(1, 2*7*32*8*2, math.MaxUint64)
	kerneltest.Each(t, func(t *testing.T) {
		plan, err := goodthomas.NewMultiPlan(shape, q, goodthomas.MultiOptions{})
		require.NoError(t, err)
		got, err := plan.Forward(nil, src)
		require.NoError(t, err)
		require.Equal(t, alongEachAxis(src, shape, plan.Roots(), q), got)
	})
}

func TestMultiPlanRefusals(t *testing.T) {
	const q = 998244353
	for _, c := range []struct {
		shape []int
		roots []uint64
		want  error
	}{
		{nil, []uint64{1}, ntt.ErrLength},
		{[]int{4, 0}, nil, ntt.ErrLength},
		{[]int{4, 4}, []uint64{0}, ntt.ErrLength},
		{[]int{1 << 16, 1 << 16, 1 << 16, 1 << 16}, nil, ntt.ErrLength},
		{[]int{4, 3}, nil, ntt.ErrRoot},
		{[]int{2, 4}, []uint64{0, 3}, ntt.ErrRoot},
	} {
		_, err := goodthomas.NewMultiPlan(c.shape, q, goodthomas.MultiOptions{Roots: c.roots})
		require.ErrorIs(t, err, c.want, "%v", c.shape)
	}
}

func Example() {
	// Any length that divides 2310 will do.
	plan, err := goodthomas.NewPlan(6, 2311, ntt.Options{})
	if err != nil {
		log.Fatal(err)
	}
	values, err := plan.Forward(nil, []uint64{1, 1, 1, 1, 1, 1})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(values)
	fmt.Println(plan.Inverse(values, values))
	// Output:
	// [6 0 0 0 0 0]
	// [1 1 1 1 1 1] <nil>
}

func ExampleMultiPlan() {
	plan, err := goodthomas.NewMultiPlan([]int{2, 3}, 7, goodthomas.MultiOptions{Roots: []uint64{6, 2}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(plan.Forward(nil, []uint64{
		0, 0, 0,
		0, 1, 0,
	}))
	// Output: [1 2 4 6 5 3] <nil>
}

func ExampleMap() {
	m, err := goodthomas.NewMap(2, 3)
	if err != nil {
		log.Fatal(err)
	}
	for row := range m.Rows() {
		fmt.Println(m.Input(row, 0), m.Input(row, 1), m.Input(row, 2), "|", m.Output(row, 0), m.Output(row, 1), m.Output(row, 2))
	}
	// Output:
	// 0 2 4 | 0 4 2
	// 3 5 1 | 3 1 5
}
