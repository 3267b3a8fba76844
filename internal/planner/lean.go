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

// Lean is the umbrella algorithm in the two dimensions of a [goodthomas.Nested]. It needs two primes
// in n, and every p that Rader's algorithm cannot handle has those.
type Lean struct {
	// Schedule is both dimensions together.
	cyclic.Schedule
	Inner             goodthomas.Map
	OfRows, OfColumns bluestein.Layout
}

// planLean puts the largest prime along the rows. It returns nil if there is no other.
func planLean(m cyclic.Matrix, factors []word.PrimePower, res cyclic.Resources) *Lean {
	if len(factors) < 2 {
		return nil
	}
	columns := int(factors[len(factors)-1].Value())
	l := &Lean{Inner: goodthomas.Map{Rows: m.N / columns, Columns: columns}}
	l.OfRows, l.OfColumns = bluestein.Plan(m.Cut(columns), res), bluestein.Plan(m.Cut(l.Inner.Rows), res)
	l.Schedule = l.OfRows.Schedule
	l.Convolutions = slices.Concat(l.OfRows.Convolutions, l.OfColumns.Convolutions)
	l.ScratchWords = max(l.OfRows.ScratchWords, l.OfColumns.ScratchWords, uint64(memory.WordsFor[uint32](m.N)))
	l.Nanos += l.OfColumns.Nanos + cost.TransposeNanos*float64(m.N)*float64(m.Rows)
	return l
}
