// Package goodthomas is section 2 of the paper: a DFT of length m·n, for coprime m
// and n, as a matrix with no twiddle factors between its two dimensions.
//
//	d[i₂, j₁] = Σ ω^(i₁·j₁)·a[i₂, i₁]    m horizontal DFTs of length n, by any method
//	b[j₂, j₁] = Σ θ^(i₂·j₂)·d[i₂, j₁]    n vertical DFTs of length m, by mixed radix
//
// Package bernoulli makes its inputs in place and uses its outputs as they come.
// Package goodthomas at the top of the module is the public face, in natural order.
package goodthomas

import (
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/mixedradix"
	"github.com/kummer/kummer/internal/parallel"
)

// A RowDFT transforms each row of a matrix in place, in an order of its own. Packages rader and bluestein each have one.
type RowDFT[T kernel.Word] interface {
	// Inputs and Outputs set dst to the indices of the inputs that a row must
	// hold, and of the outputs that it will hold, from the given place on.
	Inputs(dst []T, at int)
	Outputs(dst []T, at int)
	// Transform transforms the rows of x, which are reduced.
	Transform(team parallel.Team, x []T, scratch []uint64)
}

// Identity is the [RowDFT] of length 1.
type Identity[T kernel.Word] struct{}

// Inputs sets dst to 0, the only index.
func (Identity[T]) Inputs(dst []T, _ int) { clear(dst) }

// Outputs sets dst to 0, the only index.
func (Identity[T]) Outputs(dst []T, _ int) { clear(dst) }

// Transform leaves x as it is.
func (Identity[T]) Transform(parallel.Team, []T, []uint64) {}

// A DFT is a map with the transforms of its rows and columns. It is immutable.
//
//	         place 0  place 1  place 2  …     a place holds the column that the
//	row 0    a[0, i₁] for i₁ = 4, 1, 2, …     RowDFT names: i₁ before Horizontal,
//	row 1    a[1, i₁] for the same i₁         and j₁ after
type DFT[T kernel.Word] struct {
	Map
	ring       *kernel.Ring[T]
	indices    *kernel.Ring[T] // modulo Len, for sums
	horizontal RowDFT[T]
	vertical   *mixedradix.Columns[T]
}

// New returns the DFT for the ω and θ of [Map.Roots], given the DFT of the rows at ω.
// No prime factor of the number of rows may be above [mixedradix.MaxRadix].
func New[T kernel.Word](ring *kernel.Ring[T], m Map, horizontal RowDFT[T], theta uint64) *DFT[T] {
	d := &DFT[T]{Map: m, ring: ring, indices: kernel.NewRing[T](uint64(max(m.Len(), 2))), horizontal: horizontal}
	if m.Odd {
		d.vertical = mixedradix.NewColumns[T](ring.Q, m.Rows, m.Columns, ring.Mul(theta, theta), theta)
	} else {
		d.vertical = mixedradix.NewColumns[T](ring.Q, m.Rows, m.Columns, theta, 1)
	}
	return d
}

// Horizontal transforms the rows of x, with the scratch that their DFT needs.
func (d *DFT[T]) Horizontal(team parallel.Team, x []T, scratch []uint64) {
	d.horizontal.Transform(team, x, scratch)
}

// Vertical transforms the columns of x, which it overwrites, and gives every output to
// sink once, while it is in cache. Each thread needs [mixedradix.ColumnScratchWords] of scratch.
func (d *DFT[T]) Vertical(team parallel.Team, x []T, scratch []uint64, sink func(worker int, outputs mixedradix.Results[T])) {
	d.vertical.Stream(team, x, scratch, sink)
}

// Outputs sets dst to offset plus the numbers, as [Map.Output] has them, of consecutive outputs from cell first on.
// In a [mixedradix.Results], first is First, and each later row has numbers that are Step further on.
func (d *DFT[T]) Outputs(dst []T, first, offset int) {
	d.numberCells(dst, first, offset, d.Output, d.horizontal.Outputs)
}

// numberCells sets dst to offset plus the indices of consecutive cells, given the index at column 0 and the order of a row.
func (d *DFT[T]) numberCells(dst []T, first, offset int, index func(row, column int) int, order func([]T, int)) {
	row, at := first/d.Columns, first%d.Columns
	for ; len(dst) > 0; row++ {
		run := dst[:min(len(dst), d.Columns-at)]
		order(run, at)
		if d.Rows > 1 {
			d.ring.Scale(run, run, d.ring.Const(uint64(d.Rows))) // the products are below Len, and so below q
		}
		d.Advance(run, run, (index(row, 0)+offset)%d.Len())
		dst, at = dst[len(run):], 0
	}
}

// Advance sets dst to indices + step, modulo Len, for step < Len.
func (d *DFT[T]) Advance(dst, indices []T, step int) { d.indices.Offset(dst, indices, uint64(step)) }
