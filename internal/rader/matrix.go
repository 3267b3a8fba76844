package rader

import (
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/word"
)

// A matrix is one call of Transform. It finds the operands, and shares the steps of additions.go among the workers.
type matrix[T kernel.Word] struct {
	*DFT[T]
	values, extra    []T
	scratch          []uint64 // a run for each worker
	half             kernel.Const
	class, whichHalf int // the convolution in hand
}

var matrices memory.Pool

func (r *DFT[T]) newMatrix(values []T, scratch []uint64) *matrix[T] {
	m := memory.Reuse[matrix[T]](&matrices, kernel.WordIndex[T]())
	if m == nil {
		m = new(matrix[T])
	}
	extra, half := r.extraWords(), r.ring.Const(r.ring.Q/2+1)
	*m = matrix[T]{DFT: r, values: values, extra: memory.Cast[T](scratch[:extra]), scratch: scratch[extra:], half: half}
	return m
}

func (m *matrix[T]) release() {
	*m = matrix[T]{}
	matrices.Put(kernel.WordIndex[T](), m)
}

func (m *matrix[T]) valuesOf(row int, s operand) []T {
	if s.extra {
		return m.extra[row*m.extraValues+s.at:][:s.size()]
	}
	return m.values[row*m.N+s.at:][:s.size()]
}

// Row returns one of the operands U of the convolution in hand.
func (m *matrix[T]) Row(i int) []T {
	operands := m.operands[m.class]
	row, s := i, &operands[0]
	if len(operands) > 1 {
		row, s = i/len(operands), &operands[i%len(operands)]
	}
	return m.valuesOf(row, *s)[m.whichHalf*s.long/2:]
}

func (m *matrix[T]) spare(worker int) []T {
	return memory.Cast[T](m.scratch[worker*runLength:])[:runLength]
}

// A job is one row, and who works on it: a team, or one worker alone.
type job struct {
	row, worker int
	team        parallel.Team
	shared      bool
}

const beforeConvolutions, afterConvolutions = false, true

// eachRow makes the additions on one side of the convolutions. It gives rows to one worker each, unless they
// are very long, or long and too few to keep all busy. Then it gives each row to all in turn,
// so that a prime with one row has no pass on a single thread.
func (m *matrix[T]) eachRow(team parallel.Team, after bool) {
	few := m.Rows < 4*team.Size() && m.Rows%team.Size() != 0
	tasks := rowTasks[T]{m: m, after: after, rowsEach: word.CeilDiv(kernel.MaxCall, m.N)}
	if m.N > 1024*kernel.MaxCall || m.N > 4*kernel.MaxCall && few {
		tasks.team, tasks.shared = team.Worth(0), true
		team = team.Limit(1)
	}
	parallel.Each(team.Worth(m.additionsNanos()), word.CeilDiv(m.Rows, tasks.rowsEach), tasks)
}

type rowTasks[T kernel.Word] struct {
	m        *matrix[T]
	after    bool
	rowsEach int
	team     parallel.Team
	shared   bool
}

func (t rowTasks[T]) Do(worker, task int) {
	for row := task * t.rowsEach; row < min((task+1)*t.rowsEach, t.m.Rows); row++ {
		if j := (job{row, worker, t.team, t.shared}); t.after {
			t.m.finish(j)
		} else {
			t.m.prepare(j)
		}
	}
}

// A step works on values [from, to) of one plane of an addition's destination. It is not a function, which would allocate.
type step int

const (
	summingDown step = iota
	toHalves         // (lo, hi) to (lo ± hi)/2
	fromHalves       // (lo, hi) to lo ± hi
	repeating
	finishingUnits
)

func (m *matrix[T]) take(s step, row, worker int, a addition, plane, from, to int) {
	switch s {
	case summingDown:
		m.sumDown(row, worker, a, plane, from, to)
	case toHalves:
		lo, hi := m.halvesOf(row, a.dst, plane, from, to)
		m.ring.Halves(lo, hi, m.half)
	case fromHalves:
		lo, hi := m.halvesOf(row, a.dst, plane, from, to)
		m.ring.SumDiff(lo, hi, lo, hi)
	case repeating:
		m.repeat(row, worker, a, plane, from, to)
	case finishingUnits:
		m.finishUnits(row, worker, a.dst, plane, from, to)
	}
}

// each takes a step on the first n values of every plane.
func (m *matrix[T]) each(j job, a addition, n int, s step) {
	if !j.shared {
		for plane := range a.dst.planes {
			m.take(s, j.row, j.worker, a, plane, 0, n)
		}
		return
	}
	if a.dst.size()+a.src.size() < kernel.MaxCall {
		j.team = j.team.Alone()
	}
	parallel.Each(j.team, a.dst.planes*word.CeilDiv(n, kernel.MaxCall), stepTasks[T]{m, s, j.row, n, a})
}

type stepTasks[T kernel.Word] struct {
	m        *matrix[T]
	step     step
	row, n   int
	addition addition
}

func (t stepTasks[T]) Do(worker, task int) {
	each := word.CeilDiv(t.n, kernel.MaxCall)
	from := task % each * kernel.MaxCall
	t.m.take(t.step, t.row, worker, t.addition, task/each, from, min(from+kernel.MaxCall, t.n))
}
