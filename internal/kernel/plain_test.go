package kernel

import (
	"math"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/internal/reference"
)

func TestTranspose(t *testing.T) {
	eachBackend(t, func(t *testing.T) {
		testTranspose[uint32](t)
		testTranspose[uint64](t)
	})
}

func testTranspose[T Word](t *testing.T) {
	sides := []int{1, 3, 4, 5, 8, 9, 16, 23}
	for _, rows := range sides {
		for _, columns := range sides {
			dstStride, srcStride := rows+1, columns+2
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
