package goodthomas_test

import (
	"testing"

	"github.com/kummer/kummer/internal/bluestein"
	"github.com/kummer/kummer/internal/cyclic"
	"github.com/kummer/kummer/internal/goodthomas"
	"github.com/kummer/kummer/internal/goodthomas/rowtest"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/rader"
	"github.com/kummer/kummer/internal/word"
)

// nest has Rader's method along the rows, as its order is not the natural one, and Bluestein's down the columns.
func nest(team parallel.Team, m cyclic.Matrix, res cyclic.Resources, ring *kernel.Ring[uint32], root uint64) (goodthomas.RowDFT[uint32], uint64) {
	factors := word.Factor(uint64(m.N))
	inner := goodthomas.Map{Rows: int(factors[0].Value()), Columns: m.N / int(factors[0].Value())}
	omega, theta := inner.Roots(&ring.Modulus, root)
	rows, _ := rader.Plan(m.Cut(inner.Columns), factors[1:], 0, res)
	columns := bluestein.Plan(m.Cut(inner.Rows), res)
	ofRows, ofColumns := rader.New(rows, ring, omega), bluestein.New(columns, ring, theta)
	words := max(rows.ScratchWords, columns.ScratchWords, uint64(m.N))
	if res.Reused {
		ofRows.Keep(team, memory.Table[uint64](int(rows.KeptWords)), memory.Table[uint64](int(words)))
		ofColumns.Keep(team, memory.Table[uint64](int(columns.KeptWords)), memory.Table[uint64](int(words)))
	}
	return goodthomas.NewNested[uint32](ring.Q, inner, ofRows, ofColumns), words
}

func TestNestedAgainstTheDefinition(t *testing.T) {
	rowtest.Check(t, nest, 15, 23*67, 9*25*7, 131*137)
}
