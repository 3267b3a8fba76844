package sweep_test

import (
	"context"
	"fmt"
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
	"github.com/kummer/kummer/cmd/kummer/internal/sweep"
	"github.com/kummer/kummer/cmd/kummer/internal/sweeptest"
)

func TestASweepWhoseFilesAreTakenAwayFails(t *testing.T) {
	for _, onlyWithdrawn := range []bool{false, true} {
		r := sweeptest.NewRig(t)
		if onlyWithdrawn {
			r.Sweep("bad", 3, 200)
			_, _, err := sweep.Withdraw(t.Context(), r.Dir, "bad", false, nil, r.Warn)
			require.NoError(t, err)
		}
		r.Tamper = sweeptest.At(101, func(*results.Record) error {
			for _, path := range r.Files() {
				require.NoError(t, os.Rename(path, path+".gz"))
			}
			return nil
		})
		_, err := r.Run(t.Context(), sweep.Config{Range: sweeptest.Small, OnlyWithdrawn: onlyWithdrawn})
		require.ErrorIs(t, err, results.ErrCheck)
		assert.ErrorContains(t, err, "no result for p = 3, 5, ")
		assert.Contains(t, strings.Join(r.Warnings, "\n"), ".part.gz is ignored")

		r.Tamper = nil
		r.Sweep("a", 3, 200)
		assert.Contains(t, r.Warnings[0], ".gz is ignored", "it says why it computes them again")
	}
}

func TestMergingKeepsBothResults(t *testing.T) {
	a, b := sweeptest.NewRig(t), sweeptest.NewRig(t)
	a.Sweep("a", 3, 200)
	b.Tamper = sweeptest.At(157, func(record *results.Record) error { return sweeptest.Spoil(t.Context(), record) })
	b.Sweep("a", 3, 200)
	a.CopyOver(b)
	for range 2 { // before and after they are sealed into one file
		_, err := a.Run(t.Context(), sweep.Config{Range: sweeptest.Small})
		assert.ErrorContains(t, err, "results that disagree for p = 157\n")
	}
	assert.Len(t, a.Files(), 1)
}

func TestABackupDestroysNoReplacement(t *testing.T) {
	r, backup := sweeptest.NewRig(t), sweeptest.NewRig(t)
	r.Tamper = sweeptest.Spoil
	r.Sweep("bad", 3, 200)
	backup.CopyOver(r)
	_, _, err := sweep.Withdraw(t.Context(), r.Dir, "bad", false, nil, r.Warn)
	require.NoError(t, err)
	r.Tamper = nil
	r.Sweep("good", 3, 200)
	r.CopyOver(backup)
	r.RequireTrue(sweeptest.Small)
	r.Sweep("good", 3, 200)
	assert.Empty(t, r.Computed)
	assert.Len(t, r.Files(), 1)
}

func TestARunFromTheFutureIsWithdrawnBeforeItStoresAnything(t *testing.T) {
	r := sweeptest.NewRig(t)
	require.NoError(t, r.Dir.Notes.Claim(sweeptest.Small))
	// A withdrawal that is dated ahead makes the next run of the host later still.
	require.NoError(t, r.Dir.Notes.Withdraw("ahead", time.Now().Add(time.Hour)))
	r.Tamper = sweeptest.At(3, func(*results.Record) error {
		require.NoError(t, os.RemoveAll(filepath.Join(r.Dir.Path(), "withdrawn")))
		require.NoError(t, os.RemoveAll(filepath.Join(r.Dir.Path(), "copies", "withdrawn")))
		_, _, err := sweep.Withdraw(t.Context(), r.Dir, "ahead", false, nil, r.Warn)
		return err
	})
	_, err := r.Run(t.Context(), sweep.Config{Range: sweeptest.Small, Host: "ahead"})
	assert.ErrorContains(t, err, "host ahead was withdrawn during this run")
	records, err := r.Export(sweeptest.Small, true)
	require.NoError(t, err)
	assert.Empty(t, records)
}

func TestASweepGoesOnPastPrimesThatDoNotFit(t *testing.T) {
	r, span := sweeptest.NewRig(t), sieve.Range{From: 3_000_000, To: 3_000_400}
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
	standIn := func(_ context.Context, p uint32, _ bernoulli.Options) (results.Record, error) {
		if p == fitting[0] {
			return results.Record{}, fmt.Errorf("no map: %w", bernoulli.ErrMemory)
		}
		record := results.Record{P: p, Method: bernoulli.Rader}
		for i := range uint32(results.LeastCount) {
			record.Least = append(record.Least, bernoulli.Residue{R: 2 * (i + 1), Value: 1})
		}
		return record, nil
	}
	summary, err := sweep.Run(t.Context(), r.Dir, sweep.Config{Range: span, Options: opts, Compute: standIn})
	require.ErrorIs(t, err, bernoulli.ErrMemory)
	assert.NotErrorIs(t, err, results.ErrCheck)
	assert.EqualValues(t, len(fitting)-1, summary.Computed)
	for _, p := range append(others, fitting[0]) {
		assert.ErrorContains(t, err, fmt.Sprint(" ", p))
	}
}
