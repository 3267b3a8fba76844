package audit

import (
	"errors"
	"fmt"
	"strings"
	"sync"

	"github.com/kummer/kummer/bernoulli"
	"github.com/kummer/kummer/cmd/kummer/internal/compute"
	"github.com/kummer/kummer/cmd/kummer/internal/notes"
	"github.com/kummer/kummer/cmd/kummer/internal/results"
	"github.com/kummer/kummer/cmd/kummer/internal/schedule"
	"github.com/kummer/kummer/internal/cost"
)

// A check is the distinct records of one prime, and how far to check them.
type check struct {
	records []results.Stored
	depth   results.Depth
}

func checkWeight(p uint32, depth results.Depth) float64 {
	return schedule.Weight(p) * [...]float64{results.Values: 1, results.Full: cost.FullAuditChecks}[depth]
}

// sampler returns a function that is asked once for each stored prime, in order,
// and says how far the samples want it checked.
func (a *auditor) sampler(stored []uint32) func(p uint32) results.Depth {
	var inValues func(p uint32) bool
	if a.Values.Amount != nil && !a.Record {
		// A published seed stands for this draw. It cannot be resumed or divided.
		count := uint64(len(stored))
		draw := drawInTurn(min(a.Values.Amount(count), count), count, a.Seed)
		inValues = func(uint32) bool { return draw() }
	} else {
		bound := a.Values.Bound(stored, a.Seed)
		inValues = func(p uint32) bool { return Rank(p, a.Seed) < bound }
	}
	fullBound := a.Full.Bound(stored, a.Seed)
	return func(p uint32) results.Depth {
		chosen := inValues(p)
		switch {
		case Rank(p, a.Seed) < fullBound && (a.Band == compute.Band{} || a.Band.Holds(compute.FullNeed(p))):
			return results.Full
		case chosen:
			return results.Values
		}
		return results.Unchecked
	}
}

// recompute checks the samples, and every conflict.
func (a *auditor) recompute(stored []uint32) error {
	left, wanted := 0, a.sampler(stored)
	for _, p := range stored {
		if depth := wanted(p); depth > results.Unchecked {
			left++
			a.Expect(checkWeight(p, depth))
		}
	}
	if left == 0 && a.report.Findings[Mismatch] == 0 {
		return nil
	}
	wanted = a.sampler(stored)
	return a.Dir.Walk(a.Context(), a.Range, nil, func(unit *results.Unit) error {
		checks, err := a.checksOf(unit, wanted, &left)
		if err != nil {
			return err
		}
		journal := a.Dir.NewAuditJournal(unit.Range, a.origin)
		var batch sync.WaitGroup
		defer a.After(&batch, journal.Close)
		for i, c := range checks {
			p, need := c.records[0].P, uint64(0)
			if c.depth == results.Full {
				need = compute.FullNeed(p)
			}
			share := a.ShareOf(need, left+len(checks)-i)
			err := a.Launch(&batch, p, share, func(opts bernoulli.Options) error { return a.carryOut(c, opts, journal) })
			if err != nil {
				return err
			}
		}
		return nil
	})
}

// checksOf returns the checks that a unit still needs, and counts its part of the samples off left.
func (a *auditor) checksOf(unit *results.Unit, wanted func(p uint32) results.Depth, left *int) (checks []check, err error) {
	var passed results.Audits
	if a.Record {
		if passed, err = a.Dir.Audits(unit.Range); err != nil {
			return nil, err
		}
	}
	for _, damage := range passed.Damage {
		a.find(Unreadable, damage.String()+"; what it recorded is checked again")
	}
	for _, entry := range unit.Entries {
		records := entry.Distinct()
		if len(records) == 0 {
			continue
		}
		depth := wanted(entry.P)
		if depth > results.Unchecked {
			*left = max(*left-1, 0)
		}
		switch {
		case len(records) > 1:
			a.Expect(checkWeight(entry.P, results.Full) - checkWeight(entry.P, depth))
			checks = append(checks, check{records, results.Full})
		case depth > passed.Depth(&records[0].Record):
			checks = append(checks, check{records, depth})
		case depth > results.Unchecked:
			a.Expect(-checkWeight(entry.P, depth))
			a.report.Earlier++
		}
	}
	return checks, nil
}

// carryOut makes a check, and reports and records its outcome.
func (a *auditor) carryOut(c check, opts bernoulli.Options, journal *results.AuditJournal) error {
	p := c.records[0].P
	opts.Progress = a.Part(checkWeight(p, c.depth))
	found, err := a.checker.run(a.Context(), c, opts)
	if compute.IsHostFault(err) {
		var noted error
		if a.Record {
			noted = a.Dir.Notes.RecordFailure(notes.Failure{P: p, Origin: a.origin}, err)
		}
		return errors.Join(compute.Blame(p, a.origin.Host, err), noted)
	} else if err != nil && !errors.Is(err, bernoulli.ErrMemory) {
		return err
	}
	// Where the full check does not fit, what the values showed still stands.
	a.announce(c, found)
	if a.Record {
		if err := a.record(c, found, journal); err != nil {
			return err
		}
	}
	return err
}

func (a *auditor) announce(c check, found outcome) {
	var right []results.Stored
	for i, s := range c.records {
		for _, fault := range found.faults[i] {
			a.find(Mismatch, fmt.Sprintf("p = %d at %s from host %s: %s", s.P, s.Place, s.Host, fault))
		}
		if len(found.faults[i]) == 0 {
			right = append(right, s)
		}
	}
	if p := c.records[0].P; len(c.records) > 1 && found.depth == results.Full {
		if len(right) == 0 {
			a.find(Decided, fmt.Sprintf("p = %d: none of its results is right", p))
		} else {
			a.find(Decided, fmt.Sprintf("p = %d: the right result is the one %s", p, results.DescribePlaces(right)))
		}
	}
	a.mu.Lock()
	defer a.mu.Unlock()
	a.report.Audited++
	if found.depth == results.Full {
		a.report.Full++
	}
	for _, s := range c.records {
		a.report.Residues += uint64(len(s.Least))
		a.report.Pairs += uint64(len(s.Pairs))
	}
}

func (a *auditor) record(c check, found outcome, journal *results.AuditJournal) error {
	for i, s := range c.records {
		if len(found.faults[i]) == 0 {
			if err := journal.Pass(&s.Record, found.depth); err != nil {
				return err
			}
			continue
		}
		if err := a.Dir.Reject(&s.Record, a.origin, strings.Join(found.faults[i], "\n")); err != nil {
			return err
		}
		a.mu.Lock()
		a.report.Rejected++
		a.mu.Unlock()
	}
	return nil
}
