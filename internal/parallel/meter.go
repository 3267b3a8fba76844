package parallel

import "sync"

// A Meter adds up finished work and reports it as a fraction of the total.
// The reports never overlap, never decrease, and come at most a thousand times
// before the last, which is 1. A nil Meter does nothing.
type Meter struct {
	mu       sync.Mutex
	report   func(done float64)
	total    float64
	done     float64
	reported float64
}

// NewMeter returns a meter for the given amount of work, or nil if report is nil.
func NewMeter(total float64, report func(done float64)) *Meter {
	if report == nil {
		return nil
	}
	return &Meter{report: report, total: total}
}

// Add records finished work. It is safe for concurrent use.
func (m *Meter) Add(work float64) {
	if m == nil {
		return
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	m.done += work
	if fraction := m.done / m.total; fraction >= m.reported+0.001 && fraction < 1 {
		m.reported = fraction
		m.report(fraction)
	}
}

// Finish reports 1. Call it once, after the last Add.
func (m *Meter) Finish() {
	if m != nil {
		m.report(1)
	}
}
