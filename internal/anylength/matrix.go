package anylength

import (
	"github.com/kummer/kummer/internal/goodthomas"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/mixedradix"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/transform"
	"github.com/kummer/kummer/internal/word"
)

// This file is the DFTs that are made of those of the rows and columns of a matrix.

// scratchWords gives a [transform.DFT] that embeds it the method ScratchWords.
type scratchWords uint64

func (n scratchWords) ScratchWords() uint64 { return uint64(n) }

// withCopy returns the scratch of a DFT that works on a copy of its n values, and needs more words besides.
func withCopy(n int, more uint64) scratchWords {
	return scratchWords(uint64(memory.WordsFor[uint64](n)) + more)
}

// tiled is for every column of a matrix with N ≥ 2 rows, if N has no prime factor above [mixedradix.MaxRadix].
type tiled struct {
	scratchWords
	field   *kernel.Field[uint64]
	columns *mixedradix.Columns[uint64]
}

func newTiled(s transform.Spec, width int) *tiled {
	words := withCopy(s.N*width, uint64(s.Team.Size()*mixedradix.ColumnScratchWords[uint64](s.N*width)))
	return &tiled{words, kernel.NewField[uint64](s.Q), mixedradix.NewColumns[uint64](s.Q, s.N, width, s.Root, 1)}
}

func (t *tiled) Transform(team parallel.Team, dst, src, scratch []uint64) {
	s := memory.Stack(scratch)
	x := memory.Take[uint64](&s, len(src))
	transform.Reduce(t.field, x, src)
	t.columns.Transform(team, dst, x, s)
}

// coprime is the [transform.DFT] by the Good–Thomas maps.
type coprime struct {
	scratchWords
	field *kernel.Field[uint64]
	dft   *goodthomas.DFT[uint64]
}

// newCoprime takes a number of columns that is a power of two or needs a convolution. The error wraps [fault.ErrMemory].
func newCoprime(s transform.Spec, columns int) (*coprime, error) {
	f, m := kernel.NewField[uint64](s.Q), goodthomas.Map{Rows: s.N / columns, Columns: columns}
	omega, theta := m.Roots(&f.Modulus, s.Root)
	vertical := uint64(s.Team.Size() * (goodthomas.IndexWords + mixedradix.ColumnScratchWords[uint64](s.N)))
	if word.IsPowerOfTwo(columns) {
		rows := naturalRows{transform.Repeat(transform.SmoothDFT[uint64](s.WithRoot(columns, omega)), columns)}
		return &coprime{withCopy(s.N, max(vertical, rows.dft.ScratchWords())), f, goodthomas.New(&f.Ring, m, rows, theta)}, nil
	}
	rows, err := newCheapestConvolved(s.WithRoot(columns, omega), m.Rows)
	if err != nil {
		return nil, err
	}
	return &coprime{withCopy(s.N, max(vertical, rows.schedule.ScratchWords)), f, goodthomas.New(&f.Ring, m, rows.rows, theta)}, nil
}

func (c *coprime) Transform(team parallel.Team, dst, src, scratch []uint64) {
	s := memory.Stack(scratch)
	x := memory.Take[uint64](&s, len(src))
	c.dft.Gather(team, x, src, s)
	transform.Reduce(c.field, x, x)
	c.dft.Horizontal(team, x, s)
	c.dft.VerticalTo(team, dst, x, s)
}

// naturalRows is a [transform.DFT] on every row as a [goodthomas.RowDFT].
type naturalRows struct{ dft transform.DFT[uint64] }

func (naturalRows) Inputs(dst []uint64, at int)  { kernel.Count(dst, at) }
func (naturalRows) Outputs(dst []uint64, at int) { kernel.Count(dst, at) }

func (r naturalRows) Transform(team parallel.Team, x, scratch []uint64) {
	r.dft.Transform(team, x, x, scratch)
}
