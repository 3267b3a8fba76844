package sweep

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"sync"

	"github.com/kummer/kummer/bernoulli"
	"github.com/kummer/kummer/cyclotomic"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/results"
	"github.com/kummer/kummer/internal/sieve"
)

// A Kind is a sort of finding.
type Kind string

// The kinds. All but the last two fail the audit.
const (
	Gap          Kind = "gap"
	Damaged      Kind = "damage"
	Mismatch     Kind = "mismatch"
	Failure      Kind = "failure"
	Duplicate    Kind = "duplicate"
	Inconclusive Kind = "inconclusive"
)

// An Audit checks the results of a range by computing them in other ways.
type Audit struct {
	Dir   results.Dir
	Range sieve.Range
	// Sample returns how many of the stored primes to compute again; nil means
	// all. The files are checked in full either way.
	Sample func(stored uint64) uint64
	// Seed chooses the sample.
	Seed    uint64
	Threads int
	// Progress may be nil.
	Progress func(done float64)
	// Found receives each finding. Calls never overlap.
	Found func(kind Kind, message string)
}

// An AuditReport counts what an audit saw.
type AuditReport struct {
	// Stored counts primes; Audited, Residues and Pairs are what was computed again.
	Stored, Audited, Residues, Pairs uint64
	Findings                         map[Kind]uint64
}

type auditor struct {
	Audit
	mu     sync.Mutex
	report AuditReport
}

// Run makes the audit. The error wraps [ErrCheck] if it ran to its end and failed.
func (a Audit) Run(ctx context.Context) (AuditReport, error) {
	u := &auditor{Audit: a, report: AuditReport{Findings: map[Kind]uint64{}}}
	err := u.checkFailures()
	if err != nil {
		return u.report, err
	}
	total, err := u.checkFiles(ctx)
	if err != nil {
		return u.report, err
	}
	if err := u.recompute(ctx, total); err != nil {
		return u.report, err
	}
	if f := u.report.Findings; f[Gap]+f[Damaged]+f[Mismatch]+f[Failure] > 0 {
		err = fmt.Errorf("%w: gaps %d, damage %d, mismatches %d, failed checksums %d", ErrCheck, f[Gap], f[Damaged], f[Mismatch], f[Failure])
	}
	return u.report, err
}

func (u *auditor) find(kind Kind, message string) {
	u.mu.Lock()
	defer u.mu.Unlock()
	u.report.Findings[kind]++
	u.Found(kind, message)
}

// checkFailures names the hosts that failed a checksum and are still trusted.
func (u *auditor) checkFailures() error {
	failures, errFailures := u.Dir.Failures()
	withdrawals, errWithdrawals := u.Dir.Withdrawals()
	for _, f := range failures {
		if !withdrawals.Covers(f.Origin) {
			u.find(Failure, fmt.Sprintf("host %s failed a checksum at p = %d; replace its results with: kummer recompute DIR --host %[1]s", f.Host, f.P))
		}
	}
	return errors.Join(errFailures, errWithdrawals)
}

// checkFiles finds all that needs no arithmetic, and returns the weight of the stored primes.
func (u *auditor) checkFiles(ctx context.Context) (total float64, err error) {
	var open gap
	findGap := func(message string) { u.find(Gap, message) }
	err = u.Dir.Walk(ctx, u.Range, nil, func(piece *results.Piece) error {
		for _, damage := range piece.Damage {
			u.find(Damaged, damage.String())
		}
		for _, slot := range piece.Slots {
			distinct := slot.Distinct()
			if len(distinct) == 0 {
				open.extend(slot.P)
				continue
			}
			open.close(findGap)
			u.report.Stored++
			total += weight(slot.P)
			if len(distinct) > 1 {
				u.find(Mismatch, describeConflict(distinct))
			} else if len(slot.Records) > 1 {
				u.find(Duplicate, fmt.Sprintf("p = %d has the same result %s", slot.P, describePlaces(slot.Records)))
			}
			for _, pair := range distinct[0].Pairs {
				if results.Inconclusive(pair) {
					u.find(Inconclusive, DescribeInconclusive(pair))
				}
			}
		}
		return nil
	})
	if err == nil {
		open.close(findGap)
	}
	return total, err
}

// recompute checks a uniform sample of the stored primes, and every conflict.
func (u *auditor) recompute(ctx context.Context, total float64) error {
	left, wanted := u.report.Stored, u.report.Stored
	if u.Sample != nil {
		wanted = min(u.Sample(left), left)
	}
	if wanted == 0 && u.report.Findings[Mismatch] == 0 {
		return nil
	}
	m := &meter{report: u.Progress, total: max(total*float64(wanted)/float64(left), 1)}
	random := rand.New(rand.NewPCG(u.Seed, 0))
	var batch []results.Stored
	err := u.Dir.Walk(ctx, u.Range, nil, func(piece *results.Piece) error {
		for _, slot := range piece.Slots {
			distinct := slot.Distinct()
			if len(distinct) == 0 {
				continue
			}
			// Take each prime with the chance that leaves exactly the number wanted.
			chosen := u.Sample == nil || left > 0 && random.Uint64N(left) < wanted
			left -= min(left, 1)
			if chosen {
				wanted -= min(wanted, 1)
			}
			if chosen || len(distinct) > 1 {
				batch = append(batch, distinct...)
				u.report.Audited++
			}
		}
		if len(batch) < 16*u.Threads {
			return nil
		}
		defer func() { batch = batch[:0] }()
		return u.checkBatch(ctx, batch, m)
	})
	if err != nil {
		return err
	}
	return u.checkBatch(ctx, batch, m)
}

func (u *auditor) checkBatch(ctx context.Context, batch []results.Stored, m *meter) error {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	threadsEach := max(u.Threads/max(len(batch), 1), 1)
	parallel.NewTeam(ctx, u.Threads).For(len(batch), func(_, i int) {
		if err := u.check(ctx, &batch[i], threadsEach, m.part(weight(batch[i].P))); err != nil {
			stop(err)
		}
	})
	for _, s := range batch {
		u.report.Residues += uint64(len(s.Least))
		u.report.Pairs += uint64(len(s.Pairs))
	}
	return context.Cause(ctx)
}

func (u *auditor) check(ctx context.Context, s *results.Stored, threads int, progress func(float64)) error {
	mismatch := func(what string) {
		u.find(Mismatch, fmt.Sprintf("p = %d at %s from host %s: %s", s.P, s.Place, s.Host, what))
	}
	for _, b := range s.Least {
		value, err := bernoulli.SingleContext(ctx, s.P, b.R, bernoulli.Options{Threads: threads})
		if err != nil {
			return err
		}
		if value != b.Value {
			mismatch(fmt.Sprintf("B_%d is stored as %d but is %d", b.R, b.Value, value))
		}
	}
	for _, pair := range s.Pairs {
		if err := cyclotomic.Recheck(ctx, pair, cyclotomic.Options{Threads: threads}); errors.Is(err, cyclotomic.ErrMismatch) {
			mismatch(err.Error())
		} else if err != nil {
			return err
		}
	}
	if progress != nil {
		progress(1)
	}
	return nil
}
