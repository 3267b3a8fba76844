package sweep

import (
	"context"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/bernoulli"
	"github.com/kummer/kummer/cmd/kummer/internal/results"
	"github.com/kummer/kummer/cmd/kummer/internal/sieve"
)

// copyOver does what "cp -r other/. r" does.
func (r *rig) copyOver(other *rig) {
	require.NoError(r, fs.WalkDir(os.DirFS(other.dir.Path()), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		if entry.IsDir() {
			return os.MkdirAll(filepath.Join(r.dir.Path(), name), 0o777)
		}
		text, err := os.ReadFile(filepath.Join(other.dir.Path(), name))
		if err != nil {
			return err
		}
		return os.WriteFile(filepath.Join(r.dir.Path(), name), text, 0o666)
	}))
}

// at returns a tamper that acts while one prime is computed.
func at(p uint32, act func(*results.Record) error) func(context.Context, *results.Record) error {
	return func(_ context.Context, record *results.Record) error {
		if record.P != p {
			return nil
		}
		return act(record)
	}
}

func TestASweepWhoseFilesAreTakenAwayFails(t *testing.T) {
	for _, onlyWithdrawn := range []bool{false, true} {
		r := newRig(t)
		if onlyWithdrawn {
			r.sweep("bad", 3, 200)
			_, _, err := Withdraw(t.Context(), r.dir, "bad", false, nil, r.warn)
			require.NoError(t, err)
		}
		r.tamper = at(101, func(*results.Record) error {
			for _, path := range r.files() {
				require.NoError(t, os.Rename(path, path+".gz"))
			}
			return nil
		})
		_, err := r.run(t.Context(), Config{Range: small, OnlyWithdrawn: onlyWithdrawn})
		require.ErrorIs(t, err, ErrCheck)
		assert.ErrorContains(t, err, "no result for p = 3, 5, ")
		assert.Contains(t, strings.Join(r.warnings, "\n"), ".part.gz is ignored")

		r.tamper = nil
		r.sweep("a", 3, 200)
		assert.Contains(t, r.warnings[0], ".gz is ignored", "it says why it computes them again")
	}
}

func TestMergingKeepsBothResults(t *testing.T) {
	a, b := newRig(t), newRig(t)
	a.sweep("a", 3, 200)
	b.tamper = at(157, func(record *results.Record) error { return spoil(t.Context(), record) })
	b.sweep("a", 3, 200)
	a.copyOver(b)
	for range 2 { // before and after they are sealed into one file
		_, err := a.run(t.Context(), Config{Range: small})
		assert.ErrorContains(t, err, "results that disagree for p = 157\n")
	}
	assert.Len(t, a.files(), 1)
}

func TestABackupDestroysNoReplacement(t *testing.T) {
	r, backup := newRig(t), newRig(t)
	r.tamper = spoil
	r.sweep("bad", 3, 200)
	backup.copyOver(r)
	_, _, err := Withdraw(t.Context(), r.dir, "bad", false, nil, r.warn)
	require.NoError(t, err)
	r.tamper = nil
	r.sweep("good", 3, 200)
	r.copyOver(backup)
	r.requireTrue(small)
	r.sweep("good", 3, 200)
	assert.Empty(t, r.computed)
	assert.Len(t, r.files(), 1)
}

func TestARunFromTheFutureIsWithdrawnBeforeItStoresAnything(t *testing.T) {
	r := newRig(t)
	require.NoError(t, r.dir.Notes.Claim(small))
	// A withdrawal that is dated ahead makes the next run of the host later still.
	require.NoError(t, r.dir.Notes.Withdraw("ahead", time.Now().Add(time.Hour)))
	r.tamper = at(3, func(*results.Record) error {
		require.NoError(t, os.RemoveAll(filepath.Join(r.dir.Path(), "withdrawn")))
		require.NoError(t, os.RemoveAll(filepath.Join(r.dir.Path(), "copies", "withdrawn")))
		_, _, err := Withdraw(t.Context(), r.dir, "ahead", false, nil, r.warn)
		return err
	})
	_, err := r.run(t.Context(), Config{Range: small, Host: "ahead"})
	assert.ErrorContains(t, err, "host ahead was withdrawn during this run")
	records, err := r.export(small, true)
	require.NoError(t, err)
	assert.Empty(t, records)
}

func TestASweepGoesOnPastPrimesThatDoNotFit(t *testing.T) {
	r, span := newRig(t), sieve.Range{From: 3_000_000, To: 3_000_400}
	// The limit is one that some of the primes fit.
	var fitting, others []uint32
	var leanest []uint64
	for p := range span.Primes() {
		plan, _ := bernoulli.NewPlan(p, bernoulli.Options{MemoryLimit: 1})
		leanest = append(leanest, plan.MemoryBytes)
	}
	slices.Sort(leanest)
	opts := bernoulli.Options{MemoryLimit: leanest[len(leanest)-4]}
	for p := range span.Primes() {
		if _, err := bernoulli.NewPlan(p, opts); err == nil {
			fitting = append(fitting, p)
		} else {
			others = append(others, p)
		}
	}
	require.NotEmpty(t, fitting)
	require.Less(t, others[0], fitting[len(fitting)-1])
	// One more is refused by the system when its turn comes.
	compute := func(_ context.Context, p uint32, _ bernoulli.Options) (results.Record, error) {
		if p == fitting[0] {
			return results.Record{}, fmt.Errorf("no map: %w", bernoulli.ErrMemory)
		}
		record := results.Record{P: p, Method: bernoulli.Rader}
		for i := range uint32(results.LeastCount) {
			record.Least = append(record.Least, bernoulli.Residue{R: 2 * (i + 1), Value: 1})
		}
		return record, nil
	}
	summary, err := Run(t.Context(), r.dir, Config{Range: span, Options: opts, compute: compute})
	require.ErrorIs(t, err, bernoulli.ErrMemory)
	assert.NotErrorIs(t, err, ErrCheck)
	assert.EqualValues(t, len(fitting)-1, summary.Computed)
	for _, p := range append(others, fitting[0]) {
		assert.ErrorContains(t, err, fmt.Sprint(" ", p))
	}
}
