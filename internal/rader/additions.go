package rader

import (
	"sync"

	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/word"
)

func (m *matrix[T]) eachHalves(j job, classes [][]operand, do step) {
	for _, operands := range classes {
		for _, s := range operands {
			if s.halves() == 2 {
				m.each(j, addition{dst: s, src: s}, s.long/2, do)
			}
		}
	}
}

func (m *matrix[T]) prepare(j job) {
	for _, a := range m.before {
		if j.team.Size() > 1 && a.dst.long < shortPeriod && a.src.long > 4*kernel.MaxCall {
			m.sumShared(j, a)
		} else {
			m.each(j, a, a.dst.long, summingDown)
		}
	}
	m.eachHalves(j, m.operands, toHalves)
}

func (m *matrix[T]) finish(j job) {
	m.eachHalves(j, m.operands[1:], fromHalves)
	for _, a := range m.after {
		m.each(j, a, a.dst.long, repeating)
	}
	units := m.operands[0][0]
	m.each(j, addition{dst: units, src: units}, units.long/units.halves(), finishingUnits)
}

// finishUnits takes the halves of the units to lo ± hi and makes all the additions onto them, in one trip through memory.
func (m *matrix[T]) finishUnits(row, worker int, units operand, plane, from, to int) {
	for ; from < to; from += kernel.MaxCall {
		end := min(from+kernel.MaxCall, to)
		if units.halves() == 2 {
			lo, hi := m.halvesOf(row, units, plane, from, end)
			m.ring.SumDiff(lo, hi, lo, hi)
		}
		for half := range units.halves() {
			for _, a := range m.last {
				m.repeat(row, worker, a, plane, half*units.long/2+from, half*units.long/2+end)
			}
		}
	}
}

func (m *matrix[T]) halvesOf(row int, s operand, plane, from, to int) (lo, hi []T) {
	x := m.valuesOf(row, s)[plane*s.long:]
	return x[from:to], x[s.long/2+from:][:to-from]
}

// shortPeriod is the long axis below which the steps work on several periods at once. That buys
// up to 7% on a prime near 2·10⁶, and a sum or an offset for the period 1 buys 5% on a safe prime.
const shortPeriod = runLength / 4

// sumDown adds to each value of the destination all the values of the source that reduce to it.
func (m *matrix[T]) sumDown(row, worker int, a addition, plane, from, to int) {
	period := a.dst.long
	dst, src := m.valuesOf(row, a.dst)[plane*period:][from:to], m.valuesOf(row, a.src)
	if a.replace {
		clear(dst)
	}
	for k := range a.src.planes / a.dst.planes {
		x := src[a.src.above(plane, a.dst.class, k)*a.src.long:][from:a.src.long]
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

// sumShared is sumDown for a long source and a destination too short to share. Without it, one thread would make this pass.
func (m *matrix[T]) sumShared(j job, a addition) {
	period, dst, src := a.dst.long, m.valuesOf(j.row, a.dst), m.valuesOf(j.row, a.src)
	if a.replace {
		clear(dst)
	}
	var mu sync.Mutex
	for p := range a.src.planes {
		sums, x := dst[a.src.project(p, a.dst.class)*period:][:period], src[p*a.src.long:]
		j.team.Chunks(a.src.long, word.RoundUp(4*kernel.MaxCall, period), func(worker, from, to int) {
			partial := m.ring.SumPeriods(x[from:to], m.spare(worker), period)
			mu.Lock()
			defer mu.Unlock()
			m.ring.Plus(sums, sums, partial)
		})
	}
}

// repeat adds to each value of the destination the value of the source to which it reduces.
func (m *matrix[T]) repeat(row, worker int, a addition, plane, from, to int) {
	period := a.src.long
	dst := m.valuesOf(row, a.dst)[plane*a.dst.long:][from:to]
	src := m.valuesOf(row, a.src)[a.dst.project(plane, a.src.class)*period:][:period]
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
