package poly

import (
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/series"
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
	t := tree[W]{points: w.Load(s, points, padded), levels: memory.Take[W](s, padded*(height+1)), height: height}
	w.Scale(t.points, t.points, w.R)
	w.inTree(treeTasks[W]{step: multiplyingLeaves, t: t, s: *s})
	for level := range height {
		w.inTree(treeTasks[W]{step: multiplyingUp, t: t, level: level, upper: t.level(level + 1)})
	}
	return t
}

func (w *workspace[W]) multiplyUp(p part[W]) {
	for k := range pairUp(p.level, p.upper, p.products) {
		left, right, node := p.products[k.from:k.middle], p.products[k.middle:k.to], p.upper[k.from:k.to]
		node[0] = 0
		w.Multiply(node[1:], left, right, 0)
		w.addBoth(node, left, right)
	}
}

func (w *workspace[W]) addBoth(dst, x, y []W) {
	w.Add(dst[:len(x)], dst, x)
	w.Add(dst[:len(y)], dst, y)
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
	w.Quotient(rest, reversed, series.TrimZeros(root))
	clear(upper)
	copy(upper[max(padded-len(reversed), 0):], reversed[max(len(reversed)-padded, 0):])

	values, lower := upper, root[:padded]
	for level := t.height - 1; level >= 0; level-- {
		w.inTree(treeTasks[W]{step: passingDown, t: *t, level: level, upper: upper, lower: lower})
		upper, lower = lower, upper
	}
	w.inTree(treeTasks[W]{step: evaluatingLeaves, t: *t, upper: upper, lower: lower, s: rest})
	copy(values, lower)
	return values
}

func (w *workspace[W]) passDown(p part[W]) {
	for k := range pairUp(p.level, p.lower, p.upper) {
		node, left, right := p.upper[k.from:k.to], p.lower[k.from:k.middle], p.lower[k.middle:k.to]
		byNode := w.Keep(node, series.Use(len(right), len(right)-1, len(left)), series.Use(len(left), len(left)-1, len(right)))
		w.Times(left, p.products[k.middle:k.to], &byNode, len(right)-1)
		w.Times(right, p.products[k.from:k.middle], &byNode, len(left)-1)
		byNode.Release()
		w.Add(left, left, node[len(right):])
		w.Add(right, right, node[len(left):])
	}
}

// ascend returns Σ weights[i]·Q/(1 − pᵢ·x) for the Q of the root, in the place of the weights or in scratch.
func (w *workspace[W]) ascend(s *memory.Stack, t *tree[W], weights []W) []W {
	lower, upper := memory.Take[W](s, len(weights)), weights
	rest := *s
	w.inTree(treeTasks[W]{step: addingLeaves, t: *t, upper: weights, lower: lower, s: rest})
	spare := memory.Take[W](&rest, len(weights))
	for level := range t.height {
		w.inTree(treeTasks[W]{step: addingUp, t: *t, level: level, upper: upper, lower: lower, spare: spare})
		upper, lower = lower, upper
	}
	return lower
}

func (w *workspace[W]) addUp(p part[W]) {
	for k := range pairUp(p.level, p.upper, p.lower) {
		node, left, right := p.upper[k.from:k.to], p.lower[k.from:k.middle], p.lower[k.middle:k.to]
		node[0] = 0
		w.Multiply(node[1:], left, p.products[k.middle:k.to], 0)
		w.Multiply(p.spare[:len(node)-1], right, p.products[k.from:k.middle], 0)
		w.Add(node[1:], node[1:], p.spare)
		w.addBoth(node, left, right)
	}
}
