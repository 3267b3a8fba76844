package poly

import (
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
)

// This file is the quadratic work within the leaves of a tree. The vectors run across the leaves: the
// points are a matrix of leafPoints rows, and each column is a leaf. A tile has some of the columns.

const (
	leafPoints = 16
	tileLeaves = 128
	// leafScratch is two tiles and two rows.
	leafScratch = (2*leafPoints + 2) * tileLeaves
)

// A tile has a polynomial, or the points, of each of some leaves. Row k is coefficient k of them all.
type tile[W kernel.Word] struct {
	values        []W
	stride, width int
}

func (t tile[W]) row(k int) []W { return t.values[k*t.stride:][:t.width] }

type leafRun[W kernel.Word] struct {
	*field[W]
	first, count, leaves int
	points, x, y         tile[W]
	spare, term          []W
}

func (f *field[W]) leafRuns(s memory.Stack, t *tree[W]) func(yield func(leafRun[W]) bool) {
	return func(yield func(leafRun[W]) bool) {
		for first, leaves := 0, len(t.points)/leafPoints; first < leaves; first += tileLeaves {
			rest, count := s, min(tileLeaves, leaves-first)
			r := leafRun[W]{field: f, first: first, count: count, leaves: leaves}
			r.points = r.columns(t.points)
			r.x = tile[W]{memory.Take[W](&rest, leafPoints*count), count, count}
			r.y = tile[W]{memory.Take[W](&rest, leafPoints*count), count, count}
			r.spare, r.term = memory.Take[W](&rest, count), memory.Take[W](&rest, count)
			if !yield(r) {
				return
			}
		}
	}
}

// columns returns the run's part of a slice that has a value for each point.
func (r *leafRun[W]) columns(x []W) tile[W] { return tile[W]{x[r.first:], r.leaves, r.count} }

// read transposes the leaves of the run from a level of the tree into a tile, and write from a tile into a level.
func (r *leafRun[W]) read(dst tile[W], level []W) {
	r.kernels.Transpose(dst.values, level[r.first*leafPoints:], dst.stride, leafPoints, r.count, leafPoints)
}

func (r *leafRun[W]) write(level []W, src tile[W]) {
	r.kernels.Transpose(level[r.first*leafPoints:], src.values, leafPoints, src.stride, leafPoints, r.count)
}

// addProduct adds x·y/R to dst.
func (r *leafRun[W]) addProduct(dst, x, y []W) {
	r.product(r.term, x, y)
	r.kernels.Plus(dst, dst, r.term)
}

// timesLinear multiplies polynomials of n terms by 1 − p·x.
func (r *leafRun[W]) timesLinear(x tile[W], n int, p []W) {
	clear(x.row(n))
	for k := n; k > 0; k-- {
		r.product(r.term, x.row(k-1), p)
		r.kernels.Minus(x.row(k), x.row(k), r.term)
	}
}

// addPoint takes R·T for the first i points to R·T for i+1, by T·(1 − p·x) − p.
func (r *leafRun[W]) addPoint(t tile[W], i int) {
	r.timesLinear(t, i, r.points.row(i))
	r.kernels.Minus(t.row(0), t.row(0), r.points.row(i))
}

// leafProducts makes level 0 of a tree.
func (f *field[W]) leafProducts(s memory.Stack, t *tree[W]) {
	overR := f.kernels.Inv(f.R)
	for r := range f.leafRuns(s, t) {
		for i := range leafPoints {
			r.addPoint(r.x, i)
		}
		f.scale(r.x.values, r.x.values, overR)
		r.write(t.level(0), r.x)
	}
}

// leafValues is the end of descend. The terms that a leaf has, times its Q, start with the
// coefficients, from the top, of a short polynomial that has the same values at its points.
func (f *field[W]) leafValues(s memory.Stack, t *tree[W], values, terms []W) {
	for r := range f.leafRuns(s, t) {
		short, products := r.x, r.y
		r.read(short, terms)
		r.read(products, t.level(0))
		f.scale(products.values, products.values, f.R)
		for k := leafPoints - 1; k > 0; k-- {
			for j := range k {
				r.addProduct(short.row(k), short.row(k-1-j), products.row(j))
			}
		}
		for i := range leafPoints {
			copy(r.spare, short.row(0))
			for k := 1; k < leafPoints; k++ {
				f.product(r.spare, r.spare, r.points.row(i))
				f.kernels.Plus(r.spare, r.spare, short.row(k))
			}
			copy(r.columns(values).row(i), r.spare)
		}
	}
}

// leafSums is the start of ascend. A point takes the sum to sum·(1 − p·x) + weight·Q, with Q over the earlier points.
func (f *field[W]) leafSums(s memory.Stack, t *tree[W], sums, weights []W) {
	for r := range f.leafRuns(s, t) {
		sum, products := r.x, r.y
		for i := range leafPoints {
			weight := r.columns(weights).row(i)
			r.timesLinear(sum, i, r.points.row(i))
			f.kernels.Plus(sum.row(0), sum.row(0), weight)
			for k := range i {
				r.addProduct(sum.row(k+1), products.row(k), weight)
			}
			r.addPoint(products, i)
		}
		r.write(sums, sum)
	}
}
