package results

import (
	"os"
	"path/filepath"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/cmd/kummer/internal/format"
	"github.com/kummer/kummer/cmd/kummer/internal/sieve"
)

func newDir(t *testing.T) Dir {
	dir, err := Create(filepath.Join(t.TempDir(), "new", "results"))
	require.NoError(t, err)
	return dir
}

// write makes a file in the directory, and its folder.
func write(t *testing.T, dir Dir, name, text string) {
	path := filepath.Join(dir.disk.Path, name)
	require.NoError(t, os.MkdirAll(filepath.Dir(path), 0o777))
	require.NoError(t, os.WriteFile(path, []byte(text), 0o666))
}

// store writes a journal for the primes from..to of the fixture, as a process
// does that is killed when it reaches stop.
func store(t *testing.T, dir Dir, from, to, stop uint64) {
	j := dir.NewJournal(sieve.Range{From: from, To: to})
	for _, r := range fixtureRecords(t) {
		if (sieve.Range{From: from, To: stop}).Has(r.P) {
			assert.NoError(t, j.Append(&r))
		}
	}
	assert.NoError(t, j.Close())
}

// sealAndList returns the files after sealing, without the random part of their names.
func sealAndList(t *testing.T, dir Dir) (names []string) {
	require.NoError(t, dir.Seal(fixtureSpan))
	files, err := dir.files("000", unitOf(0))
	require.NoError(t, err)
	for _, f := range files {
		names = append(names, f.span.String()+filepath.Ext(f.path))
	}
	return names
}

// sealedPath returns the one file that a directory has for the fixture.
func sealedPath(t *testing.T, dir Dir) string {
	files, err := dir.files("000", fixtureSpan)
	require.NoError(t, err)
	require.Len(t, files, 1)
	return files[0].path
}

func read(t *testing.T, dir Dir) *Unit {
	unit, err := dir.Read(fixtureSpan)
	require.NoError(t, err)
	return unit
}

func TestUnits(t *testing.T) {
	assert.Equal(t, []sieve.Range{{From: 985_000, To: 990_000}, {From: 990_000, To: 1e6}, {From: 1e6, To: 11e5}, {From: 11e5, To: 11e5 + 1}},
		slices.Collect(Units(sieve.Range{From: 985_000, To: 11e5 + 1})))
	assert.Equal(t, sieve.Range{From: 4_294_900_000, To: sieve.Limit}, unitOf(sieve.Limit-1))
}

func TestSealMergesOnlyWhatIsComplete(t *testing.T) {
	dir := newDir(t)
	store(t, dir, 3, 100, 50)
	store(t, dir, 120, 164, 164)
	assert.Equal(t, []string{"[3, 100).part", "[120, 164).txt"}, sealAndList(t, dir))
	store(t, dir, 40, 110, 110)
	assert.Equal(t, []string{"[3, 110).txt", "[120, 164).txt"}, sealAndList(t, dir), "113 is missing")
	store(t, dir, 113, 114, 114)
	assert.Equal(t, []string{"[3, 164).txt"}, sealAndList(t, dir))
	text, err := os.ReadFile(sealedPath(t, dir))
	require.NoError(t, err)
	assert.Equal(t, fixtureText(t), text)

	before, err := os.Stat(sealedPath(t, dir))
	require.NoError(t, err)
	sealAndList(t, dir)
	after, err := os.Stat(sealedPath(t, dir))
	require.NoError(t, err)
	assert.True(t, os.SameFile(before, after), "a sound file is not written again")
}

func TestSealSparesALiveJournal(t *testing.T) {
	dir, records := newDir(t), fixtureRecords(t)
	live := dir.NewJournal(fixtureSpan)
	require.NoError(t, live.Append(&records[0]))
	store(t, dir, 5, 100, 100)
	assert.Equal(t, []string{"[3, 164).part", "[5, 100).txt"}, sealAndList(t, dir))
	require.NoError(t, live.Append(&records[36]))
	assert.Contains(t, recordsOf(read(t, dir)), records[36], "a record is visible before the journal is closed")
	require.NoError(t, live.Close())
	assert.Error(t, live.Append(&records[35]))
}

func TestSealKeepsConflictsAndCopies(t *testing.T) {
	dir, wrong := newDir(t), fixtureRecords(t)[10]
	store(t, dir, 3, 164, 164)
	wrong.Pairs[0].V++
	j := dir.NewJournal(fixtureSpan)
	require.NoError(t, j.Append(&wrong))
	require.NoError(t, j.Close())
	assert.Equal(t, []string{"[3, 164).txt"}, sealAndList(t, dir))
	assert.Len(t, read(t, dir).Entries[10].Distinct(), 2)

	backup := filepath.Join(dir.disk.Path, "000", format.RangeName(fixtureSpan)+" (copy).txt")
	require.NoError(t, os.WriteFile(backup, fixtureText(t), 0o666))
	sealAndList(t, dir)
	assert.FileExists(t, backup)
}

func TestRacingWritersAndReadersLoseNothing(t *testing.T) {
	for range 5 {
		dir := newDir(t)
		var wg sync.WaitGroup
		for from := uint64(3); from < 164; from += 20 {
			wg.Go(func() {
				to := min(from+45, 164)
				store(t, dir, from, to, to)
				assert.NoError(t, dir.Seal(fixtureSpan))
				_, err := dir.Read(fixtureSpan)
				assert.NoError(t, err)
			})
		}
		wg.Wait()
		assert.Equal(t, []string{"[3, 164).txt"}, sealAndList(t, dir))
		assert.Equal(t, fixtureRecords(t), recordsOf(read(t, dir)))
	}
}

func TestNewerVersionIsRefusedAndLeftAlone(t *testing.T) {
	dir, text := newDir(t), []byte("kummer-results 2\nwho knows\n")
	store(t, dir, 3, 164, 164)
	newer := filepath.Join(dir.disk.Path, "000", format.RangeName(fixtureSpan)+textSuffix)
	require.NoError(t, os.WriteFile(newer, text, 0o666))
	_, err := dir.Read(fixtureSpan)
	assert.ErrorIs(t, err, format.ErrVersion)
	assert.ErrorIs(t, dir.Seal(fixtureSpan), format.ErrVersion)
	after, err := os.ReadFile(newer)
	require.NoError(t, err)
	assert.Equal(t, text, after)

	require.NoError(t, os.WriteFile(filepath.Join(dir.disk.Path, formatFile), text, 0o666))
	_, err = Create(dir.disk.Path)
	assert.ErrorIs(t, err, format.ErrVersion)
}

func TestWithdrawalDoesNotDependOnClocks(t *testing.T) {
	dir := newDir(t)
	store(t, dir, 3, 164, 164)
	require.NoError(t, dir.Notes.Withdraw("node1", time.Now().AddDate(50, 0, 0)))
	assert.Empty(t, recordsOf(read(t, dir)))
	assert.Equal(t, []string{"[3, 164).part"}, sealAndList(t, dir), "withdrawn records do not make a file complete")

	origin, err := dir.Notes.BeginRun("node1", "v1 (modified)")
	require.NoError(t, err)
	withdrawals, err := dir.Notes.Withdrawals()
	require.NoError(t, err)
	assert.False(t, withdrawals.Covers(origin))
	assert.Equal(t, "v1__modified_", origin.Version)
}

func TestInconsistentResultIsNotStored(t *testing.T) {
	dir, r := newDir(t), fixtureRecords(t)[10]
	r.Pairs = nil
	j := dir.NewJournal(fixtureSpan)
	assert.ErrorContains(t, j.Append(&r), "inconsistent")
	require.NoError(t, j.Close())
	assert.Empty(t, sealAndList(t, dir))
}
