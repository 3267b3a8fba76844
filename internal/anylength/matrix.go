package anylength

import (
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/mixedradix"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/transform"
)

// tiled is for every column of a matrix with N ≥ 2 rows, if N has no prime factor above [mixedradix.MaxRadix].
type tiled struct {
	field         *kernel.Field[uint64]
	size, threads int
	columns       *mixedradix.Columns[uint64]
}

func newTiled(s transform.Spec, width int) *tiled {
	f := kernel.NewField[uint64](s.Q)
	return &tiled{f, s.N * width, s.Team.Size(), mixedradix.NewColumns[uint64](s.Q, s.N, width, s.Root, 1)}
}

// ScratchWords is a copy of the matrix and the tiles.
func (t *tiled) ScratchWords() uint64 {
	return uint64(memory.WordsFor[uint64](t.size)) + uint64(t.threads*mixedradix.ColumnScratchWords[uint64](t.size))
}

func (t *tiled) Transform(team parallel.Team, dst, src, scratch []uint64) {
	s := memory.Stack(scratch)
	x := memory.Take[uint64](&s, len(src))
	transform.Reduce(t.field, x, src)
	t.columns.Transform(team, dst, x, s)
}

// repeated runs a DFT on each stretch of size values in turn.
type repeated[T kernel.Word] struct {
	transform.DFT[T]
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
	rows          transform.DFT[uint64]
	height, width int
}

func (t transposed) ScratchWords() uint64 {
	return uint64(memory.WordsFor[uint64](t.height*t.width)) + t.rows.ScratchWords()
}

func (t transposed) Transform(team parallel.Team, dst, src, scratch []uint64) {
	s := memory.Stack(scratch)
	x := memory.Take[uint64](&s, len(src))
	mixedradix.Transpose(team, t.field, x, src, t.height)
	t.rows.Transform(team, x, x, s)
	mixedradix.Transpose(team, t.field, dst, x, t.width)
}
