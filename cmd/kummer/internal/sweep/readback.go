package sweep

import (
	"context"
	"errors"
	"fmt"

	"github.com/kummer/kummer/cmd/kummer/internal/notes"
	"github.com/kummer/kummer/cmd/kummer/internal/results"
	"github.com/kummer/kummer/cmd/kummer/internal/schedule"
)

// readBack returns nil if every prime that the sweep was to leave behind has one result.
func (r *runner) readBack(ctx context.Context) error {
	excluded, err := r.dir.Notes.Exclusions()
	if err != nil {
		return err
	}
	var absent, disputed []uint32
	err = r.dir.Walk(ctx, r.Range, nil, func(unit *results.Unit) error {
		for _, entry := range unit.Entries {
			if distinct := entry.Distinct(); len(distinct) > 1 {
				disputed = append(disputed, entry.P)
				r.Warn(results.DescribeConflict(distinct))
			}
			lost := r.lacks(entry) || r.replaced[entry.P] && len(entry.Records) == 0
			if lost && !r.IsLeftOut(entry.P) {
				absent = append(absent, entry.P)
				r.warnIfRejected(entry, excluded)
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	faults := []error{r.LeftOut()}
	if len(disputed) > 0 {
		faults = append(faults, fmt.Errorf("%w: there are results that disagree for %s\nkummer audit DIR --sample 0 --record decides them, and sets the wrong ones aside",
			results.ErrCheck, schedule.NamePrimes(disputed)))
	}
	if len(absent) > 0 {
		cause := "their files were moved, changed or withdrawn meanwhile; the same sweep computes them again"
		if excluded.Withdrawals.Covers(r.origin) {
			cause = "host " + r.origin.Host + " was withdrawn during this run"
		}
		faults = append(faults, fmt.Errorf("%w: the range does not read back whole: there is no result for %s\n%s", results.ErrCheck, schedule.NamePrimes(absent), cause),
			r.dir.WarnOfFaults(r.Range, r.Warn))
	}
	return errors.Join(faults...)
}

// warnIfRejected explains a result of this run that is the same as one that an audit rejected.
func (r *runner) warnIfRejected(entry results.Entry, excluded notes.Exclusions) {
	for _, s := range entry.Withdrawn {
		if auditor := excluded.Rejection(s.P, s.Digest); auditor != nil && s.Origin == r.origin {
			r.Warn(fmt.Sprintf("p = %d: an audit on host %s has rejected this very result, so that host or this one is faulty; withdraw it with kummer recompute DIR --host NAME",
				entry.P, auditor.Host))
			return
		}
	}
}
