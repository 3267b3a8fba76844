// Package interleaved is the power-of-two transforms of all the columns of a matrix, which lies in memory row after row.
//
// It is the recursion of package fft with a row in the place of each value. A butterfly between two rows has one twiddle, so
// the kernels of the passes run every layer, and nothing is transposed.
package interleaved

import (
	"math/bits"

	"github.com/kummer/kummer/internal/fft"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/parallel"
)

// A Matrix is the transforms of the columns of a matrix, with their values in bit-reversed order. It is immutable.
//
// Its methods take any integers, and give reduced ones. Their scratch has [WorkerWords] for each thread.
type Matrix[T kernel.Word] struct {
	prime       *fft.Prime[T]
	field       *kernel.Field[T]
	rows, width int
	root        int // the block that is the whole transform
	// bottom is the rows of the least blocks that an ordinary pass can leave: those are a multiple of the kernels' columns.
	bottom  int
	scaling kernel.Scaling
	tiles   tiles
}

// New returns the transform of block 0 or 1, for 2^k ≥ 2 rows of the given width.
func New[T kernel.Word](p *fft.Prime[T], rows, width, root int) *Matrix[T] {
	m := &Matrix[T]{prime: p, field: p.Field, rows: rows, width: width, root: root, bottom: 2}
	for m.bottom*width%m.field.Columns() != 0 {
		m.bottom *= 2
	}
	m.scaling, m.tiles = p.LastScaling(log2(rows), m.topLayers(rows), root, 1), newTiles[T](rows, width)
	return m
}

func log2(n int) int { return bits.TrailingZeros(uint(n)) }

// topLayers returns the layers in the top pass on a block of some rows, or 0 if they are all at the bottom.
func (m *Matrix[T]) topLayers(rows int) int {
	return max(min(m.field.Layers(), log2(rows)-log2(m.bottom)), 0)
}

// Forward sets dst to the transform of src. They are the same or apart.
func (m *Matrix[T]) Forward(team parallel.Team, dst, src []T, scratch []uint64) {
	traversal[T]{m, team, scratch}.forward(dst, src, m.root)
}

// Inverse undoes [Matrix.Forward], on the same terms.
func (m *Matrix[T]) Inverse(team parallel.Team, dst, src []T, scratch []uint64) {
	traversal[T]{m, team, scratch}.inverse(dst, src, m.root, &m.scaling)
}

// ForwardTruncated is [fft.Prime.ForwardTruncated] on whole rows, where work is the first block of its size.
func (m *Matrix[T]) ForwardTruncated(team parallel.Team, dst, src, work []T, scratch []uint64) {
	w, rows := traversal[T]{m, team, scratch}, len(src)/m.width
	if rows&(rows-1) != 0 || len(dst)%len(src) != 0 {
		m.prime.ForwardTruncated(team, dst, src, work, m.firstBlock(work), func(x []T, j int) { w.forward(x, nil, j) })
		return
	}
	// Every block as long as src is src itself, so the first pass of each reads it. That buys 14% on twice as many rows.
	if memory.Skewed(dst, src) {
		src = dst[:copy(dst, src)]
	}
	for i := len(dst)/len(src) - 1; i >= 0; i-- {
		w.forward(dst[i*len(src):][:len(src)], src, m.firstBlock(src)+i)
	}
}

// InverseTruncated undoes [Matrix.ForwardTruncated], on the same terms.
func (m *Matrix[T]) InverseTruncated(team parallel.Team, dst, src, work []T, scratch []uint64) {
	w := traversal[T]{m, team, scratch}
	m.prime.InverseTruncated(team, dst, src, work, m.firstBlock(work), log2(len(work)/m.width), func(x []T, j int) { w.inverse(x, nil, j, nil) })
}

// firstBlock returns the index of the first block as long as x.
func (m *Matrix[T]) firstBlock(x []T) int { return m.root * m.rows / (len(x) / m.width) }
