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
func (u *auditor) sampler(stored []uint32) func(p uint32) results.Depth {
	var inValues func(p uint32) bool
	if u.Values.Amount != nil && !u.Record {
		// A published seed stands for this draw. It cannot be resumed or divided.
		count := uint64(len(stored))
		draw := drawInTurn(min(u.Values.Amount(count), count), count, u.Seed)
		inValues = func(uint32) bool { return draw() }
	} else {
		bound := u.Values.Bound(stored, u.Seed)
		inValues = func(p uint32) bool { return Rank(p, u.Seed) < bound }
	}
	fullBound := u.Full.Bound(stored, u.Seed)
	return func(p uint32) results.Depth {
		chosen := inValues(p)
		switch {
		case Rank(p, u.Seed) < fullBound && (u.Band == compute.Band{} || u.Band.Holds(compute.FullNeed(p))):
			return results.Full
		case chosen:
			return results.Values
		}
		return results.Unchecked
	}
}

// recompute checks the samples, and every conflict.
func (u *auditor) recompute(stored []uint32) error {
	left, wanted := 0, u.sampler(stored)
	for _, p := range stored {
		if depth := wanted(p); depth > results.Unchecked {
			left++
			u.Expect(checkWeight(p, depth))
		}
	}
	if left == 0 && u.report.Findings[Mismatch] == 0 {
		return nil
	}
	wanted = u.sampler(stored)
	return u.Dir.Walk(u.Context(), u.Range, nil, func(piece *results.Piece) error {
		checks, err := u.checksOf(piece, wanted, &left)
		if err != nil {
			return err
		}
		journal := u.Dir.NewAuditJournal(piece.Range, u.origin)
		var batch sync.WaitGroup
		defer u.After(&batch, journal.Close)
		for i, c := range checks {
			p, need := c.records[0].P, uint64(0)
			if c.depth == results.Full {
				need = compute.FullNeed(p)
			}
			share := u.ShareOf(need, left+len(checks)-i)
			err := u.Launch(&batch, p, share, func(opts bernoulli.Options) error { return u.carryOut(c, opts, journal) })
			if err != nil {
				return err
			}
		}
		return nil
	})
}

// checksOf returns the checks that a piece still needs, and counts its part of the samples off left.
func (u *auditor) checksOf(piece *results.Piece, wanted func(p uint32) results.Depth, left *int) (checks []check, err error) {
	var passed results.Audits
	if u.Record {
		if passed, err = u.Dir.Audits(piece.Range); err != nil {
			return nil, err
		}
	}
	for _, damage := range passed.Damage {
		u.find(Unreadable, damage.String()+"; what it recorded is checked again")
	}
	for _, entry := range piece.Entries {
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
			u.Expect(checkWeight(entry.P, results.Full) - checkWeight(entry.P, depth))
			checks = append(checks, check{records, results.Full})
		case depth > passed.Depth(&records[0].Record):
			checks = append(checks, check{records, depth})
		case depth > results.Unchecked:
			u.Expect(-checkWeight(entry.P, depth))
			u.report.Earlier++
		}
	}
	return checks, nil
}

// carryOut makes a check, and reports and records its outcome.
func (u *auditor) carryOut(c check, opts bernoulli.Options, journal *results.AuditJournal) error {
	p := c.records[0].P
	opts.Progress = u.Part(checkWeight(p, c.depth))
	found, err := u.checker.run(u.Context(), c, opts)
	if compute.IsHostFault(err) {
		var noted error
		if u.Record {
			noted = u.Dir.Notes.RecordFailure(notes.Failure{P: p, Origin: u.origin}, err)
		}
		return errors.Join(compute.Blame(p, u.origin.Host, err), noted)
	} else if err != nil && !errors.Is(err, bernoulli.ErrMemory) {
		return err
	}
	// Where the full check does not fit, what the values showed still stands.
	u.announce(c, found)
	if u.Record {
		if err := u.record(c, found, journal); err != nil {
			return err
		}
	}
	return err
}

func (u *auditor) announce(c check, r outcome) {
	var right []results.Stored
	for i, s := range c.records {
		for _, fault := range r.faults[i] {
			u.find(Mismatch, fmt.Sprintf("p = %d at %s from host %s: %s", s.P, s.Place, s.Host, fault))
		}
		if len(r.faults[i]) == 0 {
			right = append(right, s)
		}
	}
	if p := c.records[0].P; len(c.records) > 1 && r.depth == results.Full {
		if len(right) == 0 {
			u.find(Decided, fmt.Sprintf("p = %d: none of its results is right", p))
		} else {
			u.find(Decided, fmt.Sprintf("p = %d: the right result is the one %s", p, results.DescribePlaces(right)))
		}
	}
	u.mu.Lock()
	defer u.mu.Unlock()
	u.report.Audited++
	if r.depth == results.Full {
		u.report.Full++
	}
	for _, s := range c.records {
		u.report.Residues += uint64(len(s.Least))
		u.report.Pairs += uint64(len(s.Pairs))
	}
}

func (u *auditor) record(c check, r outcome, journal *results.AuditJournal) error {
	for i, s := range c.records {
		if len(r.faults[i]) == 0 {
			if err := journal.Pass(&s.Record, r.depth); err != nil {
				return err
			}
			continue
		}
		if err := u.Dir.Reject(&s.Record, u.origin, strings.Join(r.faults[i], "\n")); err != nil {
			return err
		}
		u.mu.Lock()
		u.report.Rejected++
		u.mu.Unlock()
	}
	return nil
}
