package cyclic

import (
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/mixedradix"
	"github.com/kummer/kummer/internal/word"
)

// This file is how the passes of load.go and finish.go cut up a row.

// tasks returns the number of tasks in the first n coefficients of polys polynomials.
func (e *Convolution[T]) tasks(polys, n int) int { return polys / e.planes * word.CeilDiv(n, e.width) }

// A task is some columns of every plane of a row. It is prefetched during the task before, and transformed a tile
// at a time, in L1.
//
//	           ← task →
//	plane 0    │ T │ · │ next task │
//	plane 1    │ T │ · │           │
type task[T kernel.Word] struct {
	// first is its first polynomial, and t its first column.
	first, t, width int
	// u is the row of U, if the call has any.
	u []T
	// values is room for the task, in rows of whole cache lines.
	values []uint64
	stride int
	next   kernel.Prefetcher
}

func (x *task[T]) row(i int) []uint64 { return x.values[i*x.stride:][:x.width] }

// findTask sets x to one of the tasks in the first n coefficients, by its index, in the memory of w.
func (b *batch[T]) findTask(x *task[T], w *worker[T], index, n int) {
	row, inRow := 0, word.CeilDiv(n, b.width)
	if index >= inRow {
		row, index = index/inRow, index%inRow
	}
	x.first, x.t = row*b.planes, index*b.width
	x.width = min(b.width, n-x.t)
	x.stride = word.RoundUp(x.width, memory.Line)
	x.values = w.task[:b.planes*x.stride]
	if b.rows.Count > 0 {
		x.u = b.row(&b.rows, b.first+row)
	}
}

// clearPadding zeroes the values beyond the width, whose bits might otherwise be floats that are slow.
func (x *task[T]) clearPadding() {
	for at := 0; at < len(x.values) && x.width < x.stride; at += x.stride {
		clear(x.values[at+x.width : at+x.stride])
	}
}

// A tile is some columns of a task.
type tile struct {
	values                []uint64
	column, width, stride int // column counts from the start of the task
}

// nextTile moves on to the next tile of a task, from the zero value to the first, and reports whether there is one.
func (b *batch[T]) nextTile(t *tile, w *worker[T], x *task[T]) bool {
	t.column += t.stride
	t.stride = min(b.tileWidth, x.stride-t.column)
	t.width, t.values = min(t.stride, x.width-t.column), w.tile[:b.planes*t.stride]
	return t.width > 0
}

// transform takes a tile along the short axes. Meanwhile it fetches the tile's share of the next task.
func (t *tile) transform(axes *mixedradix.Axes, spare []uint64, next *kernel.Prefetcher, taskStride int) {
	if len(axes.Inputs) > 1 {
		t.values = axes.Transform(t.values, spare, next, t.share(next, taskStride))
	}
}

// share returns the lines of the next task that a tile fetches.
func (t *tile) share(next *kernel.Prefetcher, taskStride int) int {
	return word.CeilDiv(next.Lines()*t.stride, taskStride-t.column)
}

// findResidues sets r to the place of a tile in U, which has 32-bit words.
func (b *batch[T]) findResidues(r *kernel.Rows, x *task[T], t *tile) {
	r.P, r.Values, r.Width, r.Stride = &b.ring.Modulus, memory.Cast[uint32](x.u[x.t+t.column:]), t.width, t.stride
	if b.planes == 1 { // there are no DFTs to do the fetching
		r.Ahead = t.width
	}
}

// hasRowKernels reports whether tiles can come straight from U and go straight back, which gains 5 to 12%.
func (b *batch[T]) hasRowKernels() bool { return b.ring32 != nil && kernel.HasRowKernels(b.modQ.Field) }
