package transform

import (
	"github.com/kummer/kummer/internal/fft"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/parallel"
)

// Single is the [DFT] of length 1.
type Single struct{ Base }

// ScratchWords is 0.
func (Single) ScratchWords() uint64 { return 0 }

// Transform reduces the one value.
func (s Single) Transform(_ parallel.Team, dst, src, _ []uint64) { s.Reduce(dst, src) }

// Mixed is the mixed-radix [DFT], on every column of a matrix with N rows.
type Mixed struct {
	Base
	width   int
	columns *fft.Columns[uint64]
}

// NewMixed returns the DFT for N ≥ 2 with no prime factor above [fft.MaxRadix].
func NewMixed(b Base, width int) *Mixed {
	return &Mixed{b, width, fft.NewColumns(&b.Field.Ring, b.N, width, b.Root, 1)}
}

// ScratchWords is a copy of the matrix and the tiles.
func (m *Mixed) ScratchWords() uint64 {
	return lines(m.N*m.width) + uint64(m.Team.Size()*fft.ColumnScratchWords[uint64](m.N*m.width))
}

// Transform transforms the columns.
func (m *Mixed) Transform(team parallel.Team, dst, src, scratch []uint64) {
	s := memory.Stack(scratch)
	x := memory.Take[uint64](&s, len(src))
	m.Reduce(x, src)
	m.columns.Transform(team, dst, x, s)
}
