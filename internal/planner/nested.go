package planner

import (
	"slices"

	"github.com/kummer/kummer/internal/bluestein"
	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/cyclic"
	"github.com/kummer/kummer/internal/goodthomas"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/word"
)

// Nested is the umbrella algorithm in the two dimensions of a [goodthomas.Nested], which takes less memory.
// It needs two primes in n, as every p has that Rader's algorithm cannot handle.
type Nested struct {
	cyclic.Schedule   // of both dimensions together
	Inner             goodthomas.Map
	OfRows, OfColumns bluestein.Layout
}

// planNested puts the largest prime along the rows. It returns nil if there is no other.
func planNested(m cyclic.Matrix, factors []word.PrimePower, res cyclic.Resources) *Nested {
	if len(factors) < 2 {
		return nil
	}
	columns := int(factors[len(factors)-1].Value())
	l := &Nested{Inner: goodthomas.Map{Rows: m.N / columns, Columns: columns}}
	l.OfRows, l.OfColumns = bluestein.Plan(m.Cut(columns), res), bluestein.Plan(m.Cut(l.Inner.Rows), res)
	l.Schedule = l.OfRows.Schedule
	l.Convolutions = slices.Concat(l.OfRows.Convolutions, l.OfColumns.Convolutions)
	l.ScratchWords = max(l.OfRows.ScratchWords, l.OfColumns.ScratchWords, uint64(memory.WordsFor[uint32](m.N)))
	l.Nanos += l.OfColumns.Nanos + cost.TransposeNanos*float64(m.N)*float64(m.Rows)
	return l
}
