package audit

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/bernoulli"
	"github.com/kummer/kummer/cmd/kummer/internal/format"
	"github.com/kummer/kummer/cmd/kummer/internal/notes"
	"github.com/kummer/kummer/cmd/kummer/internal/results"
	"github.com/kummer/kummer/cmd/kummer/internal/sieve"
	"github.com/kummer/kummer/cmd/kummer/internal/sweep"
	"github.com/kummer/kummer/cmd/kummer/internal/sweeptest"
	"github.com/kummer/kummer/cyclotomic"
)

// A rig also runs audits, and keeps the report of the last.
type rig struct {
	*sweeptest.Rig
	audited Report
}

func newRig(t *testing.T) *rig { return &rig{Rig: sweeptest.NewRig(t)} }

func exactly(n uint64) Sample { return Sample{Amount: func(uint64) uint64 { return n }} }

var all = Sample{RankBelow: AllRanks}

func (r *rig) audit(a Config) (map[Kind][]string, error) {
	found := map[Kind][]string{}
	a.Dir, a.Options.Threads = r.Dir, cmp.Or(a.Options.Threads, 2)
	a.Found = func(kind Kind, message string) { found[kind] = append(found[kind], message) }
	var err error
	r.audited, err = Run(r.Context(), a)
	return found, err
}

func TestAuditNamesEachFault(t *testing.T) {
	r := newRig(t)
	r.Tamper = func(ctx context.Context, record *results.Record) error {
		switch record.P {
		case 41:
			return sweeptest.Spoil(ctx, record)
		case 157:
			record.Pairs[1].Beta1++
		}
		return nil
	}
	r.Sweep("a", 3, 200)
	r.Edit(r.Files()[0], func(text string) string {
		lines := strings.SplitAfter(text, "\n") // the header, 3, 5, 7, 11, 13, 17, …
		lines[2], lines[3], lines[4] = "", "", lines[4]+lines[4]
		lines[6] = strings.Replace(lines[6], "host=a", "host=b", 1)
		return strings.Join(lines, "")
	})
	found, err := r.audit(Config{Range: sieve.Range{From: 3, To: 212}, Values: all})
	require.ErrorIs(t, err, results.ErrCheck)
	assert.Equal(t, []string{"the 2 primes from 5 to 7 are missing", "p = 17 is missing", "p = 211 is missing"}, found[Gap])
	assert.Equal(t, []string{r.Files()[0] + ":6: its checksum is wrong"}, found[Damaged])
	require.Len(t, found[Duplicate], 1)
	assert.Contains(t, found[Duplicate][0], "p = 11 ")
	require.Len(t, found[Mismatch], 2)
	mismatches := strings.Join(found[Mismatch], "\n")
	assert.Regexp(t, `p = 41 .* host a: B_28 is stored as 19 but is 18`, mismatches)
	assert.Regexp(t, `p = 157 .*beta1`, mismatches)
}

func TestSampleHasTheSizeAskedForAndFollowsTheSeed(t *testing.T) {
	r, spoilt := newRig(t), sieve.Range{From: 30, To: 200}
	r.Tamper = sweeptest.Spoil
	r.Sweep("a", spoilt.From, spoilt.To)
	sample := func(seed, size uint64) []string {
		found, err := r.audit(Config{Range: spoilt, Seed: seed, Values: exactly(size)})
		require.ErrorIs(t, err, results.ErrCheck)
		return found[Mismatch]
	}
	assert.Len(t, sample(1, 7), 7)
	assert.Len(t, sample(1, 1000), len(sweeptest.Primes(spoilt.From, spoilt.To)))
	assert.ElementsMatch(t, sample(1, 7), sample(1, 7))
	assert.NotSubset(t, sample(1, 7), sample(2, 7))
	assert.Regexp(t, `^p = 47 .*\np = 97 `, strings.Join(slices.Sorted(slices.Values(sample(5, 2))), "\n"), "a seed keeps its meaning")
}

func TestResultsThatDisagreeAreNeverUsed(t *testing.T) {
	r, other := newRig(t), newRig(t)
	r.Sweep("good", 3, 200)
	other.Tamper = sweeptest.Spoil
	other.Sweep("bad", 41, 42)
	require.NoError(t, os.Rename(other.Files()[0], filepath.Join(r.Dir.Path(), "000", filepath.Base(other.Files()[0]))))

	_, err := r.Run(t.Context(), sweep.Config{Range: sweeptest.Small})
	assert.ErrorIs(t, err, results.ErrCheck)
	_, err = r.Export(sweeptest.Small, false)
	assert.ErrorContains(t, err, "p = 41 has results that disagree")
	records, err := r.Export(sweeptest.Small, true)
	require.NoError(t, err)
	assert.Len(t, records, 44)

	found, err := r.audit(Config{Range: sweeptest.Small})
	require.ErrorIs(t, err, results.ErrCheck)
	require.Len(t, found[Mismatch], 2)
	assert.Contains(t, found[Mismatch][1], "from host bad: B_28")
	assert.Regexp(t, "p = 41: the right result is the one at .* from host good$", found[Decided][0])

	waiting, _, err := sweep.Withdraw(t.Context(), r.Dir, "bad", false, nil, r.Warn)
	require.NoError(t, err)
	assert.Zero(t, waiting)
	r.RequireTrue(sweeptest.Small)
}

func TestAnOpenFailureAloneFailsTheAudit(t *testing.T) {
	r := newRig(t)
	r.Sweep("a", 3, 200)
	require.NoError(t, r.Dir.Notes.RecordFailure(notes.Failure{P: 211, Origin: format.Origin{Host: "a"}}, os.ErrInvalid))
	_, err := r.audit(Config{Range: sweeptest.Small})
	require.ErrorIs(t, err, results.ErrCheck)
	assert.Equal(t, map[Kind]uint64{Failure: 1}, r.audited.Findings)
}

func TestFailedChecksumAndRecompute(t *testing.T) {
	r := newRig(t)
	r.Sweep("good", 3, 30)
	r.Tamper = func(_ context.Context, record *results.Record) error {
		switch record.P {
		case 37:
			record.Pairs[0].V++
		case 101:
			return fmt.Errorf("p = 101: %w", bernoulli.ErrChecksum)
		}
		return nil
	}
	_, err := r.Run(t.Context(), sweep.Config{Range: sweeptest.Small, Host: "bad"})
	require.ErrorIs(t, err, results.ErrCheck)
	assert.ErrorContains(t, err, "--host bad")
	_, err = r.Export(sieve.Range{From: 101, To: 102}, false)
	assert.ErrorContains(t, err, "p = 101 is missing")

	r.Tamper = nil
	r.Sweep("good", 3, 200)
	found, err := r.audit(Config{Range: sweeptest.Small, Values: all})
	require.ErrorIs(t, err, results.ErrCheck)
	assert.Contains(t, found[Failure][0], "host bad failed a checksum at p = 101")
	assert.Contains(t, found[Mismatch][0], "p = 37")

	_, _, err = sweep.Withdraw(t.Context(), r.Dir, "typo", false, nil, r.Warn)
	assert.ErrorContains(t, err, "its hosts are: bad, good")
	waiting, _, err := sweep.Withdraw(t.Context(), r.Dir, "bad", false, nil, r.Warn)
	require.NoError(t, err)
	assert.Equal(t, uint64(len(sweeptest.Primes(30, 101))), waiting)
	_, err = r.Export(sweeptest.Small, false)
	assert.ErrorContains(t, err, "from 31 to 97 are missing")

	summary, err := r.Run(t.Context(), sweep.Config{Range: sieve.Range{From: 3, To: 300}, Host: "good", OnlyWithdrawn: true})
	require.NoError(t, err)
	assert.Equal(t, sweeptest.Primes(30, 101), r.Computed)
	assert.Equal(t, uint64(1), summary.Changed)
	r.RequireTrue(sweeptest.Small)
	found, err = r.audit(Config{Range: sweeptest.Small, Values: all})
	require.NoError(t, err)
	assert.Empty(t, found)
	assert.Len(t, r.Files(), 1)
}

func TestInconclusivePairIsStoredAndAnnouncedEveryTime(t *testing.T) {
	r := newRig(t)
	r.Tamper = func(_ context.Context, record *results.Record) error {
		if record.P == 59 {
			record.Pairs[0].Iwasawa = cyclotomic.Inconclusive
		}
		return nil
	}
	for range 2 {
		assert.Equal(t, uint64(1), r.Sweep("a", 3, 100).Inconclusive)
		require.Len(t, r.Warnings, 1)
		assert.Contains(t, r.Warnings[0], "INCONCLUSIVE PAIR (59, 44)")
	}
	assert.Empty(t, r.Computed)
	found, err := r.audit(Config{Range: sieve.Range{From: 3, To: 100}})
	require.NoError(t, err)
	assert.Len(t, found[Inconclusive], 1)
}
