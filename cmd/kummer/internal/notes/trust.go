package notes

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"time"

	"github.com/kummer/kummer/cmd/kummer/internal/disk"
	"github.com/kummer/kummer/cmd/kummer/internal/format"
	"github.com/kummer/kummer/cmd/kummer/internal/sieve"
)

// BeginRun names a run that starts now, and notes it, so that a withdrawal can
// cover it whatever the clock of its host says. The run is later than every
// withdrawal of that host so far.
func (store *Store) BeginRun(host, version string) (format.Origin, error) {
	o := format.Origin{Host: format.Word(host), Version: format.Word(version), Run: time.Now().UTC().Truncate(time.Second)}
	w, err := store.Withdrawals()
	if err != nil {
		return o, err
	}
	if w.Covers(o) {
		o.Run = w[o.Host].Add(time.Second)
	}
	return o, store.write(note{kind: runNotes, Origin: o}, "")
}

// Runs returns the runs that were noted, without versions.
func (store *Store) Runs() ([]format.Origin, error) {
	files, err := store.runFiles()
	runs := make([]format.Origin, len(files))
	for i, f := range files {
		runs[i] = f.note.Origin
	}
	return runs, err
}

// Withdrawals maps a host to a time: the results and audits of its runs up to
// and including that time do not count.
type Withdrawals map[string]time.Time

// Covers reports whether a run is withdrawn.
func (w Withdrawals) Covers(o format.Origin) bool {
	until, found := w[o.Host]
	return found && !o.Run.After(until)
}

// Withdrawals returns what has been withdrawn.
func (store *Store) Withdrawals() (Withdrawals, error) {
	notes, err := store.notes(withdrawalNotes)
	w := Withdrawals{}
	for _, n := range notes {
		w[n.Host] = n.Run
	}
	return w, err
}

// Withdraw stops all that a host's runs up to a time have stored from being used.
func (store *Store) Withdraw(host string, until time.Time) error {
	return store.write(note{kind: withdrawalNotes, Origin: format.Origin{Host: format.Word(host), Run: until}}, "")
}

// A Failure is a prime on which a run failed a check of its own.
type Failure struct {
	P uint32
	format.Origin
}

// RecordFailure notes a failed checksum.
func (store *Store) RecordFailure(f Failure, cause error) error {
	n := note{kind: failureNotes, Origin: f.Origin, p: f.P}
	err := store.write(n, fmt.Sprintf("version %s, at %s: %v\n", f.Version, format.Time(time.Now()), cause))
	if err != nil {
		// A full disk may still take an empty file, which counts by its name.
		if file, err := disk.Create(filepath.Join(store.disk.Path, n.path())); err == nil {
			_ = file.Close() // nothing was written
		}
	}
	return err
}

// Failures returns the failed checksums in order of time, without versions.
func (store *Store) Failures() ([]Failure, error) {
	notes, err := store.notes(failureNotes)
	var failures []Failure
	for _, n := range notes {
		failures = append(failures, Failure{n.p, n.Origin})
	}
	return failures, err
}

// OpenFailures returns the failures of runs that are not withdrawn.
func (store *Store) OpenFailures() ([]Failure, error) {
	all, errFailures := store.Failures()
	withdrawals, errWithdrawals := store.Withdrawals()
	var open []Failure
	for _, f := range all {
		if !withdrawals.Covers(f.Origin) {
			open = append(open, f)
		}
	}
	return open, cmp.Or(errFailures, errWithdrawals)
}

// Reject stops the records of p that have a digest from being used. The remark is for people.
func (store *Store) Reject(p uint32, digest format.Digest, auditor format.Origin, remark string) error {
	return store.write(note{kind: rejectionNotes, Origin: auditor, p: p, digest: digest}, remark)
}

// Exclusions say which records do not count.
type Exclusions struct {
	Withdrawals Withdrawals
	rejected    map[uint32][]note
}

// Exclusions returns the withdrawals, and the rejections by audits that are not withdrawn.
func (store *Store) Exclusions() (Exclusions, error) {
	withdrawals, errWithdrawals := store.Withdrawals()
	rejections, errRejections := store.notes(rejectionNotes)
	e := Exclusions{withdrawals, map[uint32][]note{}}
	for _, n := range rejections {
		if !withdrawals.Covers(n.Origin) {
			e.rejected[n.p] = append(e.rejected[n.p], n)
		}
	}
	return e, cmp.Or(errWithdrawals, errRejections)
}

// Rejection returns the audit that rejected a record of p, or nil. digest is
// called only if p has a rejection, as hashing every record would slow all reading.
func (e Exclusions) Rejection(p uint32, digest func() format.Digest) *format.Origin {
	for _, n := range e.rejected[p] {
		if n.digest == digest() {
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
