package convolve

import (
	"github.com/kummer/kummer/internal/fft"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/word"
)

// This file is the DFTs along the short axes. By the Chinese remainder theorem each axis is one
// for each of its prime powers, and there are no twiddles between those.

// splitAxes returns those axes, the last varying fastest, and the plane that each of their points stands for.
func splitAxes(short []int) (axes, planes []int) {
	planes = []int{0}
	for _, n := range short {
		coordinates := []int{0}
		for _, f := range word.Factor(uint64(n)) {
			size := int(f.Value())
			axes = append(axes, size)
			coordinates = eachPair(coordinates, size, func(s, i int) int { return (s + i*(n/size)) % n })
		}
		planes = eachPair(planes, n, func(plane, i int) int { return plane*n + coordinates[i] })
	}
	return axes, planes
}

// eachPair returns combine of each x with each i below n.
func eachPair(xs []int, n int, combine func(x, i int) int) []int {
	pairs := make([]int, 0, len(xs)*n)
	for _, x := range xs {
		for i := range n {
			pairs = append(pairs, combine(x, i))
		}
	}
	return pairs
}

// axisDFTs is a DFT along each axis.
type axisDFTs []*fft.Stockham[uint64]

func newAxisDFTs(modQ *Prime[uint64], axes []int) (forward, inverse axisDFTs) {
	for _, n := range axes {
		forward, inverse = append(forward, modQ.axis(n, false)), append(inverse, modQ.axis(n, true))
	}
	return forward, inverse
}

// transform transforms a loose tile, and returns it or the spare one.
func (d axisDFTs) transform(tile, spare []uint64) []uint64 {
	inner := len(tile)
	for _, axis := range d {
		inner /= axis.Len()
		tile, spare = axis.Transform(parallel.Team{}, tile, spare, inner, nil)
	}
	return tile
}
