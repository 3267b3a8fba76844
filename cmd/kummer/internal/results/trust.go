package results

import (
	"errors"
	"fmt"
	"time"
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
	return o, d.writeNote(runNotes.folder, formatTime(o.Run)+"_"+o.Host, "")
}

// Runs returns the runs that were noted, in order of time and without versions.
func (d Dir) Runs() ([]Origin, error) {
	notes, err := d.notes(runNotes)
	runs := make([]Origin, len(notes))
	for i, n := range notes {
		runs[i] = n.Origin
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
	return d.writeNote(withdrawalNotes.folder, formatTime(until)+"_"+Word(host), "")
}

// A Failure is a prime on which a run failed a check of its own.
type Failure struct {
	P uint32
	Origin
}

// RecordFailure notes a failed checksum.
func (d Dir) RecordFailure(f Failure, cause error) error {
	return d.writeNote(failureNotes.folder, fmt.Sprintf("%s_%d_%s", formatTime(f.Run), f.P, f.Host),
		fmt.Sprintf("%sp=%d host=%s version=%s time=%s\n%v\n", resultsFormat.header(), f.P, f.Host, f.Version, formatTime(time.Now()), cause))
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
	return open, errors.Join(errFailures, errWithdrawals)
}

// Reject stops a record, and every one that agrees with it, from being used. The
// note keeps the record and the reason for whoever looks into it.
func (d Dir) Reject(r *Record, auditor Origin, reason string) error {
	return d.writeNote(rejectionNotes.folder, fmt.Sprintf("%s_%d_%s_%s", formatTime(auditor.Run), r.P, r.Digest(), auditor.Host),
		fmt.Sprintf("%s%s%s\n", resultsFormat.header(), r.appendLine(nil), reason))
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
	return e, errors.Join(errWithdrawals, errRejections)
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
