package mixedradix

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/kernel/kerneltest"
	"github.com/kummer/kummer/internal/reference"
	"github.com/kummer/kummer/internal/word"
)

// TestAxesConvolve convolves arrays by their DFTs, as the order of the frequencies is the transform's own.
func TestAxesConvolve(t *testing.T) {
	kerneltest.Each(t, func(t *testing.T) {
		for i, lengths := range [][]int{{}, {2}, {32}, {2, 2}, {12, 18}, {25, 14}, {121}, {61, 2}, {4, 13, 6}} {
			q := word.PrimeBelow(1<<[]int{48, 50, 60, 62}[i%4], 32*9*25*7*121*13*61)
			checkAxes(t, kernel.NewField[uint64](q), lengths)
		}
	})
}

func checkAxes(t *testing.T, f *kernel.Field[uint64], lengths []int) {
	const width = 8
	root := func(order int) uint64 { return word.RootOfUnity(uint64(order), f.Q) }
	forward, inverse := NewAxes(f, lengths, root), NewAxes(f, lengths, func(order int) uint64 { return f.Inv(root(order)) })
	n := len(forward.Inputs)
	// transform takes the value of each row of a tile, and returns those of the outputs in the same order.
	transform := func(a *Axes, value func(row int) uint64) []uint64 {
		tile, outputs := make([]uint64, n*width), make([]uint64, n)
		for row := range n {
			tile[row*width+width-1] = value(row)
		}
		f.ToLazy(tile, tile, 0)
		const stride = 3 * width
		planes := make([]uint64, n*stride)
		a.TransformTo(planes, stride, slices.Clone(tile), make([]uint64, n*width), new(kernel.Prefetcher), 0)
		tile = a.Transform(tile, make([]uint64, n*width), new(kernel.Prefetcher), 0)
		for row := 0; row < n && n > 1; row++ {
			require.Equal(t, slices.Concat(tile[row*width:][:width], make([]uint64, stride-width)), planes[row*stride:][:stride])
		}
		f.ReduceLazy(tile, tile)
		for i, row := range a.Outputs {
			outputs[row] = tile[i*width+width-1]
		}
		return outputs
	}
	u, v := reference.Random(1, n, f.Q), reference.Random(2, n, f.Q)
	ofU := transform(forward, func(row int) uint64 { return u[forward.Inputs[row]] })
	ofV := transform(forward, func(row int) uint64 { return v[forward.Inputs[row]] })
	got := transform(inverse, func(row int) uint64 { return f.Mul(ofU[row], ofV[row]) })

	want := make([]uint64, n)
	for a := range n {
		for b := range n {
			sum, step := 0, n
			for _, length := range lengths {
				step /= length
				sum += (a/step + b/step) % length * step
			}
			want[sum] = reference.Add(want[sum], reference.Mul(u[a], v[b], f.Q), f.Q)
		}
	}
	for row, point := range inverse.Inputs {
		require.Equal(t, reference.Mul(want[point], uint64(n), f.Q), got[row], "point %d of %v", point, lengths)
	}
}
