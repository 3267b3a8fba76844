package audit

import (
	"context"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/bernoulli"
	"github.com/kummer/kummer/cmd/kummer/internal/compute"
	"github.com/kummer/kummer/cmd/kummer/internal/results"
	"github.com/kummer/kummer/cmd/kummer/internal/sieve"
	"github.com/kummer/kummer/cmd/kummer/internal/sweep"
	"github.com/kummer/kummer/cmd/kummer/internal/sweeptest"
	"github.com/kummer/kummer/cyclotomic"
)

// omit returns a tamper that takes a residue out of the record of 157, and adds
// the next least. Every value that is left is true.
func omit(position int) func(context.Context, *results.Record) error {
	return sweeptest.At(157, func(record *results.Record) error {
		record.Least = append(slices.Delete(record.Least, position, position+1), bernoulli.Residue{R: 92, Value: 23})
		if position == 1 {
			record.Indices, record.Pairs = record.Indices[:1], record.Pairs[:1]
		}
		return nil
	})
}

func (r *rig) snapshot() map[string]string {
	files := map[string]string{}
	require.NoError(r, filepath.WalkDir(r.Dir.Path(), func(path string, _ fs.DirEntry, err error) error {
		text, _ := os.ReadFile(path) // a folder has none
		files[path] = string(text)
		return err
	}))
	return files
}

func TestAFullAuditFindsWhatWasLeftOut(t *testing.T) {
	for position, want := range map[int]string{1: "it lacks the irregular index 110", 2: "its least residues lack B_", 9: "its least residues lack B_"} {
		r := newRig(t)
		r.Tamper = omit(position)
		r.Sweep("a", 150, 160)
		before := r.snapshot()
		span := sieve.Range{From: 150, To: 160}
		_, err := r.audit(Config{Range: span, Values: all})
		require.NoError(t, err, "all its values are true")
		found, err := r.audit(Config{Range: span, Full: all})
		require.ErrorIs(t, err, results.ErrCheck)
		require.Len(t, found[Mismatch], 1)
		assert.Contains(t, found[Mismatch][0], want)
		assert.Equal(t, before, r.snapshot())
	}
}

// newConflict returns a directory that has been merged with another, whose record of 157 lacks an index.
func newConflict(t *testing.T) (r, other *rig) {
	r, other = newRig(t), newRig(t)
	r.Sweep("good", 3, 200)
	other.Tamper = omit(1)
	other.Sweep("bad", 3, 200)
	r.CopyOver(other.Rig)
	return r, other
}

func TestAConflictIsDecidedAndSettled(t *testing.T) {
	r, other := newConflict(t)
	found, err := r.audit(Config{Range: sweeptest.Small, Record: true})
	require.ErrorIs(t, err, results.ErrCheck)
	assert.Regexp(t, "host bad: it lacks the irregular index 110", found[Mismatch][1])
	assert.Regexp(t, "p = 157: the right result is the one at .* host good$", found[Decided][0])
	assert.EqualValues(t, 1, r.audited.Rejected)
	r.RequireTrue(sweeptest.Small)

	r.Sweep("good", 3, 200)
	assert.Empty(t, r.Computed)
	r.CopyOver(other.Rig)
	r.RequireTrue(sweeptest.Small)
}

func TestWhenNoResultIsRightThePrimeIsComputedAgain(t *testing.T) {
	r, other := newRig(t), newRig(t)
	r.Tamper, other.Tamper = omit(1), omit(2)
	r.Sweep("a", 3, 200)
	other.Sweep("b", 157, 158)
	r.CopyOver(other.Rig)
	found, _ := r.audit(Config{Range: sweeptest.Small, Record: true, Host: "judge"})
	assert.Equal(t, []string{"p = 157: none of its results is right"}, found[Decided])

	_, err := r.Run(t.Context(), sweep.Config{Range: sweeptest.Small, Host: "a"})
	assert.ErrorContains(t, err, "no result for p = 157\n", "the same wrong result does not count")
	assert.Contains(t, r.Warnings[len(r.Warnings)-1], "an audit on host judge has rejected this very result")
	r.Tamper = nil
	r.Sweep("c", 3, 200)
	assert.Equal(t, []uint32{157}, r.Computed)
	r.RequireTrue(sweeptest.Small)
}

func TestAFaultyAuditorRejectsNothing(t *testing.T) {
	var calls atomic.Uint32
	flaky, biased, wrong, inventive := realChecker, realChecker, realChecker, realChecker
	flaky.single = func(context.Context, uint32, uint32, bernoulli.Options) (uint32, error) { return calls.Add(1), nil }
	biased.recheck = func(context.Context, cyclotomic.Report, cyclotomic.Options) error { return cyclotomic.ErrMismatch }
	wrong.afresh = func(ctx context.Context, records []results.Stored, opts bernoulli.Options) (results.Record, error) {
		record, err := compute.Afresh(ctx, records, opts)
		record.Least[9].Value--
		return record, err
	}
	// The good record seems to lack this index, and only the check of the new record shows that it is false.
	inventive.afresh = func(ctx context.Context, records []results.Stored, opts bernoulli.Options) (results.Record, error) {
		record, err := compute.Afresh(ctx, records, opts)
		record.Indices = append(record.Indices, 112)
		record.Least = slices.Insert(record.Least, 2, bernoulli.Residue{R: 112})[:results.LeastCount]
		return record, err
	}
	for _, j := range []*checker{&flaky, &biased, &wrong, &inventive} {
		r, span := newRig(t), sieve.Range{From: 157, To: 158}
		r.Sweep("a", span.From, span.To)
		_, err := r.audit(Config{Range: span, Full: all, Record: true, Host: "judge", checker: j})
		assert.ErrorContains(t, err, "--host judge")
		r.RequireTrue(span)
		found, _ := r.audit(Config{Range: span})
		assert.Len(t, found[Failure], 1)
	}
}

func TestARecordedAuditResumes(t *testing.T) {
	r, broken := newRig(t), fmt.Errorf("killed")
	r.Sweep("a", 3, 200)
	dying, done := realChecker, 0
	dying.afresh = func(ctx context.Context, records []results.Stored, opts bernoulli.Options) (results.Record, error) {
		done++
		if done > 4 {
			return results.Record{}, broken
		}
		return compute.Afresh(ctx, records, opts)
	}
	audit := Config{Range: sweeptest.Small, Full: exactly(10), Record: true, Options: bernoulli.Options{Threads: 1}, checker: &dying}
	_, err := r.audit(audit)
	require.ErrorIs(t, err, broken)
	audit.checker = nil
	for _, step := range []struct{ values, full, audited, earlier uint64 }{{0, 10, 6, 4}, {0, 10, 0, 10}, {30, 12, 20, 10}, {45, 45, 33, 12}} {
		audit.Values, audit.Full = exactly(step.values), exactly(step.full)
		_, err = r.audit(audit)
		require.NoError(t, err)
		assert.Equal(t, []uint64{step.audited, step.earlier}, []uint64{r.audited.Audited, r.audited.Earlier}, step)
	}
}

func TestAnAuditGoesOnPastPrimesThatDoNotFit(t *testing.T) {
	r := newRig(t)
	r.Sweep("a", 3, 20)
	_, err := r.audit(Config{Range: sieve.Range{To: 20}, Full: all, Record: true, Options: bernoulli.Options{MemoryLimit: 1 << 20}})
	require.ErrorIs(t, err, bernoulli.ErrMemory)
	assert.ErrorContains(t, err, "p = 3, 5, 7, 11, 13, 17, 19\n")
	established := r.established(sieve.Range{To: 20})
	assert.Equal(t, []uint64{7, 0}, []uint64{established.Audited, established.AuditedInFull})
}

func TestRanksAreDistinctAndEven(t *testing.T) {
	stored := sweeptest.Primes(1e9, 1e9+200_000)
	for seed := range uint64(3) {
		bound := exactly(2000).Bound(stored, seed)
		var byQuarter [4]int
		for i, p := range stored {
			if Rank(p, seed) < bound {
				byQuarter[4*i/len(stored)]++
			}
		}
		assert.Equal(t, 2000, byQuarter[0]+byQuarter[1]+byQuarter[2]+byQuarter[3])
		assert.InDeltaSlice(t, []int{500, 500, 500, 500}, byQuarter[:], 70)
	}
	assert.Equal(t, []uint64{1804014917, 851840060}, []uint64{Rank(157, 0), Rank(157, 1)}, "scripts that are written name ranks")
}
