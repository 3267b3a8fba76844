package rader

import (
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/word"
)

// A matrix is one call of Rader's method, and does the additions
// before and after its convolutions.
type matrix[T kernel.Word] struct {
	*DFT[T]
	values, extra []T
	scratch       []uint64 // a run for each worker
	half          kernel.Const
	// The convolution in hand.
	class, whichHalf int
}

var matrices memory.Pool

func (r *DFT[T]) newMatrix(values []T, scratch []uint64) *matrix[T] {
	m := memory.Reuse[matrix[T]](&matrices, kernel.WordIndex[T]())
	if m == nil {
		m = new(matrix[T])
	}
	extra := r.extraWords()
	*m = matrix[T]{DFT: r, values: values, extra: memory.Cast[T](scratch[:extra]), scratch: scratch[extra:], half: r.ring.Const(r.ring.Q/2 + 1)}
	return m
}

func (m *matrix[T]) release() {
	*m = matrix[T]{}
	matrices.Put(kernel.WordIndex[T](), m)
}

func (m *matrix[T]) slot(row int, s slot) []T {
	if s.extra {
		return m.extra[row*m.slots.extra+s.at:][:s.size()]
	}
	return m.values[row*m.N+s.at:][:s.size()]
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

// A side is the additions before the convolutions, or those after.
type side bool

const preparing, finishing side = false, true

// eachRow gives rows to one worker each, unless they are very long, or long and
// too few to keep all busy. Then it gives each row to all in turn.
func (m *matrix[T]) eachRow(team parallel.Team, s side) {
	few := m.Rows < 4*team.Size() && m.Rows%team.Size() != 0
	tasks := rowTasks[T]{m: m, side: s, rowsEach: word.CeilDiv(kernel.MaxCall, m.N)}
	if m.N > 1024*kernel.MaxCall || m.N > 4*kernel.MaxCall && few {
		tasks.team, tasks.shared = team.Worth(0), true
		team = team.Limit(1)
	}
	parallel.Each(team.Worth(m.movesNanos()), word.CeilDiv(m.Rows, tasks.rowsEach), tasks)
}

type rowTasks[T kernel.Word] struct {
	m        *matrix[T]
	side     side
	rowsEach int
	team     parallel.Team
	shared   bool
}

func (t rowTasks[T]) Do(worker, task int) {
	for row := task * t.rowsEach; row < min((task+1)*t.rowsEach, t.m.Rows); row++ {
		if j := (job{row, worker, t.team, t.shared}); t.side == preparing {
			t.m.prepare(j)
		} else {
			t.m.finish(j)
		}
	}
}

// A step is one of the methods that work on values [from, to) of one plane of a move's destination.
type step int

const (
	summingDown step = iota
	splitting
	joining
	repeating
	finishingUnits
)

func (m *matrix[T]) take(s step, row, worker int, mv move, plane, from, to int) {
	switch s {
	case summingDown:
		m.sumDown(row, worker, mv, plane, from, to)
	case splitting:
		m.split(row, mv.dst, plane, from, to)
	case joining:
		m.join(row, mv.dst, plane, from, to)
	case repeating:
		m.repeat(row, worker, mv, plane, from, to)
	case finishingUnits:
		m.finishUnits(row, worker, mv.dst, plane, from, to)
	}
}

// each takes a step on the first n values of every plane.
func (m *matrix[T]) each(j job, mv move, n int, s step) {
	if !j.shared {
		for plane := range mv.dst.planes {
			m.take(s, j.row, j.worker, mv, plane, 0, n)
		}
		return
	}
	if mv.dst.size()+mv.src.size() < kernel.MaxCall {
		j.team = j.team.Alone()
	}
	parallel.Each(j.team, mv.dst.planes*word.CeilDiv(n, kernel.MaxCall), stepTasks[T]{m, s, j.row, n, mv})
}

type stepTasks[T kernel.Word] struct {
	m      *matrix[T]
	step   step
	row, n int
	move   move
}

func (t stepTasks[T]) Do(worker, task int) {
	each := word.CeilDiv(t.n, kernel.MaxCall)
	from := task % each * kernel.MaxCall
	t.m.take(t.step, t.row, worker, t.move, task/each, from, min(from+kernel.MaxCall, t.n))
}
