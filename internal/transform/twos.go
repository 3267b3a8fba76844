package transform

import (
	"math/bits"

	"github.com/kummer/kummer/internal/convolve"
	"github.com/kummer/kummer/internal/fft"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/parallel"
)

// Twos is the [DFT] for a power of two from 2 on.
type Twos struct{ *fft.Prime }

// NewTwos returns the DFT. Plans with the default root share their tables.
func NewTwos(b Base) Twos {
	log := bits.TrailingZeros(uint(b.N))
	if log < fft.MinLog { // too short for vectors
		return Twos{fft.New(kernel.Portable.NewField(b.Q, b.Q), b.Root, log)}
	}
	if shared := convolve.Load(b.Q, log); shared.Root(uint64(b.N)) == b.Root {
		return Twos{shared.Prime}
	}
	return Twos{fft.New(b.Field, b.Root, log)}
}

// ScratchWords is 0.
func (Twos) ScratchWords() uint64 { return 0 }

// Transform is the transform in bit-reversed order, and then the permutation.
func (t Twos) Transform(team parallel.Team, dst, src, _ []uint64) {
	t.Forward(team, dst, src)
	reverseBits(team, dst)
}

func reversed(i, log int) int { return int(bits.Reverse32(uint32(i)) >> (32 - log)) }

// reverseBits moves each value to the index with its bits reversed.
func reverseBits(team parallel.Team, x []uint64) {
	log := bits.TrailingZeros(uint(len(x)))
	switch tiles := len(x) / 64; {
	case tiles == 0:
		for i := range x {
			if j := reversed(i, log); i < j {
				x[i], x[j] = x[j], x[i]
			}
		}
	case team.Size() == 1:
		swapTiles(x, 0, tiles)
	default:
		team.Chunks(tiles, 512, func(_, from, to int) { swapTiles(x, from, to) })
	}
}

// swapTiles reads an index as 3 top bits, a tile number and 3 low bits. A tile
// is 8 cache lines, and trades places with one other, transposed.
func swapTiles(x []uint64, from, to int) {
	log, stride := bits.TrailingZeros(uint(len(x)))-6, len(x)/8
	order := [8]int{0, 4, 2, 6, 1, 5, 3, 7}
	var a, b [8][8]uint64
	load := func(tile *[8][8]uint64, at int) {
		for i, row := range &order {
			tile[i] = [8]uint64(x[at+row*stride:])
		}
	}
	store := func(t *[8][8]uint64, at int) {
		for i, row := range &order {
			line := (*[8]uint64)(x[at+row*stride:])
			line[0], line[1], line[2], line[3] = t[0][i], t[1][i], t[2][i], t[3][i]
			line[4], line[5], line[6], line[7] = t[4][i], t[5][i], t[6][i], t[7][i]
		}
	}
	for tile := from; tile < to; tile++ {
		if other := reversed(tile, log); tile <= other {
			load(&a, 8*tile)
			load(&b, 8*other)
			store(&a, 8*other)
			store(&b, 8*tile)
		}
	}
}
