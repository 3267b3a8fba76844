package rader

import (
	"sync"

	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/word"
)

func (m *matrix[T]) eachHalves(j job, classes [][]slot, do step) {
	for _, slots := range classes {
		for _, s := range slots {
			if s.halves() == 2 {
				m.each(j, move{dst: s, src: s}, s.long/2, do)
			}
		}
	}
}

func (m *matrix[T]) prepare(j job) {
	for _, mv := range m.slots.before {
		if j.team.Size() > 1 && mv.dst.long < shortPeriod && mv.src.long > 4*kernel.MaxCall {
			m.sumShared(j, mv)
		} else {
			m.each(j, mv, mv.dst.long, summingDown)
		}
	}
	m.eachHalves(j, m.slots.byClass, splitting)
}

func (m *matrix[T]) finish(j job) {
	m.eachHalves(j, m.slots.byClass[1:], joining)
	for _, mv := range m.slots.after {
		m.each(j, mv, mv.dst.long, repeating)
	}
	units := m.slots.byClass[0][0]
	m.each(j, move{dst: units, src: units}, units.long/units.halves(), finishingUnits)
}

// finishUnits joins the halves of the units and makes all the moves onto them, in one trip through memory.
func (m *matrix[T]) finishUnits(row, worker int, units slot, plane, from, to int) {
	for ; from < to; from += kernel.MaxCall {
		end := min(from+kernel.MaxCall, to)
		// What repeats alike in both halves is added to the first alone, before they are joined.
		isAlike := func(mv *move) bool { return units.long/units.halves()%mv.src.long == 0 }
		for _, mv := range m.slots.last {
			if isAlike(&mv) {
				m.repeat(row, worker, mv, plane, from, end)
			}
		}
		if units.halves() == 1 {
			continue
		}
		m.join(row, units, plane, from, end)
		for _, mv := range m.slots.last {
			if !isAlike(&mv) {
				m.repeat(row, worker, mv, plane, from, end)
				m.repeat(row, worker, mv, plane, units.long/2+from, units.long/2+end)
			}
		}
	}
}

func (m *matrix[T]) halvesOf(row int, s slot, plane, from, to int) (lo, hi []T) {
	x := m.slot(row, s)[plane*s.long:]
	return x[from:to], x[s.long/2+from:][:to-from]
}

// split takes (lo, hi) to (lo ± hi)/2.
func (m *matrix[T]) split(row int, s slot, plane, from, to int) {
	lo, hi := m.halvesOf(row, s, plane, from, to)
	m.ring.Halves(lo, hi, m.half)
}

// join takes (lo, hi) to lo ± hi.
func (m *matrix[T]) join(row int, s slot, plane, from, to int) {
	lo, hi := m.halvesOf(row, s, plane, from, to)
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
		if period == 1 {
			dst[0] = T(m.ring.Add(uint64(dst[0]), m.ring.Total(x, m.spare(worker))))
			continue
		}
		if period < shortPeriod && len(x) > 4*period {
			x = m.ring.SumPeriods(x, m.spare(worker), period)
		}
		m.ring.AddRuns(dst, x, period)
	}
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
		j.team.Chunks(mv.src.long, word.RoundUp(4*kernel.MaxCall, period), func(worker, from, to int) {
			part := m.ring.SumPeriods(x[from:to], m.spare(worker), period)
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
	if period == 1 {
		m.ring.Offset(dst, dst, uint64(src[0]))
		return
	}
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
