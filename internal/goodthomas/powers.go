package goodthomas

import (
	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/kernel"
)

// Powers sets dst to a power for each cell from the given one on. It may overwrite as much of spare.
type Powers[T kernel.Word] = func(dst, spare []T, at int)

// A powerer is a [RowDFT] that has a quicker way to scale·base^k, for its indices k and base^n = 1, than to look each up.
type powerer[T kernel.Word] interface {
	InputPowers(scale, base uint64) Powers[T]
	OutputPowers(scale, base uint64) Powers[T]
}

// InputPowers returns scale·base^i₁ for the places of a row, where base^Columns = 1.
func (d *DFT[T]) InputPowers(scale, base uint64) Powers[T] {
	if quick, ok := d.horizontal.(powerer[T]); ok {
		return quick.InputPowers(scale, base)
	}
	table := kernel.NewPowers(d.ring, scale, base, uint64(d.Columns))
	return func(dst, _ []T, at int) {
		d.horizontal.Inputs(dst, at)
		table.At(dst, dst)
	}
}

// OutputPowers returns the entries of a table of base^k, where base^Len = 1, for the k that [DFT.Outputs] gives with an offset.
func (d *DFT[T]) OutputPowers(table *kernel.Powers[T], offset int) Powers[T] {
	quick, ok := d.horizontal.(powerer[T])
	if !ok || d.Columns < cost.PowerRowsValues { // the other way buys 5% on a prime near 10⁷ with one row
		return func(dst, _ []T, first int) {
			d.Outputs(dst, first, offset)
			table.At(dst, dst)
		}
	}
	ofRow := func(row int) uint64 { return table.Of(uint64((d.Output(row, 0) + offset) % d.Len())) }
	firstRow, overFirst := quick.OutputPowers(ofRow(0), table.Of(uint64(d.Rows))), d.ring.Inv(ofRow(0))
	return func(dst, spare []T, first int) {
		for row, at := first/d.Columns, first%d.Columns; len(dst) > 0; row, at = row+1, 0 {
			run := dst[:min(len(dst), d.Columns-at)]
			firstRow(run, spare, at)
			if row > 0 {
				d.ring.Scale(run, run, d.ring.Const(d.ring.Mul(ofRow(row), overFirst)))
			}
			dst = dst[len(run):]
		}
	}
}
