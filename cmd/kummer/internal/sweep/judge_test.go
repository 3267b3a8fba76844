package sweep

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
	"github.com/kummer/kummer/cmd/kummer/internal/results"
	"github.com/kummer/kummer/cmd/kummer/internal/sieve"
	"github.com/kummer/kummer/cyclotomic"
)

// omit returns a tamper that takes a residue out of the record of 157, and adds
// the next least. Every value that is left is true.
func omit(position int) func(context.Context, *results.Record) error {
	return at(157, func(record *results.Record) error {
		record.Least = append(slices.Delete(record.Least, position, position+1), bernoulli.Residue{R: 92, Value: 23})
		if position == 1 {
			record.Indices, record.Pairs = record.Indices[:1], record.Pairs[:1]
		}
		return nil
	})
}

func (r *rig) snapshot() map[string]string {
	files := map[string]string{}
	require.NoError(r, filepath.WalkDir(r.dir.Path(), func(path string, _ fs.DirEntry, err error) error {
		text, _ := os.ReadFile(path) // a folder has none
		files[path] = string(text)
		return err
	}))
	return files
}

func TestAFullAuditFindsWhatWasLeftOut(t *testing.T) {
	for position, want := range map[int]string{1: "it lacks the irregular index 110", 2: "its least residues lack B_", 9: "its least residues lack B_"} {
		r := newRig(t)
		r.tamper = omit(position)
		r.sweep("a", 150, 160)
		before := r.snapshot()
		span := sieve.Range{From: 150, To: 160}
		_, err := r.audit(Audit{Range: span, Values: all})
		require.NoError(t, err, "all its values are true")
		found, err := r.audit(Audit{Range: span, Full: all})
		require.ErrorIs(t, err, ErrCheck)
		require.Len(t, found[Mismatch], 1)
		assert.Contains(t, found[Mismatch][0], want)
		assert.Equal(t, before, r.snapshot())
	}
}

// newConflict returns a directory that has been merged with another, whose record of 157 lacks an index.
func newConflict(t *testing.T) (r, other *rig) {
	r, other = newRig(t), newRig(t)
	r.sweep("good", 3, 200)
	other.tamper = omit(1)
	other.sweep("bad", 3, 200)
	r.copyOver(other)
	return r, other
}

func TestAConflictIsDecidedAndSettled(t *testing.T) {
	r, other := newConflict(t)
	found, err := r.audit(Audit{Range: small, Record: true})
	require.ErrorIs(t, err, ErrCheck)
	assert.Regexp(t, "host bad: it lacks the irregular index 110", found[Mismatch][1])
	assert.Regexp(t, "p = 157: the right result is the one at .* host good$", found[Decided][0])
	assert.EqualValues(t, 1, r.audited.Rejected)
	r.requireTrue(small)

	r.sweep("good", 3, 200)
	assert.Empty(t, r.computed)
	r.copyOver(other)
	r.requireTrue(small)
}

func TestWhenNoResultIsRightThePrimeIsComputedAgain(t *testing.T) {
	r, other := newRig(t), newRig(t)
	r.tamper, other.tamper = omit(1), omit(2)
	r.sweep("a", 3, 200)
	other.sweep("b", 157, 158)
	r.copyOver(other)
	found, _ := r.audit(Audit{Range: small, Record: true, Host: "judge"})
	assert.Equal(t, []string{"p = 157: none of its results is right"}, found[Decided])

	_, err := r.run(t.Context(), Config{Range: small, Host: "a"})
	assert.ErrorContains(t, err, "no result for p = 157\n", "the same wrong result does not count")
	assert.Contains(t, r.warnings[len(r.warnings)-1], "an audit on host judge has rejected this very result")
	r.tamper = nil
	r.sweep("c", 3, 200)
	assert.Equal(t, []uint32{157}, r.computed)
	r.requireTrue(small)
}

func TestAFaultyAuditorRejectsNothing(t *testing.T) {
	var calls atomic.Uint32
	flaky, biased, wrong, inventive := realJudge, realJudge, realJudge, realJudge
	flaky.single = func(context.Context, uint32, uint32, bernoulli.Options) (uint32, error) { return calls.Add(1), nil }
	biased.recheck = func(context.Context, cyclotomic.Report, cyclotomic.Options) error { return cyclotomic.ErrMismatch }
	wrong.afresh = func(ctx context.Context, records []results.Stored, opts bernoulli.Options) (results.Record, error) {
		record, err := computeAfresh(ctx, records, opts)
		record.Least[9].Value--
		return record, err
	}
	// The good record seems to lack this index, and only the check of the new record shows that it is false.
	inventive.afresh = func(ctx context.Context, records []results.Stored, opts bernoulli.Options) (results.Record, error) {
		record, err := computeAfresh(ctx, records, opts)
		record.Indices = append(record.Indices, 112)
		record.Least = slices.Insert(record.Least, 2, bernoulli.Residue{R: 112})[:results.LeastCount]
		return record, err
	}
	for _, j := range []*judge{&flaky, &biased, &wrong, &inventive} {
		r, span := newRig(t), sieve.Range{From: 157, To: 158}
		r.sweep("a", span.From, span.To)
		_, err := r.audit(Audit{Range: span, Full: all, Record: true, Host: "judge", judge: j})
		assert.ErrorContains(t, err, "--host judge")
		r.requireTrue(span)
		found, _ := r.audit(Audit{Range: span})
		assert.Len(t, found[Failure], 1)
	}
}

func TestAPrimeIsComputedAfreshByAnotherMethod(t *testing.T) {
	const umbrellaOnly = 166667 // (p−1)/2 = 167·499, and 83 divides 166 and 498
	for _, c := range []struct {
		p      uint32
		stored []bernoulli.Method
		want   bernoulli.Method // Auto stands for the chirp transform
	}{
		{78233, []bernoulli.Method{bernoulli.Rader}, bernoulli.Umbrella},
		{78233, []bernoulli.Method{bernoulli.Umbrella}, bernoulli.Rader},
		{78233, []bernoulli.Method{bernoulli.Umbrella, bernoulli.Rader}, bernoulli.Auto},
		{433, []bernoulli.Method{bernoulli.Smooth}, bernoulli.Auto},
		{umbrellaOnly, []bernoulli.Method{bernoulli.Umbrella}, bernoulli.Auto},
	} {
		var records []results.Stored
		for _, method := range c.stored {
			records = append(records, results.Stored{Record: results.Record{P: c.p, Method: method}})
		}
		fresh, err := computeAfresh(t.Context(), records, bernoulli.Options{})
		require.NoError(t, err)
		assert.Equal(t, c.want, fresh.Method, c)
		assert.Equal(t, bernoulli.WorstCase, fresh.Bound)
		want, err := computeRecord(t.Context(), c.p, bernoulli.Options{})
		require.NoError(t, err)
		assert.True(t, want.Agrees(&fresh), c)
	}
}

func TestARecordedAuditResumes(t *testing.T) {
	r, broken := newRig(t), fmt.Errorf("killed")
	r.sweep("a", 3, 200)
	dying, done := realJudge, 0
	dying.afresh = func(ctx context.Context, records []results.Stored, opts bernoulli.Options) (results.Record, error) {
		done++
		if done > 4 {
			return results.Record{}, broken
		}
		return computeAfresh(ctx, records, opts)
	}
	audit := Audit{Range: small, Full: exactly(10), Record: true, Options: bernoulli.Options{Threads: 1}, judge: &dying}
	_, err := r.audit(audit)
	require.ErrorIs(t, err, broken)
	audit.judge = nil
	for _, step := range []struct{ values, full, audited, earlier uint64 }{{0, 10, 6, 4}, {0, 10, 0, 10}, {30, 12, 20, 10}, {45, 45, 33, 12}} {
		audit.Values, audit.Full = exactly(step.values), exactly(step.full)
		_, err = r.audit(audit)
		require.NoError(t, err)
		assert.Equal(t, []uint64{step.audited, step.earlier}, []uint64{r.audited.Audited, r.audited.Earlier}, step)
	}
}

func TestAnAuditGoesOnPastPrimesThatDoNotFit(t *testing.T) {
	r := newRig(t)
	r.sweep("a", 3, 20)
	_, err := r.audit(Audit{Range: sieve.Range{To: 20}, Full: all, Record: true, Options: bernoulli.Options{MemoryLimit: 1 << 20}})
	require.ErrorIs(t, err, bernoulli.ErrMemory)
	assert.ErrorContains(t, err, "p = 3, 5, 7, 11, 13, 17, 19\n")
	standing := r.standing(sieve.Range{To: 20})
	assert.Equal(t, []uint64{7, 0}, []uint64{standing.Audited, standing.AuditedInFull})
}

func TestRanksAreDistinctAndEven(t *testing.T) {
	stored := primes(1e9, 1e9+200_000)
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
