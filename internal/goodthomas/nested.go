package goodthomas

import (
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/mixedradix"
	"github.com/kummer/kummer/internal/parallel"
)

// Nested is a [RowDFT] that takes each row as an inner matrix. It transforms the inner rows, transposes the
// matrix, and transforms its rows once more. So its convolutions are far shorter than a row.
type Nested[T kernel.Word] struct {
	inner         Map
	field         *kernel.Field[T]
	indices       *kernel.Ring[T] // modulo the length of a row
	first, second RowDFT[T]
}

// NewNested returns the DFT of a map that is not Odd, given the DFTs of its rows and of its columns at
// the roots of [Map.Roots]. Its scratch is the most of theirs and of one row.
func NewNested[T kernel.Word](q uint64, inner Map, ofRows, ofColumns RowDFT[T]) *Nested[T] {
	return &Nested[T]{inner, kernel.NewField[T](q), kernel.NewRing[T](uint64(inner.Len())), ofRows, ofColumns}
}

// Inputs sets dst to the indices of the inputs that a row must hold, from the given place on.
func (n *Nested[T]) Inputs(dst []T, at int) {
	n.number(dst, at, n.inner, n.first.Inputs, n.second.Inputs)
}

// Outputs sets dst to the indices of the outputs that a row will hold, transposed, from the given place on.
func (n *Nested[T]) Outputs(dst []T, at int) {
	n.number(dst, at, Map{Rows: n.inner.Columns, Columns: n.inner.Rows}, n.second.Outputs, n.first.Outputs)
}

// number sets dst to the indices of consecutive cells of a matrix, given the orders along a row and down a column.
func (n *Nested[T]) number(dst []T, at int, m Map, along, down func([]T, int)) {
	for row, column := at/m.Columns, at%m.Columns; len(dst) > 0; row, column = row+1, 0 {
		run := dst[:min(len(dst), m.Columns-column)]
		down(run[:1], row)
		first := m.Input(int(run[0]), 0)
		along(run, column)
		n.indices.Scale(run, run, n.indices.Const(uint64(m.Rows)))
		n.indices.Offset(run, run, uint64(first))
		dst = dst[len(run):]
	}
}

// Transform transforms the rows of x.
func (n *Nested[T]) Transform(team parallel.Team, x []T, scratch []uint64) {
	n.first.Transform(team, x, scratch)
	transposed, moving := memory.Cast[T](scratch)[:n.inner.Len()], team.Worth(0)
	for at := 0; at < len(x) && !team.Stopped(); at += len(transposed) {
		row := x[at:][:len(transposed)]
		mixedradix.Transpose(moving, n.field, transposed, row, n.inner.Rows)
		moving.Chunks(len(row), kernel.MaxCall, func(_, from, to int) { copy(row[from:to], transposed[from:]) })
	}
	n.second.Transform(team, x, scratch)
}
