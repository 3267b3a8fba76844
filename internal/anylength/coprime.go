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

// coprime is the [transform.DFT] by the Good–Thomas maps.
type coprime struct {
	field *kernel.Field[uint64]
	dft   *goodthomas.DFT[uint64]
	// words is the scratch of the horizontal DFTs, or of the vertical ones if that is more.
	words uint64
}

// newCoprime returns the DFT for a matrix with the given columns, which are a power of
// two or need a convolution. The error wraps [fault.ErrMemory].
func newCoprime(s transform.Spec, columns int) (*coprime, error) {
	f, m := kernel.NewField[uint64](s.Q), goodthomas.Map{Rows: s.N / columns, Columns: columns}
	omega, theta := m.Roots(&f.Modulus, s.Root)
	words := uint64(s.Team.Size() * (goodthomas.IndexWords + mixedradix.ColumnScratchWords[uint64](s.N)))
	if word.IsPowerOfTwo(columns) {
		rows := naturalRows{repeated[uint64]{transform.SmoothDFT[uint64](s.WithRoot(columns, omega)), columns}}
		return &coprime{f, goodthomas.New(&f.Ring, m, rows, theta), max(words, rows.dft.ScratchWords())}, nil
	}
	rows, err := newCheapestConvolved(s.WithRoot(columns, omega), m.Rows)
	if err != nil {
		return nil, err
	}
	return &coprime{f, goodthomas.New(&f.Ring, m, rows.rows, theta), max(words, rows.schedule.ScratchWords)}, nil
}

func (c *coprime) ScratchWords() uint64 {
	return uint64(memory.WordsFor[uint64](c.dft.Len())) + c.words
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
