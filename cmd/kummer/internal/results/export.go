package results

import (
	"context"
	"fmt"

	"github.com/kummer/kummer/cmd/kummer/internal/schedule"
	"github.com/kummer/kummer/cmd/kummer/internal/sieve"
)

// An Export reads the one result of each prime of a range, in ascending order.
type Export struct {
	Dir   Dir
	Range sieve.Range
	// AllowGaps passes over primes that have no result, or several that
	// disagree. Otherwise any such prime is an error, before anything is visited.
	AllowGaps bool
	// Progress may be nil.
	Progress func(done float64)
	// Warn is told of damage, and of what was passed over.
	Warn func(message string)
	// Observe, if not nil, sees each unit of the range once.
	Observe func(*Unit) error
}

// Each visits the records. The error wraps [ErrCheck] if there is a gap.
func (e Export) Each(ctx context.Context, visit func(*Record) error) error {
	if err := e.Dir.WarnOfFaults(e.Range, e.Warn); err != nil {
		return err
	}
	if e.AllowGaps {
		return e.pass(ctx, visit)
	}
	check, output := e, e
	check.Progress, output.Progress = schedule.Portion(e.Progress, 0, 0.5), schedule.Portion(e.Progress, 0.5, 0.5)
	output.Observe = nil
	output.Warn = func(string) {}
	if err := check.pass(ctx, func(*Record) error { return nil }); err != nil {
		return err
	}
	return output.pass(ctx, visit)
}

func (e Export) pass(ctx context.Context, visit func(*Record) error) error {
	var (
		open    Gap
		failure error
	)
	report := func(message string) {
		if e.AllowGaps {
			e.Warn("gap: " + message)
		} else if failure == nil {
			failure = fmt.Errorf("%w: there is a gap: %s\nkummer audit names every gap; --from and --to choose a range, and --allow-gaps prints what is there",
				ErrCheck, message)
		}
	}
	err := e.Dir.Walk(ctx, e.Range, e.Progress, func(unit *Unit) error {
		if e.Observe != nil {
			if err := e.Observe(unit); err != nil {
				return err
			}
		}
		for _, damage := range unit.Damage {
			e.Warn("ignoring damage at " + damage.String())
		}
		for _, entry := range unit.Entries {
			distinct := entry.Distinct()
			if len(distinct) == 0 {
				open.Extend(entry.P)
				continue
			}
			open.Close(report)
			if len(distinct) > 1 {
				report(DescribeConflict(distinct))
			} else if failure == nil {
				if err := visit(&distinct[0].Record); err != nil {
					return err
				}
			}
		}
		if !e.AllowGaps {
			open.Close(report) // its end may be billions away
		}
		return failure
	})
	if err == nil {
		open.Close(report)
	}
	return err
}
