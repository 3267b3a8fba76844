package results

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/kummer/kummer/cmd/kummer/internal/disk"
	"github.com/kummer/kummer/cmd/kummer/internal/format"
	"github.com/kummer/kummer/cmd/kummer/internal/sieve"
)

const auditsFolder = "audits"

func auditFolderOf(r sieve.Range) string { return filepath.Join(auditsFolder, folderOf(r)) }

// A Depth is how far a record has been checked. Each includes those before it.
type Depth int

// The depths.
const (
	// Unchecked is a record that only its own run vouches for.
	Unchecked Depth = iota
	// Values is a record whose residues and pairs were each computed again.
	Values
	// Full is a record whose prime was computed again from nothing.
	Full
)

var depthNames = []string{"unchecked", "values", "full"}

// UnmarshalText reads the name that a depth has in a file.
func (d *Depth) UnmarshalText(text []byte) error {
	*d = Depth(slices.Index(depthNames, string(text)))
	if *d <= Unchecked {
		return fmt.Errorf("%q is no check", text)
	}
	return nil
}

// A pass says that an audit found a record right.
type pass struct {
	p      uint32
	digest format.Digest
	depth  Depth
	format.Origin
}

func (a pass) line() []byte {
	return a.EndLine(fmt.Appendf(nil, "p=%d record=%s check=%s", a.p, a.digest, depthNames[a.depth]), 0)
}

func parsePass(line []byte) (pass, error) {
	text, err := format.CheckedText(line)
	if err != nil {
		return pass{}, err
	}
	f := format.Fields{Rest: text}
	a := pass{p: f.Uint32(f.Next("p=")), digest: format.Digest(f.Next("record="))}
	f.Enum(&a.depth, f.Next("check="))
	a.Origin = f.Origin()
	return a, f.Err
}

// An AuditJournal stores which records an audit has found right.
type AuditJournal struct {
	appender
	auditor format.Origin
}

// NewAuditJournal returns a journal for primes of span, which lies within a work unit.
func (d Dir) NewAuditJournal(span sieve.Range, auditor format.Origin) *AuditJournal {
	return &AuditJournal{appender{dir: d, folder: auditFolderOf(span), span: span, kind: format.Audits}, auditor}
}

// Pass stores that a record has passed a check. Once it returns, that outlives the process.
func (j *AuditJournal) Pass(r *Record, depth Depth) error {
	return j.write(pass{r.P, r.Digest(), depth, j.auditor}.line())
}

// Audits are the checks that the records of a unit have passed.
type Audits struct {
	passes map[uint32][]pass
	// Damage costs nothing but the checks that it touches, which are made again.
	Damage []Damage
}

// Depth returns the deepest check that a record, or one that agrees with it, has passed.
func (a Audits) Depth(r *Record) Depth {
	depth := Unchecked
	for _, pass := range a.passes[r.P] {
		if pass.depth > depth && pass.digest == r.Digest() {
			depth = pass.depth
		}
	}
	return depth
}

// Audits returns the audits of r, which is one of [Units], less those of
// withdrawn runs and of hosts with an open failure.
// The error wraps [format.ErrVersion] if a newer program wrote any.
func (d Dir) Audits(r sieve.Range) (Audits, error) {
	return disk.Rereading(func() (Audits, error) { return d.auditsOnce(r) })
}

func (d Dir) auditsOnce(r sieve.Range) (Audits, error) {
	files, err := d.files(auditFolderOf(r), r)
	if err != nil || len(files) == 0 {
		return Audits{}, err
	}
	withdrawals, errWithdrawals := d.Notes.Withdrawals()
	failures, errFailures := d.Notes.OpenFailures()
	if err := cmp.Or(errWithdrawals, errFailures); err != nil {
		return Audits{}, err
	}
	failed := map[string]bool{}
	for _, f := range failures {
		failed[f.Host] = true
	}
	audits := Audits{passes: map[uint32][]pass{}}
	use := func(line []byte, _ Place) error {
		a, err := parsePass(line)
		if err == nil && !withdrawals.Covers(a.Origin) && !failed[a.Host] {
			audits.passes[a.p] = append(audits.passes[a.p], a)
		}
		return err
	}
	for _, f := range files {
		err := d.disk.ReadFile(f.path, func(text *os.File) error {
			damage, err := scanLines(format.Audits, &f, text, use)
			audits.Damage = append(audits.Damage, damage...)
			return err
		})
		if err != nil {
			return Audits{}, err
		}
	}
	return audits, nil
}
