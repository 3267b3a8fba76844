package poly

import (
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/series"
	"github.com/kummer/kummer/internal/word"
)

// treeTasks is one step through a level of a tree. A task is a tile of leaves, or the nodes above as many points, or one node.
type treeTasks[W kernel.Word] struct {
	step  treeStep
	t     tree[W]
	level int
	// upper and lower have the values of the level above and of this one.
	upper, lower, spare []W
	s                   memory.Stack // series.WorkerWords for each thread

	w    workspace[W]
	span int // the points of a task
}

type treeStep int

const (
	multiplyingLeaves treeStep = iota
	multiplyingUp
	passingDown
	evaluatingLeaves
	addingLeaves
	addingUp
)

// A part is the places of one task in the slices of [treeTasks], and in the level of the tree.
type part[W kernel.Word] struct {
	level                         int
	products, upper, lower, spare []W
}

// inTree runs the tasks side by side if there are enough, and else in turn on all the threads.
func (w *workspace[W]) inTree(tasks treeTasks[W]) {
	tasks.w, tasks.span = *w, max(leafPoints*tileLeaves, 2*leafPoints<<tasks.level)
	count, team := word.CeilDiv(len(tasks.t.points), tasks.span), w.Team
	if count >= team.Size() {
		tasks.w.Team = team.Alone()
	} else {
		team = team.Alone()
	}
	parallel.Each(team, count, tasks)
}

func (t treeTasks[W]) Do(worker, task int) {
	from, to := task*t.span, min((task+1)*t.span, len(t.t.points))
	cut := func(x []W) []W { return x[min(from, len(x)):min(to, len(x))] }
	level := t.t.level(t.level)
	p := part[W]{t.level, cut(level), cut(t.upper), cut(t.lower), cut(t.spare)}
	var leaves leafRun[W]
	if t.s != nil {
		leaves = t.w.leafRun(t.s[worker*series.WorkerWords:], &t.t, from/leafPoints)
	}
	switch t.step {
	case multiplyingLeaves:
		leaves.products(level)
	case multiplyingUp:
		t.w.multiplyUp(p)
	case passingDown:
		t.w.passDown(p)
	case evaluatingLeaves:
		leaves.values(level, t.lower, t.upper)
	case addingLeaves:
		leaves.sums(t.lower, t.upper)
	case addingUp:
		t.w.addUp(p)
	}
}
