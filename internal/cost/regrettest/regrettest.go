// Package regrettest measures the regret of a planner: the time of the plan that it chooses over that of the best one.
package regrettest

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

// A Plan is one way to do a job.
type Plan struct {
	Name string
	Run  func() error
}

// A Tally adds up the regrets on several jobs.
type Tally struct{ regrets []float64 }

// Time runs a benchmark for one job, in which the first of the plans is the chosen one. With -v it lists them all.
func (t *Tally) Time(b *testing.B, job string, plans func() []Plan) {
	b.Run(job, func(b *testing.B) {
		plans := plans()
		const leastRounds, leastTime = 7, 200 * time.Microsecond
		times := func(p Plan, count int) time.Duration {
			start := time.Now()
			for range count {
				if err := p.Run(); err != nil {
					require.NoError(b, err, p.Name)
				}
			}
			return time.Since(start)
		}
		times(plans[0], 1)
		count := int(leastTime/max(times(plans[0], 1), 1)) + 1
		// Each plan is timed right after the chosen one, so that both see the same load on the machine.
		ratios := make([][]float64, len(plans))
		for b.Loop() {
			for range leastRounds {
				for i, p := range plans[1:] {
					chosen := times(plans[0], count)
					ratios[i+1] = append(ratios[i+1], float64(times(p, count))/float64(chosen))
				}
			}
		}
		least, list := 1.0, "chosen: "+plans[0].Name
		for i, p := range plans[1:] {
			slices.Sort(ratios[i+1])
			median := ratios[i+1][len(ratios[i+1])/2]
			least, list = min(least, median), list+fmt.Sprintf("; %s: %.2f", p.Name, median)
		}
		if testing.Verbose() {
			b.Log(list)
		}
		t.regrets = append(t.regrets, 1/least)
		b.ReportMetric(0, "ns/op")
		b.ReportMetric(1/least, "chosen/best")
	})
}

// Report gives the mean and the worst of the regrets so far.
func (t *Tally) Report(b *testing.B) {
	if len(t.regrets) == 0 {
		return
	}
	b.Run("all", func(b *testing.B) {
		var sum float64
		for _, regret := range t.regrets {
			sum += regret
		}
		b.ReportMetric(0, "ns/op")
		b.ReportMetric(sum/float64(len(t.regrets)), "mean")
		b.ReportMetric(slices.Max(t.regrets), "worst")
	})
}
