// Package sweeptest makes directories of results for tests, with the faults that a test asks for.
package sweeptest

import (
	"context"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/bernoulli"
	"github.com/kummer/kummer/cmd/kummer/internal/compute"
	"github.com/kummer/kummer/cmd/kummer/internal/results"
	"github.com/kummer/kummer/cmd/kummer/internal/sieve"
	"github.com/kummer/kummer/cmd/kummer/internal/sweep"
)

// A Rig runs sweeps on one directory, and sees what they compute and say.
type Rig struct {
	*testing.T
	Dir results.Dir
	// Tamper, if not nil, may change or fail each result.
	Tamper func(context.Context, *results.Record) error

	mu sync.Mutex
	// Computed and Warnings are those of the last sweep or export.
	Computed []uint32
	Warnings []string
}

// NewRig returns a rig on an empty directory.
func NewRig(t *testing.T) *Rig {
	dir, err := results.Create(t.TempDir())
	require.NoError(t, err)
	return &Rig{T: t, Dir: dir}
}

var trueRecords sync.Map

func (r *Rig) compute(ctx context.Context, p uint32, opts bernoulli.Options) (results.Record, error) {
	known, found := trueRecords.Load(p)
	if !found {
		record, err := compute.Record(ctx, p, opts)
		if err != nil {
			return record, err
		}
		trueRecords.Store(p, record)
		known = record
	}
	record := known.(results.Record)
	record.Least, record.Pairs = slices.Clone(record.Least), slices.Clone(record.Pairs)
	r.mu.Lock()
	r.Computed = append(r.Computed, p)
	r.mu.Unlock()
	if r.Tamper != nil {
		return record, r.Tamper(ctx, &record)
	}
	return record, nil
}

// Warn adds to the warnings.
func (r *Rig) Warn(message string) { r.Warnings = append(r.Warnings, message) }

// Run is [sweep.Run] with true results, as Tamper leaves them.
func (r *Rig) Run(ctx context.Context, cfg sweep.Config) (sweep.Summary, error) {
	r.Computed, r.Warnings = nil, nil
	cfg.Compute, cfg.Warn = r.compute, r.Warn
	summary, err := sweep.Run(ctx, r.Dir, cfg)
	slices.Sort(r.Computed)
	return summary, err
}

// Sweep runs a sweep that has to succeed.
func (r *Rig) Sweep(host string, from, to uint64) sweep.Summary {
	summary, err := r.Run(r.Context(), sweep.Config{Range: sieve.Range{From: from, To: to}, Host: host, Options: bernoulli.Options{Threads: 2}})
	require.NoError(r, err)
	return summary
}

// Export returns the records of a range.
func (r *Rig) Export(span sieve.Range, allowGaps bool) (records []results.Record, err error) {
	r.Warnings = nil
	e := results.Export{Dir: r.Dir, Range: span, AllowGaps: allowGaps, Warn: r.Warn}
	err = e.Each(r.Context(), func(record *results.Record) error {
		records = append(records, *record)
		return nil
	})
	return records, err
}

// RequireTrue checks that the directory has exactly the right results for a range.
func (r *Rig) RequireTrue(span sieve.Range) {
	records, err := r.Export(span, false)
	require.NoError(r, err)
	require.Len(r, records, len(Primes(span.From, span.To)))
	for i, p := range Primes(span.From, span.To) {
		known, _ := trueRecords.Load(p)
		want := known.(results.Record)
		require.True(r, want.Agrees(&records[i]), p)
	}
}

// Files returns the paths of the files of results.
func (r *Rig) Files() []string {
	files, err := filepath.Glob(filepath.Join(r.Dir.Path(), "[0-9]*", "*"))
	require.NoError(r, err)
	return files
}

// Edit changes the text of a file.
func (r *Rig) Edit(path string, change func(string) string) {
	text, err := os.ReadFile(path)
	require.NoError(r, err)
	require.NoError(r, os.WriteFile(path, []byte(change(string(text))), 0o666))
}

// Primes returns the odd primes in [from, to).
func Primes(from, to uint64) []uint32 {
	return slices.Collect(sieve.Range{From: from, To: to}.Primes())
}

// CopyOver does what "cp -r other/. r" does.
func (r *Rig) CopyOver(other *Rig) {
	require.NoError(r, fs.WalkDir(os.DirFS(other.Dir.Path()), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		if entry.IsDir() {
			return os.MkdirAll(filepath.Join(r.Dir.Path(), name), 0o777)
		}
		text, err := os.ReadFile(filepath.Join(other.Dir.Path(), name))
		if err != nil {
			return err
		}
		return os.WriteFile(filepath.Join(r.Dir.Path(), name), text, 0o666)
	}))
}

// At returns a tamper that acts while one prime is computed.
func At(p uint32, act func(*results.Record) error) func(context.Context, *results.Record) error {
	return func(_ context.Context, record *results.Record) error {
		if record.P != p {
			return nil
		}
		return act(record)
	}
}

// Small is a range with a few irregular primes.
var Small = sieve.Range{From: 3, To: 200}

// Spoil makes the last residue of every prime from 30 up wrong.
func Spoil(_ context.Context, record *results.Record) error {
	if record.P > 30 {
		record.Least[9].Value++
	}
	return nil
}
