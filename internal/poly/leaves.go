package poly

import (
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/series"
)

// This file is the quadratic work within the leaves of a tree. The vectors run across the leaves: the
// points are a matrix of leafPoints rows, and each column is a leaf. A tile has some of the columns.

const (
	leafPoints = 16
	tileLeaves = 128
	// The scratch of a thread holds two tiles and two rows, or else this does not compile.
	_ uint = series.WorkerWords - (2*leafPoints+2)*tileLeaves
)

// A tile has a polynomial, or the points, of each of some leaves. Row k is coefficient k of them all.
type tile[W kernel.Word] struct {
	values        []W
	stride, width int
}

func (t tile[W]) row(k int) []W { return t.values[k*t.stride:][:t.width] }

type leafRun[W kernel.Word] struct {
	w                    workspace[W]
	first, count, leaves int
	points, x, y         tile[W]
	spare, term          []W
}

// leafRun returns the leaves from the given one on that make one tile, with scratch from s.
func (w *workspace[W]) leafRun(s memory.Stack, t *tree[W], first int) leafRun[W] {
	leaves := len(t.points) / leafPoints
	count := min(tileLeaves, leaves-first)
	r := leafRun[W]{w: *w, first: first, count: count, leaves: leaves}
	r.points = r.columns(t.points)
	r.x = tile[W]{memory.Take[W](&s, leafPoints*count), count, count}
	r.y = tile[W]{memory.Take[W](&s, leafPoints*count), count, count}
	r.spare, r.term = memory.Take[W](&s, count), memory.Take[W](&s, count)
	return r
}

// columns returns the run's part of a slice that has a value for each point.
func (r *leafRun[W]) columns(x []W) tile[W] { return tile[W]{x[r.first:], r.leaves, r.count} }

// read transposes the leaves of the run from a level of the tree into a tile, and write from a tile into a level.
func (r *leafRun[W]) read(dst tile[W], level []W) {
	r.w.Kernels.Transpose(dst.values, level[r.first*leafPoints:], dst.stride, leafPoints, r.count, leafPoints)
}

func (r *leafRun[W]) write(level []W, src tile[W]) {
	r.w.Kernels.Transpose(level[r.first*leafPoints:], src.values, leafPoints, src.stride, leafPoints, r.count)
}

// addProduct adds x·y/R to dst.
func (r *leafRun[W]) addProduct(dst, x, y []W) {
	r.w.Product(r.term, x, y)
	r.w.Kernels.Plus(dst, dst, r.term)
}

// timesLinear multiplies polynomials of n terms by 1 − p·x.
func (r *leafRun[W]) timesLinear(x tile[W], n int, p []W) {
	clear(x.row(n))
	for k := n; k > 0; k-- {
		r.w.Product(r.term, x.row(k-1), p)
		r.w.Kernels.Minus(x.row(k), x.row(k), r.term)
	}
}

// addPoint takes R·T for the first i points to R·T for i+1, by T·(1 − p·x) − p.
func (r *leafRun[W]) addPoint(t tile[W], i int) {
	r.timesLinear(t, i, r.points.row(i))
	r.w.Kernels.Minus(t.row(0), t.row(0), r.points.row(i))
}

// products makes level 0 of a tree.
func (r *leafRun[W]) products(level []W) {
	overR := r.w.Kernels.Inv(r.w.R)
	for i := range leafPoints {
		r.addPoint(r.x, i)
	}
	r.w.Scale(r.x.values, r.x.values, overR)
	r.write(level, r.x)
}

// values is the end of descend. The terms that a leaf has, times its Q, start with the
// coefficients, from the top, of a short polynomial that has the same values at its points.
func (r *leafRun[W]) values(level, values, terms []W) {
	short, products := r.x, r.y
	r.read(short, terms)
	r.read(products, level)
	r.w.Scale(products.values, products.values, r.w.R)
	for k := leafPoints - 1; k > 0; k-- {
		for j := range k {
			r.addProduct(short.row(k), short.row(k-1-j), products.row(j))
		}
	}
	for i := range leafPoints {
		copy(r.spare, short.row(0))
		for k := 1; k < leafPoints; k++ {
			r.w.Product(r.spare, r.spare, r.points.row(i))
			r.w.Kernels.Plus(r.spare, r.spare, short.row(k))
		}
		copy(r.columns(values).row(i), r.spare)
	}
}

// sums is the start of ascend. A point takes the sum to sum·(1 − p·x) + weight·Q, with Q over the earlier points.
func (r *leafRun[W]) sums(sums, weights []W) {
	sum, products := r.x, r.y
	for i := range leafPoints {
		weight := r.columns(weights).row(i)
		r.timesLinear(sum, i, r.points.row(i))
		r.w.Kernels.Plus(sum.row(0), sum.row(0), weight)
		for k := range i {
			r.addProduct(sum.row(k+1), products.row(k), weight)
		}
		r.addPoint(products, i)
	}
	r.write(sums, sum)
}
