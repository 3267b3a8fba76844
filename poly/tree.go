package poly

import (
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/word"
)

// A tree has the product Q = ∏(1 − p·x) over the points p under each node. A node with k points stores
// the k coefficients of T, where Q = 1 + x·T, so each level is as long as the points.
//
//	level 2   │ T of the root                       │
//	level 1   │ T                       │ T         │
//	level 0   │ T of a leaf │ T         │ T         │
//
// The points are padded with zeros, whose factor is 1, to whole leaves. leaves.go is the work within a leaf.
type tree[W kernel.Word] struct {
	points []W // times R
	levels []W // one after the other, from the leaves
	height int // the level of the root
}

func treeSize(points int) (padded, height int) {
	leaves := word.CeilDiv(points, leafPoints)
	return leaves * leafPoints, word.CeilLog2(leaves)
}

// treeScratch returns the memory of a tree, and of a walk through it.
func treeScratch(points int) uint64 {
	padded, height := treeSize(points)
	return uint64(padded) * uint64(height+4)
}

func (t *tree[W]) level(i int) []W { return t.levels[i*len(t.points):][:len(t.points)] }

// children are the places [from, middle) and [middle, to) of the two children of a node, in any level.
type children struct{ from, middle, to int }

// pairUp yields the children, in a level, of each node that has two. An only child has the values of its
// parent, so its place is copied from src to dst.
func pairUp[W kernel.Word](level int, dst, src []W) func(yield func(children) bool) {
	return func(yield func(children) bool) {
		size, n, from := leafPoints<<level, len(dst), 0
		for ; from+size < n; from += 2 * size {
			if !yield(children{from, from + size, min(from+2*size, n)}) {
				return
			}
		}
		copy(dst[min(from, n):], src[min(from, n):])
	}
}

func (w *workspace[W]) newTree(s *memory.Stack, points []uint64) tree[W] {
	padded, height := treeSize(len(points))
	t := tree[W]{points: w.load(s, points, padded), levels: memory.Take[W](s, padded*(height+1)), height: height}
	w.scale(t.points, t.points, w.R)
	w.leafProducts(*s, &t)
	for level := range height {
		below, above := t.level(level), t.level(level+1)
		for k := range pairUp(level, above, below) {
			left, right, node := below[k.from:k.middle], below[k.middle:k.to], above[k.from:k.to]
			node[0] = 0
			w.multiply(node[1:], left, right, 0)
			w.addBoth(node, left, right)
		}
	}
	return t
}

func (f *field[W]) addBoth(dst, x, y []W) {
	f.add(dst[:len(x)], dst, x)
	f.add(dst[:len(y)], dst, y)
}

// descend returns the values of a polynomial a at the padded points, in scratch. It overwrites reversed, which
// has the coefficients of a from the top. If there are n, then a(p) is term n−1 of reversed/(1 − p·x). So a node with
// k points needs the last k of the n terms of reversed/Q, and a child gets its own by a middle product with the Q of the other.
func (w *workspace[W]) descend(s *memory.Stack, t *tree[W], reversed []W) []W {
	padded := len(t.points)
	upper := memory.Take[W](s, padded)
	rest := *s
	root := memory.Take[W](&rest, padded+1)
	root[0] = 1
	copy(root[1:], t.level(t.height))
	w.quotient(rest, reversed, trimZeros(root))
	clear(upper)
	copy(upper[max(padded-len(reversed), 0):], reversed[max(len(reversed)-padded, 0):])

	values, lower := upper, root[:padded]
	for level := t.height - 1; level >= 0; level-- {
		products := t.level(level)
		for k := range pairUp(level, lower, upper) {
			node, left, right := upper[k.from:k.to], lower[k.from:k.middle], lower[k.middle:k.to]
			byNode := w.keep(node, use(len(right), len(right)-1, len(left)), use(len(left), len(left)-1, len(right)))
			w.times(left, products[k.middle:k.to], &byNode, len(right)-1)
			w.times(right, products[k.from:k.middle], &byNode, len(left)-1)
			byNode.Release()
			w.add(left, left, node[len(right):])
			w.add(right, right, node[len(left):])
		}
		upper, lower = lower, upper
	}
	w.leafValues(rest, t, lower, upper)
	copy(values, lower)
	return values
}

// ascend returns Σ weights[i]·Q/(1 − pᵢ·x) for the Q of the root, in the place of the weights or in scratch.
func (w *workspace[W]) ascend(s *memory.Stack, t *tree[W], weights []W) []W {
	lower, upper := memory.Take[W](s, len(weights)), weights
	rest := *s
	w.leafSums(rest, t, lower, weights)
	spare := memory.Take[W](&rest, len(weights))
	for level := range t.height {
		products := t.level(level)
		for k := range pairUp(level, upper, lower) {
			node, left, right := upper[k.from:k.to], lower[k.from:k.middle], lower[k.middle:k.to]
			node[0] = 0
			w.multiply(node[1:], left, products[k.middle:k.to], 0)
			w.multiply(spare[:len(node)-1], right, products[k.from:k.middle], 0)
			w.add(node[1:], node[1:], spare)
			w.addBoth(node, left, right)
		}
		upper, lower = lower, upper
	}
	return lower
}

func trimZeros[W kernel.Word](x []W) []W {
	for len(x) > 0 && x[len(x)-1] == 0 {
		x = x[:len(x)-1]
	}
	return x
}
