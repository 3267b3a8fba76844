package results

import (
	"bytes"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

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

func textOf(t *testing.T, dir Dir, name string) string {
	text, err := os.ReadFile(filepath.Join(dir.path, name))
	require.NoError(t, err)
	return string(text)
}

// reopen returns the directory as a new process sees it, with no pauses.
func reopen(t *testing.T, dir Dir) Dir {
	dir, err := Open(dir.path)
	require.NoError(t, err)
	return withSystem(dir, func(*system) {})
}

func withdrawals(t *testing.T, dir Dir) Withdrawals {
	w, err := dir.Withdrawals()
	require.NoError(t, err)
	return w
}

func doubts(t *testing.T, dir Dir) string {
	c, err := dir.Check(fixtureSpan)
	require.NoError(t, err)
	return strings.Join(c.Doubts, "\n")
}

var (
	fixtureRun = time.Date(2026, 12, 20, 2, 0, 0, 0, time.UTC)
	withdrawal = note{kind: withdrawalNotes, Origin: Origin{Host: "node2", Run: fixtureRun.Add(5 * time.Minute)}}
)

func TestOldNotesAreUpgradedToTheDocumentedFormAndKeepTheirTimes(t *testing.T) {
	dir := newDir(t)
	for _, n := range documented {
		write(t, dir, n.path, "")
		require.NoError(t, os.Chtimes(filepath.Join(dir.path, n.path), fixtureRun, fixtureRun))
	}
	write(t, dir, "failures/20261220T020000Z_181_node2", header+"the cause\n")
	require.NoError(t, dir.Mend(sieve.Range{}))
	require.NoError(t, os.RemoveAll(filepath.Join(dir.path, "withdrawn")))
	require.NoError(t, dir.Mend(sieve.Range{}))
	for _, n := range documented {
		assert.Equal(t, noteHeader+n.line+"\n", textOf(t, dir, n.path))
		if n.copyPath != "" {
			assert.Equal(t, noteHeader+n.line+"\n", textOf(t, dir, n.copyPath))
		}
		info, err := os.Stat(filepath.Join(dir.path, n.path))
		require.NoError(t, err)
		assert.True(t, info.ModTime().Equal(fixtureRun), n.path)
	}
	assert.Regexp(t, "crc=.*\nthe cause\n$", textOf(t, dir, "failures/20261220T020000Z_181_node2"))
}

func TestTheLineOfANoteCountsWhateverItsName(t *testing.T) {
	dir := newDir(t)
	for _, n := range documented {
		windows := "\ufeff" + strings.ReplaceAll(noteHeader+n.line+"\n", "\n", "\r\n")
		write(t, dir, filepath.Dir(n.path)+"/20261220T020000Z_1_other", windows)
	}
	assert.Equal(t, Withdrawals{"node2": withdrawal.Run}, withdrawals(t, dir))
	extent, err := dir.Extent()
	require.NoError(t, err)
	assert.Equal(t, sieve.Range{From: 3, To: 20000}, extent)
	runs, err := dir.Runs()
	require.NoError(t, err)
	assert.Equal(t, []Origin{{Host: "node2", Run: fixtureRun}}, runs)
	failures, err := dir.Failures()
	require.NoError(t, err)
	assert.Equal(t, []Failure{{179, runs[0]}}, failures)
	excluded, err := dir.Exclusions()
	require.NoError(t, err)
	rejected := fixtureRecords(t)[10]
	rejected.Pairs[0].V++
	assert.Equal(t, &Origin{Host: "node3", Run: fixtureRun.Add(70 * time.Minute)}, excluded.Rejection(&rejected))
}

func TestNoDamageToANoteChangesItsFactOrPassesInSilence(t *testing.T) {
	dir, text := newDir(t), withdrawal.text("")
	require.NoError(t, dir.store(withdrawal, ""))
	for _, path := range []string{withdrawal.path(), withdrawal.copyPath()} {
		for i := len(noteHeader); i < len(text)-1; i++ {
			flipped := bytes.Clone(text)
			flipped[i] ^= 1
			for _, changed := range [][]byte{flipped, text[:i], make([]byte, i)} {
				write(t, dir, path, string(changed))
				require.Contains(t, doubts(t, dir), path+" cannot be read")
				require.Equal(t, Withdrawals{"node2": withdrawal.Run}, withdrawals(t, dir))
			}
		}
		require.NoError(t, dir.Mend(fixtureSpan))
		assert.Equal(t, string(text), textOf(t, dir, path))
	}
}

func TestANoteThatIsDamagedTwiceWaitsForTheUser(t *testing.T) {
	dir := newDir(t)
	write(t, dir, withdrawal.path(), noteHeader+"note=with")
	write(t, dir, withdrawal.copyPath(), "")
	require.NoError(t, dir.Mend(fixtureSpan))
	assert.Regexp(t, "_node2 cannot be read.*or empty it.*\n.*copies.*cannot be read.*backup", doubts(t, dir))
	assert.Contains(t, withdrawals(t, dir), "node2")

	write(t, dir, withdrawal.path(), "")
	require.NoError(t, dir.Mend(fixtureSpan))
	assert.Empty(t, doubts(t, dir))
}

func TestALineThatNoNameCanStateIsNoNote(t *testing.T) {
	for kind, lines := range map[*noteKind][]string{
		withdrawalNotes: {"note=withdrawal host=a/b run=20261220T020500Z", "note=run host=a run=20261220T020500Z", "note=withdrawal host=a run=20261220T020500Z x=1"},
		rangeNotes:      {"note=range from=5 to=3", "note=range from=3 to=4294967297"},
	} {
		for _, line := range lines {
			_, ok := kind.parseLine(bytes.TrimSpace(appendChecksum([]byte(line), 0)))
			assert.False(t, ok, line)
		}
	}
}

func TestANewerNoteIsRefusedAndLeftAlone(t *testing.T) {
	dir := newDir(t)
	write(t, dir, withdrawal.path(), "kummer-results-note 2\n")
	_, err := dir.Read(fixtureSpan)
	assert.ErrorIs(t, err, ErrVersion)
	assert.ErrorIs(t, dir.Claim(fixtureSpan), ErrVersion)
	assert.Equal(t, "kummer-results-note 2\n", textOf(t, dir, withdrawal.path()))
}

func TestANoteThatIsBeingWrittenIsNoLoss(t *testing.T) {
	dir := newDir(t)
	write(t, dir, withdrawal.copyPath(), string(withdrawal.text("")))
	assert.Contains(t, doubts(t, reopen(t, dir)), "is missing")
	assert.Empty(t, doubts(t, withSystem(dir, func(s *system) {
		s.sleep = func(time.Duration) {
			require.NoError(t, dir.store(withdrawal, ""))
			next := note{kind: withdrawalNotes, Origin: Origin{Host: "next", Run: fixtureRun}}
			write(t, dir, next.copyPath(), string(next.text("")))
		}
	})))
}

func refusingRenames(dir Dir, err error) Dir {
	return withSystem(dir, func(s *system) { s.rename = func(string, string) error { return err } })
}

func TestNotesThatMayNotBeWrittenStayAsTheyAre(t *testing.T) {
	dir := newDir(t)
	write(t, dir, withdrawal.path(), "")
	write(t, dir, "ranges/"+rangeName(fixtureSpan), "")
	assert.NoError(t, refusingRenames(dir, fs.ErrPermission).Claim(fixtureSpan))
	assert.ErrorIs(t, refusingRenames(dir, syscall.ENOSPC).Claim(fixtureSpan), syscall.ENOSPC)
	assert.Contains(t, withdrawals(t, dir), "node2")
	names, err := dir.list("withdrawn")
	require.NoError(t, err)
	assert.Equal(t, []string{withdrawal.name()}, names, "no draft is left")
}

func TestAFailureIsNotedOnAFullDisk(t *testing.T) {
	dir, failure := newDir(t), Failure{37, withdrawal.Origin}
	assert.ErrorIs(t, refusingRenames(dir, syscall.ENOSPC).RecordFailure(failure, os.ErrInvalid), syscall.ENOSPC)
	failures, err := dir.OpenFailures()
	require.NoError(t, err)
	assert.Equal(t, []Failure{failure}, failures)
}

func TestNotesAreNotReadAgainForEachUnit(t *testing.T) {
	dir := newDir(t)
	_, err := dir.BeginRun("node2", "devel")
	require.NoError(t, err)
	require.NoError(t, dir.store(withdrawal, ""))
	for from := uint64(0); from < 5000; from += 1000 {
		require.NoError(t, dir.Claim(sieve.Range{From: from, To: from + 1000}))
	}
	opened := map[string]int{}
	dir = withSystem(reopen(t, dir), func(s *system) {
		s.open = func(path string) (*os.File, error) {
			opened[filepath.Base(filepath.Dir(path))]++
			return os.Open(path)
		}
	})
	require.NoError(t, dir.Walk(t.Context(), sieve.Range{To: 200_000}, nil, func(*Piece) error { return nil }))
	assert.Equal(t, map[string]int{"withdrawn": 2}, opened)
	require.NoError(t, dir.Claim(sieve.Range{From: 0, To: 1000}))
	assert.Equal(t, map[string]int{"withdrawn": 4, "ranges": 2}, opened, "a task opens no run, and only its own range")

	require.NoError(t, reopen(t, dir).Withdraw("late", fixtureRun))
	assert.Contains(t, withdrawals(t, dir), "late")
}

// The results are from node1, at the time of the runs.
func TestTheHostsThatAreKnownDecideWhatAnOldNameMeans(t *testing.T) {
	const before, during, after = "20261220T010000Z_", "20261220T020000Z_", "20261220T030000Z_"
	for _, c := range []struct {
		name    string
		runs    []string
		renamed bool
	}{
		{after + "node1.txt", nil, true},
		{after + "node1-LAPTOP.bak", []string{"node1"}, true},
		{after + "node1.txt", []string{"node1.txt"}, true},
		{after + "node17", nil, false},
		{after + "other.example", nil, false},
		{after + "node1.example", []string{"node1", "node1.example"}, false},
		{before + "node1.example", nil, false},
	} {
		dir := newDir(t)
		store(t, dir, 3, 164, 164)
		write(t, dir, "ranges/"+rangeName(fixtureSpan), "")
		write(t, dir, "withdrawn/"+c.name, "")
		for _, host := range c.runs {
			write(t, dir, "runs/"+during+host, "")
		}
		require.NoError(t, dir.Mend(fixtureSpan))
		dir = reopen(t, dir)
		assert.Equal(t, c.renamed, strings.Contains(doubts(t, dir), c.name+" seems renamed"), c)
		assert.Equal(t, c.renamed, len(walk(t, dir)) == 0, c)
		assert.Equal(t, c.renamed, textOf(t, dir, "withdrawn/"+c.name) == "", c)

		require.NoError(t, os.RemoveAll(filepath.Join(dir.path, "000")))
		assert.Equal(t, c.renamed, doubts(t, reopen(t, dir)) != "", "the doubt outlives the results: %v", c)
		require.NoError(t, dir.Withdraw(c.name[len(after):], time.Now()))
		assert.Empty(t, doubts(t, dir), "a withdrawal of the longer name confirms it: %v", c)
	}
}

func TestAnOldFailureHasItsHostInside(t *testing.T) {
	const text = "kummer-results 1\np=179 host=node2 version=devel time=20261220T020001Z\nchecksum failed\n"
	dir := newDir(t)
	write(t, dir, "failures/20261220T020000Z_179_node2.txt", text)
	failures, err := dir.Failures()
	require.NoError(t, err)
	assert.Equal(t, []Failure{{179, Origin{Host: "node2", Run: fixtureRun}}}, failures)
	assert.Empty(t, doubts(t, dir))

	write(t, dir, "failures/20261220T020000Z_179_node3", text)
	assert.Contains(t, doubts(t, dir), "has host node2 inside and host node3 in its name")
}

func TestAHostWithResultsOrAuditsIsNoOtherHostRenamed(t *testing.T) {
	dir, record := newDir(t), fixtureRecords(t)[10]
	store(t, dir, 3, 164, 164)
	record.Host = "node1.a"
	journal, audit := dir.NewJournal(fixtureSpan), dir.NewAuditJournal(fixtureSpan, Origin{"node1.b", "devel", fixtureRun})
	require.NoError(t, errors.Join(journal.Append(&record), audit.Pass(&record, Full), journal.Close(), audit.Close()))
	write(t, dir, "withdrawn/20261220T020000Z_node1.a", "")
	write(t, dir, "withdrawn/20261220T020000Z_node1.b", "")
	assert.Equal(t, Withdrawals{"node1.a": fixtureRun, "node1.b": fixtureRun}, withdrawals(t, dir))
}

func TestANoteThatCannotBeOpenedCountsByItsNameAndIsNamed(t *testing.T) {
	dir := newDir(t)
	write(t, dir, withdrawal.path(), "")
	dir = withSystem(dir, func(s *system) { s.open = func(string) (*os.File, error) { return nil, fs.ErrPermission } })
	assert.Contains(t, withdrawals(t, dir), "node2")
	assert.Contains(t, doubts(t, dir), "_node2 cannot be read: permission denied")
}
