package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/internal/reference"
)

func TestTranspose(t *testing.T) {
	eachBackend(t, func(t *testing.T) {
		for _, gaps := range [][2]int{{0, 0}, {0, 1}, {2, 0}, {1, 2}} {
			testTranspose[uint32](t, gaps[0], gaps[1])
			testTranspose[uint64](t, gaps[0], gaps[1])
		}
	})
}

func testTranspose[T Word](t *testing.T, dstGap, srcGap int) {
	sides := []int{1, 2, 3, 4, 5, 7, 8, 9, 15, 16, 23, 49}
	for _, rows := range sides {
		for _, columns := range sides {
			dstStride, srcStride := rows+dstGap, columns+srcGap
			dst, src := guarded[T](t, (columns-1)*dstStride+rows), guarded[T](t, (rows-1)*srcStride+columns)
			copy(src, reference.Words[T](reference.Random(1, len(src), math.MaxUint64)))
			want := make([]T, len(dst))
			for i := range rows * columns {
				want[i%columns*dstStride+i/columns] = src[i/columns*srcStride+i%columns]
			}
			NewField[T](3).Transpose(dst, src, dstStride, srcStride, rows, columns)
			require.Equal(t, want, dst, "%d × %d", rows, columns)
		}
	}
}

func TestReverseBits(t *testing.T) {
	eachBackend(t, func(t *testing.T) {
		testReverseBits[uint32](t)
		testReverseBits[uint64](t)
	})
}

func testReverseBits[T Word](t *testing.T) {
	for log := range 13 {
		dst, src := guarded[T](t, 1<<log), guarded[T](t, 1<<log)
		Count(src, 1)
		NewField[T](3).ReverseBits(dst, src)
		for i, v := range dst {
			require.Equal(t, T(1+reference.Reverse(i, log)), v, "value %d of 2^%d", i, log)
		}
	}
}

func TestCopiesOfRows(t *testing.T) { eachField(t, testCopiesOfRows[uint32], testCopiesOfRows[uint64]) }

func testCopiesOfRows[T Word](t *testing.T, f *Field[T], _ *rand.Rand) {
	const rows = 3
	for _, width := range []int{1, 3, 8, 16, 21, 32} {
		for _, beyondCaches := range []bool{false, true} {
			stride := width + 16
			packed, spread := guarded[T](t, rows*width), guarded[T](t, (rows-1)*stride+width)
			Count(packed, 1)
			want := make([]T, len(spread))
			for i, v := range packed {
				want[i/width*stride+i%width] = v
			}
			f.Scatter(spread, packed, width, stride, beyondCaches)
			require.Equal(t, want, spread)
			again := guarded[T](t, len(packed))
			f.Gather(again, spread, width, stride)
			require.Equal(t, packed, again)
			f.Pick(again, spread, NewPlaces([]int{1, 2, 0}, stride), width)
			require.Equal(t, slices.Concat(packed[width:], packed[:width]), again)
		}
	}
}
