package transform

import (
	"slices"

	"github.com/kummer/kummer/internal/fft"
	"github.com/kummer/kummer/internal/goodthomas"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/parallel"
)

// coprime is the [DFT] by the Good–Thomas maps.
type coprime struct {
	Base
	dft *goodthomas.DFT[uint64]
	// rowWords is the scratch of the horizontal DFTs.
	rowWords uint64
}

// newCoprime returns the DFT for a matrix with the given columns, which are a power of
// two or need a convolution. The error wraps [fault.ErrMemory].
func newCoprime(b Base, columns int) (*coprime, error) {
	m := goodthomas.Map{Rows: b.N / columns, Columns: columns}
	omega, theta := m.Roots(&b.Field.Modulus, b.Root)
	row := b.withRoot(columns, omega)
	if columns&(columns-1) == 0 {
		return &coprime{b, goodthomas.New(&b.Field.Ring, m, twosRows{NewTwos(row), columns}, theta), 0}, nil
	}
	rows, err := newCheapestConvolved(row, m.Rows)
	if err != nil {
		return nil, err
	}
	return &coprime{b, goodthomas.New(&b.Field.Ring, m, rows.rows, theta), rows.schedule.ScratchWords}, nil
}

func (c *coprime) ScratchWords() uint64 {
	columnWords := uint64(c.Team.Size() * (goodthomas.IndexWords + fft.ColumnScratchWords[uint64](c.N)))
	return lines(c.N) + max(c.rowWords, columnWords)
}

func (c *coprime) Transform(team parallel.Team, dst, src, scratch []uint64) {
	s := memory.Stack(scratch)
	x := memory.Take[uint64](&s, c.N)
	c.dft.Gather(team, x, src, s)
	c.Reduce(x, x)
	c.dft.Horizontal(team, x, s)
	indices := memory.Take[uint64](&s, team.Size()*goodthomas.IndexWords)
	c.dft.Vertical(team, x, s, func(worker int, outputs fft.Results[uint64]) { c.dft.Scatter(dst, outputs, indices, worker) })
}

// twosRows is the [goodthomas.RowDFT] for a power of two.
type twosRows struct {
	Twos
	n int
}

func (twosRows) Inputs(dst []uint64, at int)  { kernel.Count(dst, at) }
func (twosRows) Outputs(dst []uint64, at int) { kernel.Count(dst, at) }

func (r twosRows) Transform(team parallel.Team, x, _ []uint64) {
	for row := range slices.Chunk(x, r.n) {
		r.Twos.Transform(team, row, row, nil)
	}
}
