package sweep

import (
	"cmp"
	"context"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/cmd/kummer/internal/format"
	"github.com/kummer/kummer/cmd/kummer/internal/notes"
	"github.com/kummer/kummer/cmd/kummer/internal/results"
	"github.com/kummer/kummer/cmd/kummer/internal/sieve"
)

var small = sieve.Range{From: 3, To: 200}

func exactly(n uint64) Sample { return Sample{Amount: func(uint64) uint64 { return n }} }

var all = Sample{RankBelow: AllRanks}

func (r *rig) audit(a Audit) (map[Kind][]string, error) {
	found := map[Kind][]string{}
	a.Dir, a.Options.Threads = r.dir, cmp.Or(a.Options.Threads, 2)
	a.Found = func(kind Kind, message string) { found[kind] = append(found[kind], message) }
	var err error
	r.audited, err = a.Run(r.Context())
	return found, err
}

// spoil makes the last residue of every prime from 30 up wrong.
func spoil(_ context.Context, record *results.Record) error {
	if record.P > 30 {
		record.Least[9].Value++
	}
	return nil
}

func TestAuditNamesEachFault(t *testing.T) {
	r := newRig(t)
	r.tamper = func(ctx context.Context, record *results.Record) error {
		switch record.P {
		case 41:
			return spoil(ctx, record)
		case 157:
			record.Pairs[1].Beta1++
		}
		return nil
	}
	r.sweep("a", 3, 200)
	r.edit(r.files()[0], func(text string) string {
		lines := strings.SplitAfter(text, "\n") // the header, 3, 5, 7, 11, 13, 17, …
		lines[2], lines[3], lines[4] = "", "", lines[4]+lines[4]
		lines[6] = strings.Replace(lines[6], "host=a", "host=b", 1)
		return strings.Join(lines, "")
	})
	found, err := r.audit(Audit{Range: sieve.Range{From: 3, To: 212}, Values: all})
	require.ErrorIs(t, err, ErrCheck)
	assert.Equal(t, []string{"the 2 primes from 5 to 7 are missing", "p = 17 is missing", "p = 211 is missing"}, found[Gap])
	assert.Equal(t, []string{r.files()[0] + ":6: its checksum is wrong"}, found[Damaged])
	require.Len(t, found[Duplicate], 1)
	assert.Contains(t, found[Duplicate][0], "p = 11 ")
	require.Len(t, found[Mismatch], 2)
	mismatches := strings.Join(found[Mismatch], "\n")
	assert.Regexp(t, `p = 41 .* host a: B_28 is stored as 19 but is 18`, mismatches)
	assert.Regexp(t, `p = 157 .*beta1`, mismatches)
}

func TestSampleHasTheSizeAskedForAndFollowsTheSeed(t *testing.T) {
	r, spoilt := newRig(t), sieve.Range{From: 30, To: 200}
	r.tamper = spoil
	r.sweep("a", spoilt.From, spoilt.To)
	sample := func(seed, size uint64) []string {
		found, err := r.audit(Audit{Range: spoilt, Seed: seed, Values: exactly(size)})
		require.ErrorIs(t, err, ErrCheck)
		return found[Mismatch]
	}
	assert.Len(t, sample(1, 7), 7)
	assert.Len(t, sample(1, 1000), len(primes(spoilt.From, spoilt.To)))
	assert.ElementsMatch(t, sample(1, 7), sample(1, 7))
	assert.NotSubset(t, sample(1, 7), sample(2, 7))
	assert.Regexp(t, `^p = 47 .*\np = 97 `, strings.Join(slices.Sorted(slices.Values(sample(5, 2))), "\n"), "a seed keeps its meaning")
}

func TestResultsThatDisagreeAreNeverUsed(t *testing.T) {
	r, other := newRig(t), newRig(t)
	r.sweep("good", 3, 200)
	other.tamper = spoil
	other.sweep("bad", 41, 42)
	require.NoError(t, os.Rename(other.files()[0], filepath.Join(r.dir.Path(), "000", filepath.Base(other.files()[0]))))

	_, err := r.run(t.Context(), Config{Range: small})
	assert.ErrorIs(t, err, ErrCheck)
	_, err = r.export(small, false)
	assert.ErrorContains(t, err, "p = 41 has results that disagree")
	records, err := r.export(small, true)
	require.NoError(t, err)
	assert.Len(t, records, 44)

	found, err := r.audit(Audit{Range: small})
	require.ErrorIs(t, err, ErrCheck)
	require.Len(t, found[Mismatch], 2)
	assert.Contains(t, found[Mismatch][1], "from host bad: B_28")
	assert.Regexp(t, "p = 41: the right result is the one at .* from host good$", found[Decided][0])

	waiting, _, err := Withdraw(t.Context(), r.dir, "bad", false, nil, r.warn)
	require.NoError(t, err)
	assert.Zero(t, waiting)
	r.requireTrue(small)
}

func TestAnOpenFailureAloneFailsTheAudit(t *testing.T) {
	r := newRig(t)
	r.sweep("a", 3, 200)
	require.NoError(t, r.dir.Notes.RecordFailure(notes.Failure{P: 211, Origin: format.Origin{Host: "a"}}, os.ErrInvalid))
	_, err := r.audit(Audit{Range: small})
	require.ErrorIs(t, err, ErrCheck)
	assert.Equal(t, map[Kind]uint64{Failure: 1}, r.audited.Findings)
}
