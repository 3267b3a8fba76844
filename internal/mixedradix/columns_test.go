package mixedradix

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/kernel/kerneltest"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/reference"
	"github.com/kummer/kummer/modarith"
)

func checkColumns[T kernel.Word](t *testing.T, limit uint64, height, width, threads int) {
	q, err := modarith.PrimeBelow(limit, uint64(2*height))
	require.NoError(t, err)
	shift, err := modarith.RootOfUnity(uint64(2*height), q)
	require.NoError(t, err)
	values := reference.Random(1, height*width, q)
	x, dst := make([]T, len(values)), make([]T, len(values))
	for i, v := range values {
		x[i] = T(v)
	}
	c := NewColumns[T](q, height, width, reference.Mul(shift, shift, q), shift)
	c.Transform(parallel.NewTeam(t.Context(), threads), dst, x, make([]uint64, threads*ColumnScratchWords[T](len(x))))

	column := make([]uint64, height)
	for i := len(dst) - 1; i >= 0; i -= len(dst)/11 + 1 {
		for row := range column {
			column[row] = values[row*width+i%width]
		}
		want := reference.Eval(column, reference.Pow(shift, uint64(2*(i/width)+1), q), q)
		require.Equal(t, want, uint64(dst[i]), "value %d of %d × %d", i, height, width)
	}
}

func TestColumns(t *testing.T) {
	kerneltest.Each(t, func(t *testing.T) {
		for i, size := range [][2]int{
			{1, 1}, {1, 5000}, {2, 3}, {13, 1}, {61, 300}, {251, 2}, {210, 170}, {11 * 13 * 4, 17}, {2187, 11}, {1024, 200}, {3 << 15, 1}, {128, 257}, {512, 3},
		} {
			checkColumns[uint32](t, 1<<(30+i%3), size[0], size[1], 1+i%2)
			checkColumns[uint64](t, 1<<(50+12*(i%2)), size[0], size[1], 2-i%2)
		}
	})
}
