package sweep_test

import (
	"context"
	"errors"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/bernoulli"
	"github.com/kummer/kummer/cmd/kummer/internal/compute"
	"github.com/kummer/kummer/cmd/kummer/internal/results"
	"github.com/kummer/kummer/cmd/kummer/internal/sieve"
	"github.com/kummer/kummer/cmd/kummer/internal/sweep"
	"github.com/kummer/kummer/cmd/kummer/internal/sweeptest"
)

// border has the end of a work unit in its middle.
var border = sieve.Range{From: 9900, To: 10100}

func TestOnlyWhatIsMissingIsComputed(t *testing.T) {
	r := sweeptest.NewRig(t)
	r.Sweep("a", 9950, 10050)
	assert.Equal(t, sweeptest.Primes(9950, 10050), r.Computed)
	assert.Equal(t, sweep.Summary{Reused: uint64(len(sweeptest.Primes(9950, 10050)))}, r.Sweep("a", 9950, 10050))
	r.Sweep("a", 9960, 9970)
	assert.Empty(t, r.Computed)
	r.Sweep("b", 9900, 10100)
	assert.Equal(t, append(sweeptest.Primes(9900, 9950), sweeptest.Primes(10050, 10100)...), r.Computed)
	r.RequireTrue(border)
	assert.Len(t, r.Files(), 2, "a file for each unit")
	assert.Equal(t, sweep.Summary{}, r.Sweep("a", 0, 3))
}

// With primes that take minutes, each must be on disk before the next begins.
func TestEachPrimeIsStoredAsItEnds(t *testing.T) {
	r := sweeptest.NewRig(t)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	r.Tamper = func(ctx context.Context, record *results.Record) error {
		stored, err := r.Export(sieve.Range{From: 3, To: uint64(record.P)}, false)
		assert.NoError(t, err)
		assert.Len(t, stored, len(r.Computed)-1)
		if record.P == 59 {
			cancel()
		}
		return ctx.Err()
	}
	_, err := r.Run(ctx, sweep.Config{Range: sieve.Range{From: 3, To: 200}})
	require.ErrorIs(t, err, context.Canceled)

	r.Tamper = nil
	extent, err := r.Dir.Extent()
	require.NoError(t, err)
	records, err := r.Export(extent, false)
	assert.ErrorContains(t, err, "the 30 primes from 59 to 199 are missing")
	assert.Empty(t, records, "an export with a gap prints nothing")
	r.Sweep("a", 3, 200)
	assert.Equal(t, sweeptest.Primes(59, 200), r.Computed)
}

func TestDamageCostsOnlyTheLinesItTouches(t *testing.T) {
	r := sweeptest.NewRig(t)
	r.Sweep("a", 3, 200)
	r.Edit(r.Files()[0], func(text string) string {
		return strings.Replace(text, "p=37 indices=32", "p=37 indices=30", 1)[:len(text)-20]
	})
	records, err := r.Export(sieve.Range{From: 3, To: 200}, true)
	require.NoError(t, err)
	assert.Len(t, records, 45-2)
	assert.Subset(t, r.Warnings, []string{"gap: p = 37 is missing", "gap: p = 199 is missing"})

	r.Sweep("a", 3, 200)
	assert.Equal(t, []uint32{37, 199}, r.Computed)
	assert.Len(t, r.Warnings, 2)
	r.RequireTrue(sieve.Range{From: 3, To: 200})
	assert.Empty(t, r.Warnings)
	assert.Len(t, r.Files(), 1)
}

func TestHostCanResumeRecomputingItself(t *testing.T) {
	r := sweeptest.NewRig(t)
	withdraw := func() uint64 {
		waiting, _, err := sweep.Withdraw(t.Context(), r.Dir, "a", true, nil, r.Warn)
		require.NoError(t, err)
		return waiting
	}
	r.Sweep("a", 3, 100)
	assert.Equal(t, uint64(24), withdraw())
	r.Sweep("a", 3, 50)
	assert.Equal(t, uint64(10), withdraw())
	r.Sweep("a", 3, 100)
	assert.Equal(t, sweeptest.Primes(50, 100), r.Computed)
	assert.Equal(t, uint64(24), withdraw(), "once finished, it can be done again")
}

func TestOtherErrorsBlameNoHost(t *testing.T) {
	r, broken := sweeptest.NewRig(t), errors.New("broken")
	r.Tamper = func(context.Context, *results.Record) error { return broken }
	_, err := r.Run(t.Context(), sweep.Config{Range: border})
	assert.ErrorIs(t, err, broken)
	failures, err := r.Dir.Notes.Failures()
	require.NoError(t, err)
	assert.Empty(t, failures)
}

func TestTooLittleMemoryIsRefusedBeforeAnyWork(t *testing.T) {
	r := sweeptest.NewRig(t)
	r.Tamper = func(context.Context, *results.Record) error { return errors.New("work has begun") }
	_, err := r.Run(t.Context(), sweep.Config{Range: sieve.Range{From: 3, To: 1e9}, Options: bernoulli.Options{MemoryLimit: 64 << 20}})
	assert.ErrorIs(t, err, bernoulli.ErrMemory)
	assert.Empty(t, r.Computed)
	_, err = r.Dir.Extent()
	assert.ErrorContains(t, err, "holds no sweep")
}

func TestBandsDivideARange(t *testing.T) {
	r := sweeptest.NewRig(t)
	var needs []uint64
	for p := range border.Primes() {
		needs = append(needs, compute.Need(p, bernoulli.Auto))
	}
	slices.Sort(needs)
	middle := needs[len(needs)/4]
	var all []uint32
	for _, band := range []compute.Band{{Over: middle}, {UpTo: middle}} {
		_, err := r.Run(t.Context(), sweep.Config{Range: border, Band: band})
		require.NoError(t, err)
		assert.NotEmpty(t, r.Computed)
		all = append(all, r.Computed...)
	}
	assert.ElementsMatch(t, sweeptest.Primes(border.From, border.To), all)
	r.RequireTrue(border)
	assert.Len(t, r.Files(), 2)
}

func TestProgressEndsAtOne(t *testing.T) {
	r := sweeptest.NewRig(t)
	var reports []float64
	_, err := sweep.Run(t.Context(), r.Dir, sweep.Config{Range: sieve.Range{From: 3, To: 500}, Progress: func(done float64) { reports = append(reports, done) }})
	require.NoError(t, err)
	assert.InDelta(t, 1, reports[len(reports)-1], 1e-9)
}

func TestPrimesRunSideBySideWithinTheLimits(t *testing.T) {
	const threads, memory = 3, 1 << 30
	r := sweeptest.NewRig(t)
	var (
		mu         sync.Mutex
		using      bernoulli.Options
		workspaces = map[*bernoulli.Workspace]bool{}
		allRunning = make(chan struct{})
		once       sync.Once
	)
	standIn := func(ctx context.Context, p uint32, opts bernoulli.Options) (results.Record, error) {
		mu.Lock()
		using.Threads += opts.Threads
		using.MemoryLimit += opts.MemoryLimit
		assert.LessOrEqual(t, using.Threads, threads)
		assert.LessOrEqual(t, using.MemoryLimit, uint64(memory))
		assert.False(t, workspaces[opts.Workspace], "a workspace serves one prime at a time")
		workspaces[opts.Workspace] = true
		if using.Threads == threads && opts.Threads == 1 {
			once.Do(func() { close(allRunning) })
		}
		mu.Unlock()
		<-allRunning
		defer func() {
			mu.Lock()
			defer mu.Unlock()
			using.Threads -= opts.Threads
			using.MemoryLimit -= opts.MemoryLimit
			workspaces[opts.Workspace] = false
		}()
		return compute.Record(ctx, p, opts)
	}
	_, err := sweep.Run(t.Context(), r.Dir, sweep.Config{Range: sieve.Range{To: 500}, Options: bernoulli.Options{Threads: threads, MemoryLimit: memory}, Compute: standIn})
	require.NoError(t, err)
	assert.Len(t, workspaces, threads, "workspaces are reused")
}
