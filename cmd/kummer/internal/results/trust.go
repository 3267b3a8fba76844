package results

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"time"

	"github.com/kummer/kummer/cmd/kummer/internal/sieve"
)

// BeginRun names a run that starts now, and notes it, so that a withdrawal can
// cover it whatever the clock of its host says. The run is later than every
// withdrawal of that host so far.
func (d Dir) BeginRun(host, version string) (Origin, error) {
	o := Origin{Word(host), Word(version), time.Now().UTC().Truncate(time.Second)}
	w, err := d.Withdrawals()
	if err != nil {
		return o, err
	}
	if w.Covers(o) {
		o.Run = w[o.Host].Add(time.Second)
	}
	return o, d.store(note{kind: runNotes, Origin: o}, "")
}

// Runs returns the runs that were noted, without versions.
func (d Dir) Runs() ([]Origin, error) {
	files, err := d.runFiles()
	runs := make([]Origin, len(files))
	for i, f := range files {
		runs[i] = f.note.Origin
	}
	return runs, err
}

// Withdrawals maps a host to a time: the results and audits of its runs up to
// and including that time do not count.
type Withdrawals map[string]time.Time

// Covers reports whether a run is withdrawn.
func (w Withdrawals) Covers(o Origin) bool {
	until, found := w[o.Host]
	return found && !o.Run.After(until)
}

// Withdrawals returns what has been withdrawn.
func (d Dir) Withdrawals() (Withdrawals, error) {
	notes, err := d.notes(withdrawalNotes)
	w := Withdrawals{}
	for _, n := range notes {
		w[n.Host] = n.Run
	}
	return w, err
}

// Withdraw stops all that a host's runs up to a time have stored from being used.
func (d Dir) Withdraw(host string, until time.Time) error {
	return d.store(note{kind: withdrawalNotes, Origin: Origin{Host: Word(host), Run: until}}, "")
}

// A Failure is a prime on which a run failed a check of its own.
type Failure struct {
	P uint32
	Origin
}

// RecordFailure notes a failed checksum.
func (d Dir) RecordFailure(f Failure, cause error) error {
	n := note{kind: failureNotes, Origin: f.Origin, p: f.P}
	err := d.store(n, fmt.Sprintf("version %s, at %s: %v\n", f.Version, formatTime(time.Now()), cause))
	if err != nil {
		// A full disk may still take an empty file, which counts by its name.
		if file, err := create(filepath.Join(d.path, n.path())); err == nil {
			_ = file.Close() // nothing was written
		}
	}
	return err
}

// Failures returns the failed checksums in order of time, without versions.
func (d Dir) Failures() ([]Failure, error) {
	notes, err := d.notes(failureNotes)
	var failures []Failure
	for _, n := range notes {
		failures = append(failures, Failure{n.p, n.Origin})
	}
	return failures, err
}

// OpenFailures returns the failures of runs that are not withdrawn.
func (d Dir) OpenFailures() ([]Failure, error) {
	all, errFailures := d.Failures()
	withdrawals, errWithdrawals := d.Withdrawals()
	var open []Failure
	for _, f := range all {
		if !withdrawals.Covers(f.Origin) {
			open = append(open, f)
		}
	}
	return open, cmp.Or(errFailures, errWithdrawals)
}

// Reject stops a record, and every one that agrees with it, from being used. The
// note keeps the record and the reason for whoever looks into it.
func (d Dir) Reject(r *Record, auditor Origin, reason string) error {
	return d.store(note{kind: rejectionNotes, Origin: auditor, p: r.P, digest: r.Digest()}, fmt.Sprintf("%s%s\n", r.appendLine(nil), reason))
}

// Exclusions say which records do not count.
type Exclusions struct {
	Withdrawals Withdrawals
	rejected    map[uint32][]note
}

// Exclusions returns the withdrawals, and the rejections by audits that are not withdrawn.
func (d Dir) Exclusions() (Exclusions, error) {
	withdrawals, errWithdrawals := d.Withdrawals()
	rejections, errRejections := d.notes(rejectionNotes)
	e := Exclusions{withdrawals, map[uint32][]note{}}
	for _, n := range rejections {
		if !withdrawals.Covers(n.Origin) {
			e.rejected[n.p] = append(e.rejected[n.p], n)
		}
	}
	return e, cmp.Or(errWithdrawals, errRejections)
}

// Rejection returns the audit that rejected a record, or nil.
func (e Exclusions) Rejection(r *Record) *Origin {
	for _, n := range e.rejected[r.P] {
		if n.digest == r.Digest() {
			return &n.Origin
		}
	}
	return nil
}

// HasRejected reports whether an audit on a host has rejected a record of a prime of r.
func (e Exclusions) HasRejected(host string, r sieve.Range) bool {
	for p, notes := range e.rejected {
		if r.Has(p) && slices.ContainsFunc(notes, func(n note) bool { return n.Host == host }) {
			return true
		}
	}
	return false
}
