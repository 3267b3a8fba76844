// Package audit checks stored results by computing them in other ways, and states
// what the results of a range establish.
package audit

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"

	"github.com/kummer/kummer/bernoulli"
	"github.com/kummer/kummer/cmd/kummer/internal/compute"
	"github.com/kummer/kummer/cmd/kummer/internal/format"
	"github.com/kummer/kummer/cmd/kummer/internal/results"
	"github.com/kummer/kummer/cmd/kummer/internal/schedule"
	"github.com/kummer/kummer/cmd/kummer/internal/sieve"
)

// A Kind is a sort of finding.
type Kind string

// The kinds. The first four fail the audit.
const (
	Gap          Kind = "gap"
	Damaged      Kind = "damage"
	Mismatch     Kind = "mismatch"
	Failure      Kind = "failure"
	Decided      Kind = "decided"
	Duplicate    Kind = "duplicate"
	Unreadable   Kind = "unreadable"
	Inconclusive Kind = "inconclusive"
)

// Config describes an audit. The files are checked in full, and every conflict is
// decided, whatever the samples.
type Config struct {
	Dir   results.Dir
	Range sieve.Range
	// Values is the primes whose residues and pairs are each computed again, and
	// Full those that are computed again from nothing. Seed chooses them.
	Values, Full Sample
	Seed         uint64
	// Band restricts Full to primes of some [compute.FullNeed].
	Band compute.Band
	// Record stores what passes, rejects what is wrong, and spares the checks that
	// are stored already. Without it nothing is written.
	Record        bool
	Host, Version string
	// Options has the threads and memory for all primes together.
	Options bernoulli.Options
	// Progress may be nil.
	Progress func(done float64)
	// Found receives each finding. Calls never overlap.
	Found func(kind Kind, message string)

	// checker stands in for realChecker in tests.
	checker *checker
}

// A Report counts what an audit saw.
type Report struct {
	// Stored counts primes; Audited, Residues and Pairs are what was computed again.
	Stored, Audited, Residues, Pairs uint64
	// Full counts the audited primes that were computed from nothing, and Earlier
	// the primes of the samples that an earlier audit had recorded.
	Full, Earlier uint64
	// Rejected counts the records that were set aside.
	Rejected uint64
	Findings map[Kind]uint64
}

type auditor struct {
	Config
	*schedule.Scheduler
	origin format.Origin

	mu     sync.Mutex
	report Report
}

// Run makes the audit. The error wraps [results.ErrCheck] if it found a fault.
func Run(ctx context.Context, cfg Config) (Report, error) {
	cfg.checker = cmp.Or(cfg.checker, &realChecker)
	a := &auditor{Config: cfg, Scheduler: schedule.New(ctx, cfg.Options, cfg.Progress), report: Report{Findings: map[Kind]uint64{}}}
	if err := a.Finish(a.dispatch()); err != nil {
		return a.report, err
	}
	var failed error
	if f := a.report.Findings; f[Gap]+f[Damaged]+f[Mismatch]+f[Failure] > 0 {
		failed = fmt.Errorf("%w: gaps %d, damage %d, mismatches %d, failed checksums %d", results.ErrCheck, f[Gap], f[Damaged], f[Mismatch], f[Failure])
	}
	return a.report, errors.Join(failed, a.LeftOut())
}

func (a *auditor) dispatch() (err error) {
	if err := a.checkNotes(); err != nil {
		return err
	}
	a.origin.Host = format.Word(a.Host)
	if a.Record {
		a.origin, err = a.Dir.Notes.BeginRun(a.Host, a.Version)
		if err := cmp.Or(err, a.Dir.Notes.Mend(a.Range)); err != nil {
			return err
		}
	}
	stored, err := a.checkFiles()
	if err != nil {
		return err
	}
	return a.recompute(stored)
}

func (a *auditor) find(kind Kind, message string) {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.report.Findings[kind]++
	a.Found(kind, message)
}

// checkNotes names stray files, notes that are lost or cannot be read, and the
// hosts that failed a checksum and are still trusted.
func (a *auditor) checkNotes() error {
	failures, errFailures := a.Dir.Notes.OpenFailures()
	for _, f := range failures {
		a.find(Failure, results.DescribeFailure(f))
	}
	complaints, errCheck := a.Dir.Check(a.Range)
	for _, stray := range complaints.Strays {
		a.find(Unreadable, stray)
	}
	for _, doubt := range complaints.Doubts {
		a.find(Damaged, doubt)
	}
	return cmp.Or(errFailures, errCheck)
}

// checkFiles finds all that needs no arithmetic, and returns the stored primes.
func (a *auditor) checkFiles() (stored []uint32, err error) {
	var open results.Gap
	findGap := func(message string) { a.find(Gap, message) }
	err = a.Dir.Walk(a.Context(), a.Range, nil, func(unit *results.Unit) error {
		for _, damage := range unit.Damage {
			a.find(Damaged, damage.String())
		}
		for _, entry := range unit.Entries {
			distinct := entry.Distinct()
			if len(distinct) == 0 {
				open.Extend(entry.P)
				continue
			}
			open.Close(findGap)
			stored = append(stored, entry.P)
			if len(distinct) > 1 {
				a.find(Mismatch, results.DescribeConflict(distinct))
			} else if len(entry.Records) > 1 {
				a.find(Duplicate, fmt.Sprintf("p = %d has the same result %s", entry.P, results.DescribePlaces(entry.Records)))
			}
			for _, pair := range distinct[0].Pairs {
				if results.Inconclusive(pair) {
					a.find(Inconclusive, results.DescribeInconclusive(pair))
				}
			}
		}
		return nil
	})
	if err == nil {
		open.Close(findGap)
	}
	a.report.Stored = uint64(len(stored))
	return stored, err
}
