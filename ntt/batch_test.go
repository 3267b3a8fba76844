package ntt_test

import (
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/kernel/kerneltest"
	"github.com/kummer/kummer/internal/reference"
	"github.com/kummer/kummer/internal/transform/transformtest"
	"github.com/kummer/kummer/internal/word"
	"github.com/kummer/kummer/ntt"
)

// shapesOf returns every length with every size of batch.
func shapesOf(lengths, batches []int) (shapes []transformtest.Shape) {
	for _, n := range lengths {
		for _, batch := range batches {
			shapes = append(shapes, transformtest.Shape{N: n, Batch: batch})
		}
	}
	return shapes
}

func TestBatches(t *testing.T) {
	transformtest.Batches(t, newPlan, append(shapesOf([]int{1, 2, 3, 4, 12, 64, 210}, []int{1, 2, 9}), transformtest.Shape{N: 1000, Batch: 40})...)
}

// The shapes reach rows that fill no vector, strips of very wide rows, and leaves beyond the twiddle table.
func TestBatchesOfPowersOfTwo(t *testing.T) {
	shapes := slices.Concat(
		shapesOf([]int{2, 4, 8, 32, 128}, []int{1, 2, 3, 8, 12, 16, 67}),
		shapesOf([]int{1 << 11}, []int{1, 2, 5, 24}), shapesOf([]int{2, 16}, []int{4099, 4112}))
	if !testing.Short() {
		shapes = slices.Concat(shapes, shapesOf([]int{1 << 15, 1 << 17}, []int{1, 3}), shapesOf([]int{4}, []int{20001}))
	}
	for largest, build := range map[uint64]func(int, uint64, ntt.Options) (twosPlan, error){math.MaxUint64: newTwosPlan, math.MaxUint32: newPlan32} {
		transformtest.EachBatch(t, largest, shapes, func(t *testing.T, n int, q uint64, opts ntt.Options) {
			plan, err := build(n, q, opts)
			require.NoError(t, err)
			src := reference.Random(1, n*opts.Batch, q)
			if opts.Threads == 1 {
				src[0], src[len(src)/2], src[len(src)-1] = q, q+1, largest
			}
			testOrders(t, plan, opts, src, transformtest.CheckBatch(t, plan, opts, src))
			testTruncatedBatch(t, plan, opts, src)
		})
	}
}

func testOrders(t *testing.T, plan twosPlan, opts ntt.Options, src, natural []uint64) {
	got, err := plan.ForwardBitReversed(nil, src)
	require.NoError(t, err)
	for k := range opts.Batch {
		reversed := transformtest.Member(got, opts, k)
		for j, want := range transformtest.Member(natural, opts, k) {
			if reversed[reference.Reverse(j, word.CeilLog2(plan.Len()))] != want {
				t.Fatalf("value %d of transform %d", j, k)
			}
		}
	}
	got, err = plan.InverseBitReversed(got, got)
	require.NoError(t, err)
	require.True(t, slices.Equal(reference.Wrap(src, len(src), false, plan.Modulus()), got))
}

// resized returns a batch with each transform cut, or padded with zeros, to n values.
func resized(x []uint64, opts ntt.Options, n int) []uint64 {
	out, old := make([]uint64, n*opts.Batch), len(x)/opts.Batch
	if opts.Interleaved {
		copy(out, x)
		return out
	}
	for k := range opts.Batch {
		copy(out[k*n:][:n], x[k*old:][:old])
	}
	return out
}

func testTruncatedBatch(t *testing.T, plan twosPlan, opts ntt.Options, whole []uint64) {
	n := plan.Len()
	for _, z := range []int{0, 1, n / 4, n/2 + n/8 + 1, n} {
		if z <= 1 && n > 128 {
			continue
		}
		src := resized(whole, opts, z)
		want, err := plan.ForwardBitReversed(nil, resized(src, opts, n))
		require.NoError(t, err)
		var got []uint64
		for _, count := range []int{n, n - z, z} {
			got, err = plan.ForwardTruncated(nil, src, count)
			require.NoError(t, err)
			require.True(t, slices.Equal(resized(want, opts, count), got), "%d values from %d", count, z)
		}
		got, err = plan.InverseTruncated(got, got)
		require.NoError(t, err)
		require.True(t, slices.Equal(reference.Wrap(src, len(src), false, plan.Modulus()), got), "inverse of %d", z)
	}
}

// Far beyond the twiddle table, where narrow rows are twisted and wide ones get tables, each column is compared with one transform.
func TestLongInterleavedBatches(t *testing.T) {
	const n, q = 1 << 17, 2013265921
	for i, batch := range []int{8, 17, 40} {
		if testing.Short() && i > 0 {
			break
		}
		opts := ntt.Options{Shift: uint64(31 * (1 - i%2)), Threads: 1 + i}
		one, err := newPlan32(n, q, opts)
		require.NoError(t, err)
		opts.Batch, opts.Interleaved = batch, true
		all, err := newPlan32(n, q, opts)
		require.NoError(t, err)
		src := reference.Random(1, n*batch, q)
		got, err := all.Forward(nil, src)
		require.NoError(t, err)
		for k := range batch {
			want, err := one.Forward(nil, transformtest.Member(src, opts, k))
			require.NoError(t, err)
			require.True(t, slices.Equal(want, transformtest.Member(got, opts, k)), "column %d of %d", k, batch)
		}
		got, err = all.Inverse(got, got)
		require.NoError(t, err)
		require.True(t, slices.Equal(src, got))
	}
}

func TestTruncatedBatchesOverlapAndDoNotAllocate(t *testing.T) {
	transformtest.EachBatch(t, math.MaxUint64, shapesOf([]int{16, 256}, []int{1, 3, 8}), func(t *testing.T, n int, q uint64, opts ntt.Options) {
		plan, err := ntt.NewPlan(n, q, opts)
		require.NoError(t, err)
		size := n * opts.Batch
		for _, c := range [][2]int{{n / 4, n}, {n/2 + 1, n}, {n, n / 2}, {n / 2, n - 1}, {1, 1}} {
			src := reference.Random(1, c[0]*opts.Batch, q)
			want, err := plan.ForwardTruncated(nil, src, c[1])
			require.NoError(t, err)
			for _, offset := range []int{0, 1, -1, -size / 2} {
				memory := reference.Random(2, 3*size, math.MaxUint64)
				copy(memory[size:], src)
				got, err := plan.ForwardTruncated(memory[size+offset:][:len(want)], memory[size:][:len(src)], c[1])
				require.NoError(t, err)
				require.True(t, slices.Equal(want, got), "%d values from %d, at %d", c[1], c[0], offset)
			}
		}
		x := make([]uint64, size)
		if opts.Batch > 1 {
			require.ErrorContains(t, second(plan.ForwardTruncated(nil, x[1:], 1)), "no whole batch")
			require.ErrorIs(t, second(plan.InverseTruncated(nil, x[1:])), ntt.ErrLength)
		}
		require.ErrorIs(t, second(plan.ForwardTruncated(nil, x, n+1)), ntt.ErrLength)
		if opts.Threads <= 1 {
			transformtest.NoAllocation(t, func() error {
				return errors.Join(second(plan.ForwardBitReversed(x, x)), second(plan.InverseBitReversed(x, x)), second(plan.ForwardTruncated(x, x[:size/2], n)),
					second(plan.ForwardTruncated(x, x[:size/4*3], n)), second(plan.InverseTruncated(x[:size/4*3], x[:size/4*3])))
			})
		}
	})
}

// The values are from PARI/GP.
func TestPublishedShiftsAndBatches(t *testing.T) {
	kerneltest.Each(t, func(t *testing.T) {
		count := make([]uint64, 9)
		kernel.Count(count, 0)
		for _, build := range []func(n int, q uint64, opts ntt.Options) (twosPlan, error){newTwosPlan, newPlan32} {
			coset, err := build(4, 17, ntt.Options{Root: 13, Shift: 3})
			require.NoError(t, err)
			natural, _ := coset.Forward(nil, count[1:5])
			reversed, _ := coset.ForwardBitReversed(nil, count[1:5])
			require.Equal(t, [][]uint64{{6, 8, 16, 8}, {6, 16, 8, 8}}, [][]uint64{natural, reversed})

			rows, err := build(4, 17, ntt.Options{Root: 13, Batch: 2})
			require.NoError(t, err)
			got, _ := rows.Forward(nil, count[1:])
			require.Equal(t, []uint64{10, 6, 15, 7, 9, 6, 15, 7}, got)
			require.ErrorIs(t, second(rows.Forward(nil, count[2:])), ntt.ErrLength)
		}
	})
}

func TestAdviceOnAnIncompleteTransform(t *testing.T) {
	_, err := ntt.NewPlan32(256, 3329, ntt.Options{Negacyclic: true})
	require.ErrorIs(t, err, ntt.ErrRoot)
	require.ErrorContains(t, err, "length 128 with Batch: 2 and Interleaved")
	for _, c := range [][3]uint64{{24, 3329, 0}, {128, 3329, 1}, {256, 3329 * 257, 0}, {4, 1, 0}, {4, 7, 0}, {3328, 3329, 0}} {
		_, err = ntt.NewPlan(int(c[0]), c[1], ntt.Options{Negacyclic: true, Root: c[2]})
		require.NotContains(t, err.Error(), "Batch")
	}
}
