package transform

import (
	"github.com/kummer/kummer/internal/fft"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/parallel"
)

// This file presents the engines of package fft as a [DFT].

// single is for the length 1.
type single[T kernel.Word] struct{ q uint64 }

func (single[T]) ScratchWords() uint64 { return 0 }

func (s single[T]) Transform(_ parallel.Team, dst, src []T, _ []uint64) {
	x := uint64(src[0])
	if x >= s.q {
		x %= s.q
	}
	dst[0] = T(x)
}

// butterfly is for a length that is one radix.
type butterfly[T kernel.Word] struct {
	field     *kernel.Field[T]
	constants []kernel.Const
}

func newButterfly[T kernel.Word](s Spec) *butterfly[T] {
	f := kernel.NewFieldOn[T](kernel.Portable, s.Q, s.Q)
	return &butterfly[T]{f, f.RadixConstants(s.N, s.Root)}
}

func (*butterfly[T]) ScratchWords() uint64 { return 0 }

func (b *butterfly[T]) Transform(_ parallel.Team, dst, src []T, _ []uint64) {
	b.field.Butterflies(dst, src, b.constants)
}

// direct is for any short length.
type direct[T kernel.Word] struct{ engine *fft.Direct[T] }

func (direct[T]) ScratchWords() uint64 { return 0 }

func (d direct[T]) Transform(_ parallel.Team, dst, src []T, _ []uint64) { d.engine.Transform(dst, src) }

// mixed is for a length with no prime factor above 7.
type mixed[T kernel.Word] struct {
	engine  *fft.Mixed[T]
	threads int
}

func (m mixed[T]) ScratchWords() uint64 { return m.engine.ScratchWords(m.threads) }

func (m mixed[T]) Transform(team parallel.Team, dst, src []T, scratch []uint64) {
	m.engine.Transform(team, dst, src, scratch)
}

// tiled is for every column of a matrix with N ≥ 2 rows, if N has no prime factor above [fft.MaxRadix].
type tiled struct {
	field         *kernel.Field[uint64]
	size, threads int
	columns       *fft.Columns[uint64]
}

func newTiled(s Spec, width int) *tiled {
	f := kernel.NewField[uint64](s.Q)
	return &tiled{f, s.N * width, s.Team.Size(), fft.NewColumns[uint64](s.Q, s.N, width, s.Root, 1)}
}

// ScratchWords is a copy of the matrix and the tiles.
func (t *tiled) ScratchWords() uint64 {
	return lines[uint64](t.size) + uint64(t.threads*fft.ColumnScratchWords[uint64](t.size))
}

func (t *tiled) Transform(team parallel.Team, dst, src, scratch []uint64) {
	s := memory.Stack(scratch)
	x := memory.Take[uint64](&s, len(src))
	reduce(t.field, x, src)
	t.columns.Transform(team, dst, x, s)
}

// repeated runs a DFT on each stretch of so many values in turn.
type repeated[T kernel.Word] struct {
	DFT[T]
	size int
}

func (r repeated[T]) Transform(team parallel.Team, dst, src []T, scratch []uint64) {
	for at := 0; at < len(dst); at += r.size {
		r.DFT.Transform(team, dst[at:at+r.size], src[at:at+r.size], scratch)
	}
}

// transposed runs a DFT for rows on the columns of a matrix.
type transposed struct {
	field         *kernel.Field[uint64]
	rows          DFT[uint64]
	height, width int
}

func (t transposed) ScratchWords() uint64 {
	return lines[uint64](t.height*t.width) + t.rows.ScratchWords()
}

func (t transposed) Transform(team parallel.Team, dst, src, scratch []uint64) {
	s := memory.Stack(scratch)
	x := memory.Take[uint64](&s, len(src))
	fft.Transpose(team, t.field, x, src, t.height)
	t.rows.Transform(team, x, x, s)
	fft.Transpose(team, t.field, dst, x, t.width)
}
