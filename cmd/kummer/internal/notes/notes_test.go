package notes

import (
	"bytes"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/cmd/kummer/internal/disk"
	"github.com/kummer/kummer/cmd/kummer/internal/format"
	"github.com/kummer/kummer/cmd/kummer/internal/sieve"
)

// documented are the notes of docs/format.md. Every later version has to read them.
var documented = []struct{ path, copyPath, line string }{
	{"ranges/0000000003-0000020000", "copies/ranges/ec176df711c53412", "note=range from=3 to=20000 crc=04cdd17f"},
	{"runs/20261220T020000Z_node2", "", "note=run host=node2 run=20261220T020000Z crc=3c50f7aa"},
	{"failures/20261220T020000Z_179_node2", "copies/failures/fc698ed8739b8d52", "note=failure p=179 host=node2 run=20261220T020000Z crc=e44c04eb"},
	{"withdrawn/20261220T020500Z_node2", "copies/withdrawn/146ba65a15c0df0a", "note=withdrawal host=node2 run=20261220T020500Z crc=ebeb83a2"},
	{"rejected/20261220T031000Z_37_dd6a273791c05ceb_node3", "copies/rejected/516a724d4ce7fcd1", "note=rejection p=37 record=dd6a273791c05ceb host=node3 run=20261220T031000Z crc=c11ecc1e"},
}

const noteHeader = "kummer-results-note 1\n"

var (
	fixtureSpan = sieve.Range{From: 3, To: 164}
	fixtureRun  = time.Date(2026, 12, 20, 2, 0, 0, 0, time.UTC)
	withdrawal  = note{kind: withdrawalNotes, Origin: format.Origin{Host: "node2", Run: fixtureRun.Add(5 * time.Minute)}}
)

func newStore(t *testing.T) *Store {
	return withSystem(&Store{disk: disk.At(t.TempDir())}, func(*disk.Dir) {})
}

// withSystem returns the notes as a new process sees them, with some system calls
// replaced, no pauses, and no results.
func withSystem(store *Store, change func(*disk.Dir)) *Store {
	files := disk.At(store.disk.Path)
	files.Sleep = func(time.Duration) {}
	change(files)
	return New(files, func(string, func(format.Origin)) (bool, error) { return false, nil })
}

func write(t *testing.T, store *Store, name, text string) {
	require.NoError(t, store.disk.Put([]byte(text), time.Time{}, disk.Unflushed, name))
}

func textOf(t *testing.T, store *Store, name string) string {
	text, err := fs.ReadFile(os.DirFS(store.disk.Path), filepath.ToSlash(name))
	require.NoError(t, err)
	return string(text)
}

func withdrawals(t *testing.T, store *Store) Withdrawals {
	w, err := store.Withdrawals()
	require.NoError(t, err)
	return w
}

func doubts(t *testing.T, store *Store) string {
	c, err := store.Check(fixtureSpan, false)
	require.NoError(t, err)
	return strings.Join(c.Doubts, "\n")
}

func TestOldNotesAreUpgradedToTheDocumentedFormAndKeepTheirTimes(t *testing.T) {
	store := newStore(t)
	for _, n := range documented {
		write(t, store, n.path, "")
		require.NoError(t, os.Chtimes(filepath.Join(store.disk.Path, n.path), fixtureRun, fixtureRun))
	}
	write(t, store, "failures/20261220T020000Z_181_node2", format.Results.Header()+"the cause\n")
	require.NoError(t, store.Mend(sieve.Range{}))
	require.NoError(t, os.RemoveAll(filepath.Join(store.disk.Path, "withdrawn")))
	require.NoError(t, store.Mend(sieve.Range{}))
	for _, n := range documented {
		assert.Equal(t, noteHeader+n.line+"\n", textOf(t, store, n.path))
		if n.copyPath != "" {
			assert.Equal(t, noteHeader+n.line+"\n", textOf(t, store, n.copyPath))
		}
		info, err := os.Stat(filepath.Join(store.disk.Path, n.path))
		require.NoError(t, err)
		assert.True(t, info.ModTime().Equal(fixtureRun), n.path)
	}
	assert.Regexp(t, "crc=.*\nthe cause\n$", textOf(t, store, "failures/20261220T020000Z_181_node2"))
}

func TestTheLineOfANoteCountsWhateverItsName(t *testing.T) {
	store := newStore(t)
	for _, n := range documented {
		windows := "\ufeff" + strings.ReplaceAll(noteHeader+n.line+"\n", "\n", "\r\n")
		write(t, store, filepath.Dir(n.path)+"/20261220T020000Z_1_other", windows)
	}
	assert.Equal(t, Withdrawals{"node2": withdrawal.Run}, withdrawals(t, store))
	extent, err := store.Claimed()
	require.NoError(t, err)
	assert.Equal(t, sieve.Range{From: 3, To: 20000}, extent)
	runs, err := store.Runs()
	require.NoError(t, err)
	assert.Equal(t, []format.Origin{{Host: "node2", Run: fixtureRun}}, runs)
	failures, err := store.Failures()
	require.NoError(t, err)
	assert.Equal(t, []Failure{{179, runs[0]}}, failures)
	excluded, err := store.Exclusions()
	require.NoError(t, err)
	assert.Equal(t, &format.Origin{Host: "node3", Run: fixtureRun.Add(70 * time.Minute)}, excluded.Rejection(37, func() format.Digest { return "dd6a273791c05ceb" }))
}

func TestNoDamageToANoteChangesItsFactOrPassesInSilence(t *testing.T) {
	store, text := newStore(t), withdrawal.text("")
	require.NoError(t, store.write(withdrawal, ""))
	for _, path := range []string{withdrawal.path(), withdrawal.copyPath()} {
		for i := len(noteHeader); i < len(text)-1; i++ {
			flipped := bytes.Clone(text)
			flipped[i] ^= 1
			for _, changed := range [][]byte{flipped, text[:i], make([]byte, i)} {
				write(t, store, path, string(changed))
				require.Contains(t, doubts(t, store), path+" cannot be read")
				require.Equal(t, Withdrawals{"node2": withdrawal.Run}, withdrawals(t, store))
			}
		}
		require.NoError(t, store.Mend(fixtureSpan))
		assert.Equal(t, string(text), textOf(t, store, path))
	}
}

func TestANoteThatIsDamagedTwiceWaitsForTheUser(t *testing.T) {
	store := newStore(t)
	write(t, store, withdrawal.path(), noteHeader+"note=with")
	write(t, store, withdrawal.copyPath(), "")
	require.NoError(t, store.Mend(fixtureSpan))
	assert.Regexp(t, "_node2 cannot be read.*or empty it.*\n.*copies.*cannot be read.*backup", doubts(t, store))
	assert.Contains(t, withdrawals(t, store), "node2")

	write(t, store, withdrawal.path(), "")
	require.NoError(t, store.Mend(fixtureSpan))
	assert.Empty(t, doubts(t, store))
}

func TestALineThatNoNameCanStateIsNoNote(t *testing.T) {
	for kind, lines := range map[*noteKind][]string{
		withdrawalNotes: {"note=withdrawal host=a/b run=20261220T020500Z", "note=run host=a run=20261220T020500Z", "note=withdrawal host=a run=20261220T020500Z x=1"},
		rangeNotes:      {"note=range from=5 to=3", "note=range from=3 to=4294967297"},
	} {
		for _, line := range lines {
			_, ok := kind.parseLine(bytes.TrimSpace(format.AppendChecksum([]byte(line), 0)))
			assert.False(t, ok, line)
		}
	}
}

func TestANoteThatIsBeingWrittenIsNoLoss(t *testing.T) {
	store := newStore(t)
	write(t, store, withdrawal.copyPath(), string(withdrawal.text("")))
	assert.Contains(t, doubts(t, store), "is missing")
	assert.Empty(t, doubts(t, withSystem(store, func(s *disk.Dir) {
		s.Sleep = func(time.Duration) {
			require.NoError(t, store.write(withdrawal, ""))
			next := note{kind: withdrawalNotes, Origin: format.Origin{Host: "next", Run: fixtureRun}}
			write(t, store, next.copyPath(), string(next.text("")))
		}
	})))
}

func refusingRenames(store *Store, err error) *Store {
	return withSystem(store, func(s *disk.Dir) { s.Rename = func(string, string) error { return err } })
}

func TestNotesThatMayNotBeWrittenStayAsTheyAre(t *testing.T) {
	store := newStore(t)
	write(t, store, withdrawal.path(), "")
	write(t, store, "ranges/"+format.RangeName(fixtureSpan), "")
	assert.NoError(t, refusingRenames(store, fs.ErrPermission).Claim(fixtureSpan))
	assert.ErrorIs(t, refusingRenames(store, syscall.ENOSPC).Claim(fixtureSpan), syscall.ENOSPC)
	assert.Contains(t, withdrawals(t, store), "node2")
	names, err := store.disk.List("withdrawn")
	require.NoError(t, err)
	assert.Equal(t, []string{withdrawal.name()}, names, "no draft is left")
}

func TestAFailureIsNotedOnAFullDisk(t *testing.T) {
	store, failure := newStore(t), Failure{37, withdrawal.Origin}
	assert.ErrorIs(t, refusingRenames(store, syscall.ENOSPC).RecordFailure(failure, os.ErrInvalid), syscall.ENOSPC)
	failures, err := store.OpenFailures()
	require.NoError(t, err)
	assert.Equal(t, []Failure{failure}, failures)
}

func TestAnOldFailureHasItsHostInside(t *testing.T) {
	const text = "kummer-results 1\np=179 host=node2 version=devel time=20261220T020001Z\nchecksum failed\n"
	store := newStore(t)
	write(t, store, "failures/20261220T020000Z_179_node2.txt", text)
	failures, err := store.Failures()
	require.NoError(t, err)
	assert.Equal(t, []Failure{{179, format.Origin{Host: "node2", Run: fixtureRun}}}, failures)
	assert.Empty(t, doubts(t, store))

	write(t, store, "failures/20261220T020000Z_179_node3", text)
	assert.Contains(t, doubts(t, store), "has host node2 inside and host node3 in its name")
}

func TestANoteThatCannotBeOpenedCountsByItsNameAndIsNamed(t *testing.T) {
	store := newStore(t)
	write(t, store, withdrawal.path(), "")
	store = withSystem(store, func(s *disk.Dir) { s.Open = func(string) (*os.File, error) { return nil, fs.ErrPermission } })
	assert.Contains(t, withdrawals(t, store), "node2")
	assert.Contains(t, doubts(t, store), "_node2 cannot be read: permission denied")
}
