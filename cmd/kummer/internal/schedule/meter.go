package schedule

import (
	"math"
	"sync"

	"github.com/kummer/kummer/cmd/kummer/internal/sieve"
	"github.com/kummer/kummer/internal/cost"
)

// Weight is the cost of a prime, up to a constant factor: a set-up, and then time linear in p.
func Weight(p uint32) float64 { return float64(p) + cost.SetUpUnits }

// ExpectedWeight estimates the weight of a narrow range by the prime number theorem.
func ExpectedWeight(r sieve.Range) float64 {
	middle := max((r.From+r.To)/2, 3)
	return float64(r.To-r.From) / math.Log(float64(middle)) * Weight(uint32(middle))
}

// Portion returns the progress function of some work that begins at the given
// fraction of the whole and makes up the given share. It is nil if whole is.
func Portion(whole func(done float64), begin, share float64) func(done float64) {
	if whole == nil {
		return nil
	}
	return func(done float64) { whole(begin + share*done) }
}

// A meter adds up the work of concurrent parts, against a total that is revised
// as the work turns out.
type meter struct {
	mu          sync.Mutex
	report      func(done float64)
	done, total float64
}

func (m *meter) expect(work float64) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.total += work
}

// part returns the progress function of some of the work, or nil if nobody is listening.
func (m *meter) part(work float64) func(done float64) {
	if m.report == nil {
		return nil
	}
	var before float64
	return func(done float64) {
		m.mu.Lock()
		defer m.mu.Unlock()
		m.done += work * (done - before)
		before = done
		m.report(min(m.done/m.total, 1))
	}
}
