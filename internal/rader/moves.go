package rader

import (
	"sync"

	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/word"
)

// A matrix is the rows of one call of Rader's method, and does the additions
// before and after its convolutions.
type matrix[T kernel.Word] struct {
	*DFT[T]
	values, extra []T
	scratch       []uint64 // a run for each worker
	half          kernel.Const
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

// taskValues is the most values of a plane in one task.
const taskValues = 1 << 14

// eachRow gives rows to one worker each, unless they are very long, or long and
// too few to keep all busy. Then it gives each row to all in turn.
func (m *matrix[T]) eachRow(team parallel.Team, body func(j job)) {
	if few := m.Rows < 4*team.Size() && m.Rows%team.Size() != 0; m.N > 1024*taskValues || m.N > 4*taskValues && few {
		team.Limit(1).Worth(m.movesNanos()).For(m.Rows, func(_, row int) { body(job{row, 0, team.Worth(0), true}) })
		return
	}
	team.Worth(m.movesNanos()).Chunks(m.Rows, word.CeilDiv(taskValues, m.N), func(worker, from, to int) {
		for row := from; row < to; row++ {
			body(job{row: row, worker: worker})
		}
	})
}

// A step works on values [from, to) of one plane of a move's destination.
type step[T kernel.Word] func(m *matrix[T], row, worker int, mv move, plane, from, to int)

// each runs a step on the first n values of every plane.
func (m *matrix[T]) each(j job, mv move, n int, do step[T]) {
	if !j.shared {
		for plane := range mv.dst.planes {
			do(m, j.row, j.worker, mv, plane, 0, n)
		}
		return
	}
	m.eachShared(j, mv, n, do)
}

func (m *matrix[T]) eachShared(j job, mv move, n int, do step[T]) {
	tasks := word.CeilDiv(n, taskValues)
	if mv.dst.size()+mv.src.size() < taskValues {
		j.team = j.team.Alone()
	}
	j.team.For(mv.dst.planes*tasks, func(worker, task int) {
		from := task % tasks * taskValues
		do(m, j.row, worker, mv, task/tasks, from, min(from+taskValues, n))
	})
}

func (m *matrix[T]) eachHalves(j job, do step[T]) {
	for _, slots := range m.slots.byClass {
		for _, s := range slots {
			if s.halves() == 2 {
				m.each(j, move{dst: s, src: s}, s.long/2, do)
			}
		}
	}
}

func (m *matrix[T]) prepare(j job) {
	for _, mv := range m.slots.before {
		if j.shared && mv.dst.long < shortPeriod && mv.src.long > 4*taskValues {
			m.sumShared(j, mv)
		} else {
			m.each(j, mv, mv.dst.long, (*matrix[T]).sumDown)
		}
	}
	m.eachHalves(j, (*matrix[T]).split)
}

func (m *matrix[T]) finish(j job) {
	m.eachHalves(j, (*matrix[T]).join)
	for _, mv := range m.slots.after {
		m.each(j, mv, mv.dst.long, (*matrix[T]).repeat)
	}
}

func (m *matrix[T]) halvesOf(row int, s slot, plane, from, to int) (lo, hi []T) {
	x := m.slot(row, s)[plane*s.long:]
	return x[from:to], x[s.long/2+from:][:to-from]
}

// split takes (lo, hi) to (lo ± hi)/2.
func (m *matrix[T]) split(row, _ int, mv move, plane, from, to int) {
	for ; from < to; from += runLength {
		lo, hi := m.halvesOf(row, mv.dst, plane, from, min(from+runLength, to))
		m.ring.Plus(lo, lo, hi)
		m.ring.Scale(lo, lo, m.half)
		m.ring.Minus(hi, lo, hi)
	}
}

// join takes (lo, hi) to lo ± hi.
func (m *matrix[T]) join(row, _ int, mv move, plane, from, to int) {
	lo, hi := m.halvesOf(row, mv.dst, plane, from, to)
	m.ring.SumDiff(lo, hi, lo, hi)
}

// shortPeriod is the long axis below which the steps work on several periods at once.
const shortPeriod = runLength / 4

// sumDown adds to the destination all the values of the source that reduce to it.
func (m *matrix[T]) sumDown(row, worker int, mv move, plane, from, to int) {
	period := mv.dst.long
	dst, src := m.slot(row, mv.dst)[plane*period:][from:to], m.slot(row, mv.src)
	if mv.replace {
		clear(dst)
	}
	for k := range mv.src.planes / mv.dst.planes {
		x := src[mv.src.above(plane, mv.dst.class, k)*mv.src.long:][from:mv.src.long]
		if period < shortPeriod && len(x) > 4*period {
			x = m.sumPeriods(worker, x, period)
		}
		m.addRuns(dst, x, period)
	}
}

// addRuns adds to sums the runs of x that start a stride apart.
func (m *matrix[T]) addRuns(sums, x []T, stride int) {
	for ; len(x) > 0; x = x[min(stride, len(x)):] {
		m.ring.Plus(sums[:min(len(sums), len(x))], sums, x)
	}
}

// sumPeriods returns the sum of the short periods of x, in the worker's scratch.
func (m *matrix[T]) sumPeriods(worker int, x []T, period int) []T {
	sums := m.spare(worker)[:min(runLength/period*period, len(x))]
	copy(sums, x)
	m.addRuns(sums, x[len(sums):], len(sums))
	for n := len(sums) / period; n > 1; n -= n / 2 {
		m.ring.Plus(sums[:n/2*period], sums, sums[(n-n/2)*period:])
	}
	return sums[:period]
}

// sumShared is sumDown for a long source and a destination too short to share.
func (m *matrix[T]) sumShared(j job, mv move) {
	period, dst, src := mv.dst.long, m.slot(j.row, mv.dst), m.slot(j.row, mv.src)
	if mv.replace {
		clear(dst)
	}
	var mu sync.Mutex
	for p := range mv.src.planes {
		sums, x := dst[mv.src.project(p, mv.dst.class)*period:][:period], src[p*mv.src.long:]
		j.team.Chunks(mv.src.long, word.RoundUp(4*taskValues, period), func(worker, from, to int) {
			part := m.sumPeriods(worker, x[from:to], period)
			mu.Lock()
			defer mu.Unlock()
			m.ring.Plus(sums, sums, part)
		})
	}
}

// repeat adds to each value of the destination the one that it reduces to.
func (m *matrix[T]) repeat(row, worker int, mv move, plane, from, to int) {
	period := mv.src.long
	dst := m.slot(row, mv.dst)[plane*mv.dst.long:][from:to]
	src := m.slot(row, mv.src)[mv.dst.project(plane, mv.src.class)*period:][:period]
	if period < shortPeriod && len(dst) > 4*period {
		many := m.spare(worker)[:min(runLength, len(dst))/period*period]
		copy(many, src)
		for n := period; n < len(many); n *= 2 {
			copy(many[n:], many[:n])
		}
		src = many
	}
	for at := from % period; len(dst) > 0; at = 0 {
		n := min(len(dst), len(src)-at)
		m.ring.Plus(dst[:n], dst, src[at:])
		dst = dst[n:]
	}
}
