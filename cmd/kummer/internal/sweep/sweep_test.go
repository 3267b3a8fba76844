package sweep

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/bernoulli"
	"github.com/kummer/kummer/cmd/kummer/internal/results"
	"github.com/kummer/kummer/cmd/kummer/internal/sieve"
	"github.com/kummer/kummer/cyclotomic"
)

// border has the end of a work unit in its middle.
var border = sieve.Range{From: 9900, To: 10100}

// A rig runs sweeps on one directory, and sees what they compute and say.
type rig struct {
	*testing.T
	dir results.Dir
	// tamper, if not nil, may change or fail each result.
	tamper func(context.Context, *results.Record) error

	mu       sync.Mutex
	computed []uint32
	warnings []string
	audited  AuditReport
}

func newRig(t *testing.T) *rig {
	dir, err := results.Create(t.TempDir())
	require.NoError(t, err)
	return &rig{T: t, dir: dir}
}

var trueRecords sync.Map

func (r *rig) compute(ctx context.Context, p uint32, opts bernoulli.Options) (results.Record, error) {
	known, found := trueRecords.Load(p)
	if !found {
		record, err := computeRecord(ctx, p, opts)
		if err != nil {
			return record, err
		}
		trueRecords.Store(p, record)
		known = record
	}
	record := known.(results.Record)
	record.Least, record.Pairs = slices.Clone(record.Least), slices.Clone(record.Pairs)
	r.mu.Lock()
	r.computed = append(r.computed, p)
	r.mu.Unlock()
	if r.tamper != nil {
		return record, r.tamper(ctx, &record)
	}
	return record, nil
}

func (r *rig) warn(message string) { r.warnings = append(r.warnings, message) }

func (r *rig) run(ctx context.Context, cfg Config) (Summary, error) {
	r.computed, r.warnings = nil, nil
	cfg.compute, cfg.Warn = r.compute, r.warn
	summary, err := Run(ctx, r.dir, cfg)
	slices.Sort(r.computed)
	return summary, err
}

func (r *rig) sweep(host string, from, to uint64) Summary {
	summary, err := r.run(r.Context(), Config{Range: sieve.Range{From: from, To: to}, Host: host, Options: bernoulli.Options{Threads: 2}})
	require.NoError(r, err)
	return summary
}

func (r *rig) export(span sieve.Range, allowGaps bool) (records []results.Record, err error) {
	r.warnings = nil
	e := Export{Dir: r.dir, Range: span, AllowGaps: allowGaps, Warn: r.warn}
	err = e.Each(r.Context(), func(record *results.Record) error {
		records = append(records, *record)
		return nil
	})
	return records, err
}

// requireTrue checks that the directory has exactly the right results for a range.
func (r *rig) requireTrue(span sieve.Range) {
	records, err := r.export(span, false)
	require.NoError(r, err)
	require.Len(r, records, len(primes(span.From, span.To)))
	for i, p := range primes(span.From, span.To) {
		known, _ := trueRecords.Load(p)
		want := known.(results.Record)
		require.True(r, want.Agrees(&records[i]), p)
	}
}

func (r *rig) files() []string {
	files, err := filepath.Glob(filepath.Join(r.dir.Path(), "[0-9]*", "*"))
	require.NoError(r, err)
	return files
}

func (r *rig) edit(path string, change func(string) string) {
	text, err := os.ReadFile(path)
	require.NoError(r, err)
	require.NoError(r, os.WriteFile(path, []byte(change(string(text))), 0o666))
}

func primes(from, to uint64) []uint32 {
	return slices.Collect(sieve.Range{From: from, To: to}.Primes())
}

func TestOnlyWhatIsMissingIsComputed(t *testing.T) {
	r := newRig(t)
	r.sweep("a", 9950, 10050)
	assert.Equal(t, primes(9950, 10050), r.computed)
	assert.Equal(t, Summary{Reused: uint64(len(primes(9950, 10050)))}, r.sweep("a", 9950, 10050))
	r.sweep("a", 9960, 9970)
	assert.Empty(t, r.computed)
	r.sweep("b", 9900, 10100)
	assert.Equal(t, append(primes(9900, 9950), primes(10050, 10100)...), r.computed)
	r.requireTrue(border)
	assert.Len(t, r.files(), 2, "a file for each unit")
	assert.Equal(t, Summary{}, r.sweep("a", 0, 3))
}

// With primes that take minutes, each must be on disk before the next begins.
func TestEachPrimeIsStoredAsItEnds(t *testing.T) {
	r := newRig(t)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	r.tamper = func(ctx context.Context, record *results.Record) error {
		stored, err := r.export(sieve.Range{From: 3, To: uint64(record.P)}, false)
		assert.NoError(t, err)
		assert.Len(t, stored, len(r.computed)-1)
		if record.P == 59 {
			cancel()
		}
		return ctx.Err()
	}
	_, err := r.run(ctx, Config{Range: sieve.Range{From: 3, To: 200}})
	require.ErrorIs(t, err, context.Canceled)

	r.tamper = nil
	extent, err := r.dir.Extent()
	require.NoError(t, err)
	records, err := r.export(extent, false)
	assert.ErrorContains(t, err, "the 30 primes from 59 to 199 are missing")
	assert.Empty(t, records, "an export with a gap prints nothing")
	r.sweep("a", 3, 200)
	assert.Equal(t, primes(59, 200), r.computed)
}

func TestDamageCostsOnlyTheLinesItTouches(t *testing.T) {
	r := newRig(t)
	r.sweep("a", 3, 200)
	r.edit(r.files()[0], func(text string) string {
		return strings.Replace(text, "p=37 indices=32", "p=37 indices=30", 1)[:len(text)-20]
	})
	records, err := r.export(sieve.Range{From: 3, To: 200}, true)
	require.NoError(t, err)
	assert.Len(t, records, 45-2)
	assert.Subset(t, r.warnings, []string{"gap: p = 37 is missing", "gap: p = 199 is missing"})

	r.sweep("a", 3, 200)
	assert.Equal(t, []uint32{37, 199}, r.computed)
	assert.Len(t, r.warnings, 2)
	r.requireTrue(sieve.Range{From: 3, To: 200})
	assert.Empty(t, r.warnings)
	assert.Len(t, r.files(), 1)
}

func TestFailedChecksumAndRecompute(t *testing.T) {
	r := newRig(t)
	r.sweep("good", 3, 30)
	r.tamper = func(_ context.Context, record *results.Record) error {
		switch record.P {
		case 37:
			record.Pairs[0].V++
		case 101:
			return fmt.Errorf("p = 101: %w", bernoulli.ErrChecksum)
		}
		return nil
	}
	_, err := r.run(t.Context(), Config{Range: small, Host: "bad"})
	require.ErrorIs(t, err, ErrCheck)
	assert.ErrorContains(t, err, "--host bad")
	_, err = r.export(sieve.Range{From: 101, To: 102}, false)
	assert.ErrorContains(t, err, "p = 101 is missing")

	r.tamper = nil
	r.sweep("good", 3, 200)
	found, err := r.audit(Audit{Range: small, Values: all})
	require.ErrorIs(t, err, ErrCheck)
	assert.Contains(t, found[Failure][0], "host bad failed a checksum at p = 101")
	assert.Contains(t, found[Mismatch][0], "p = 37")

	_, _, err = Withdraw(t.Context(), r.dir, "typo", false, nil, r.warn)
	assert.ErrorContains(t, err, "its hosts are: bad, good")
	waiting, _, err := Withdraw(t.Context(), r.dir, "bad", false, nil, r.warn)
	require.NoError(t, err)
	assert.Equal(t, uint64(len(primes(30, 101))), waiting)
	_, err = r.export(small, false)
	assert.ErrorContains(t, err, "from 31 to 97 are missing")

	summary, err := r.run(t.Context(), Config{Range: sieve.Range{From: 3, To: 300}, Host: "good", OnlyWithdrawn: true})
	require.NoError(t, err)
	assert.Equal(t, primes(30, 101), r.computed)
	assert.Equal(t, uint64(1), summary.Changed)
	r.requireTrue(small)
	found, err = r.audit(Audit{Range: small, Values: all})
	require.NoError(t, err)
	assert.Empty(t, found)
	assert.Len(t, r.files(), 1)
}

func TestHostCanResumeRecomputingItself(t *testing.T) {
	r := newRig(t)
	withdraw := func() uint64 {
		waiting, _, err := Withdraw(t.Context(), r.dir, "a", true, nil, r.warn)
		require.NoError(t, err)
		return waiting
	}
	r.sweep("a", 3, 100)
	assert.Equal(t, uint64(24), withdraw())
	r.sweep("a", 3, 50)
	assert.Equal(t, uint64(10), withdraw())
	r.sweep("a", 3, 100)
	assert.Equal(t, primes(50, 100), r.computed)
	assert.Equal(t, uint64(24), withdraw(), "once finished, it can be done again")
}

func TestInconclusivePairIsStoredAndAnnouncedEveryTime(t *testing.T) {
	r := newRig(t)
	r.tamper = func(_ context.Context, record *results.Record) error {
		if record.P == 59 {
			record.Pairs[0].Iwasawa = cyclotomic.Inconclusive
		}
		return nil
	}
	for range 2 {
		assert.Equal(t, uint64(1), r.sweep("a", 3, 100).Inconclusive)
		require.Len(t, r.warnings, 1)
		assert.Contains(t, r.warnings[0], "INCONCLUSIVE PAIR (59, 44)")
	}
	assert.Empty(t, r.computed)
	found, err := r.audit(Audit{Range: sieve.Range{From: 3, To: 100}})
	require.NoError(t, err)
	assert.Len(t, found[Inconclusive], 1)
}

func TestOtherErrorsBlameNoHost(t *testing.T) {
	r, broken := newRig(t), errors.New("broken")
	r.tamper = func(context.Context, *results.Record) error { return broken }
	_, err := r.run(t.Context(), Config{Range: border})
	assert.ErrorIs(t, err, broken)
	failures, err := r.dir.Notes.Failures()
	require.NoError(t, err)
	assert.Empty(t, failures)
}

func TestTooLittleMemoryIsRefusedBeforeAnyWork(t *testing.T) {
	r := newRig(t)
	r.tamper = func(context.Context, *results.Record) error { return errors.New("work has begun") }
	_, err := r.run(t.Context(), Config{Range: sieve.Range{From: 3, To: 1e9}, Options: bernoulli.Options{MemoryLimit: 64 << 20}})
	assert.ErrorIs(t, err, bernoulli.ErrMemory)
	assert.Empty(t, r.computed)
	_, err = r.dir.Extent()
	assert.ErrorContains(t, err, "holds no sweep")
}

func TestBandsDivideARange(t *testing.T) {
	r := newRig(t)
	var needs []uint64
	for p := range border.Primes() {
		needs = append(needs, Need(p, bernoulli.Auto))
	}
	slices.Sort(needs)
	middle := needs[len(needs)/4]
	var all []uint32
	for _, band := range []Band{{Over: middle}, {UpTo: middle}} {
		_, err := r.run(t.Context(), Config{Range: border, Band: band})
		require.NoError(t, err)
		assert.NotEmpty(t, r.computed)
		all = append(all, r.computed...)
	}
	assert.ElementsMatch(t, primes(border.From, border.To), all)
	r.requireTrue(border)
	assert.Len(t, r.files(), 2)
}

func TestProgressIsWeightedByCost(t *testing.T) {
	r := newRig(t)
	var reports []float64
	_, err := Run(t.Context(), r.dir, Config{Range: sieve.Range{From: 3, To: 500}, Progress: func(done float64) { reports = append(reports, done) }})
	require.NoError(t, err)
	assert.InDelta(t, 1, reports[len(reports)-1], 1e-9)

	m := &meter{report: func(done float64) { reports = append(reports[:0], done) }}
	m.expect(weight(1e9) + weight(3e9))
	m.part(weight(1e9))(1)
	assert.InDelta(t, 0.25, reports[0], 1e-3)
	span := sieve.Range{From: 1e9, To: 1e9 + 1e5}
	assert.InEpsilon(t, float64(len(primes(span.From, span.To)))*1e9, expectedWeight(span), 0.02)
}
