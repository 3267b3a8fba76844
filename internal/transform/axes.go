package transform

import (
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/parallel"
)

// Axes is the [DFT] that runs one after another.
type Axes []DFT

// ScratchWords is the most that any of them needs.
func (a Axes) ScratchWords() (words uint64) {
	for _, k := range a {
		words = max(words, k.ScratchWords())
	}
	return words
}

// Transform runs them.
func (a Axes) Transform(team parallel.Team, dst, src, scratch []uint64) {
	for _, k := range a {
		k.Transform(team, dst, src, scratch)
		src = dst
	}
}

// transposed runs a DFT for rows on the columns of a matrix.
type transposed struct {
	rows          DFT
	height, width int
}

func (t transposed) ScratchWords() uint64 {
	return lines(t.height*t.width) + t.rows.ScratchWords()
}

func (t transposed) Transform(team parallel.Team, dst, src, scratch []uint64) {
	s := memory.Stack(scratch)
	x := memory.Take[uint64](&s, len(src))
	transpose(team, x, src, t.height, t.width)
	t.rows.Transform(team, x, x, s)
	transpose(team, dst, x, t.width, t.height)
}

func transpose(team parallel.Team, dst, src []uint64, height, width int) {
	team.Chunks(height, memory.Line, func(_, from, to int) {
		for column := range width {
			for row := from; row < to; row++ {
				dst[column*height+row] = src[row*width+column]
			}
		}
	})
}

// repeated runs a DFT on each stretch of so many values in turn.
type repeated struct {
	DFT
	size int
}

func (r repeated) Transform(team parallel.Team, dst, src, scratch []uint64) {
	for at := 0; at < len(dst); at += r.size {
		r.DFT.Transform(team, dst[at:at+r.size], src[at:at+r.size], scratch)
	}
}
