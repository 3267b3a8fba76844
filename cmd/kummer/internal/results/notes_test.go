package results

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/cmd/kummer/internal/disk"
	"github.com/kummer/kummer/cmd/kummer/internal/format"
	"github.com/kummer/kummer/cmd/kummer/internal/notes"
	"github.com/kummer/kummer/cmd/kummer/internal/sieve"
)

func textOf(t *testing.T, dir Dir, name string) string {
	text, err := os.ReadFile(filepath.Join(dir.disk.Path, name))
	require.NoError(t, err)
	return string(text)
}

// reopen returns the directory as a new process sees it, with no pauses.
func reopen(dir Dir) Dir { return withSystem(dir, func(*disk.Dir) {}) }

func withdrawals(t *testing.T, dir Dir) notes.Withdrawals {
	w, err := dir.Notes.Withdrawals()
	require.NoError(t, err)
	return w
}

func doubts(t *testing.T, dir Dir) string {
	c, err := dir.Check(fixtureSpan)
	require.NoError(t, err)
	return strings.Join(c.Doubts, "\n")
}

var fixtureRun = time.Date(2026, 12, 20, 2, 0, 0, 0, time.UTC)

func TestANewerNoteIsRefusedAndLeftAlone(t *testing.T) {
	const path = "withdrawn/20261220T020500Z_node2"
	dir := newDir(t)
	write(t, dir, path, "kummer-results-note 2\n")
	_, err := dir.Read(fixtureSpan)
	assert.ErrorIs(t, err, format.ErrVersion)
	assert.ErrorIs(t, dir.Notes.Claim(fixtureSpan), format.ErrVersion)
	assert.Equal(t, "kummer-results-note 2\n", textOf(t, dir, path))
}

func TestNotesAreNotReadAgainForEachUnit(t *testing.T) {
	dir := newDir(t)
	_, err := dir.Notes.BeginRun("node2", "devel")
	require.NoError(t, err)
	require.NoError(t, dir.Notes.Withdraw("node2", fixtureRun))
	for from := uint64(0); from < 5000; from += 1000 {
		require.NoError(t, dir.Notes.Claim(sieve.Range{From: from, To: from + 1000}))
	}
	opened := map[string]int{}
	dir = withSystem(dir, func(s *disk.Dir) {
		s.Open = func(path string) (*os.File, error) {
			opened[filepath.Base(filepath.Dir(path))]++
			return os.Open(path)
		}
	})
	require.NoError(t, dir.Walk(t.Context(), sieve.Range{To: 200_000}, nil, func(*Unit) error { return nil }))
	assert.Equal(t, map[string]int{"withdrawn": 2}, opened)
	require.NoError(t, dir.Notes.Claim(sieve.Range{From: 0, To: 1000}))
	assert.Equal(t, map[string]int{"withdrawn": 4, "ranges": 2}, opened, "a task opens no run, and only its own range")

	require.NoError(t, reopen(dir).Notes.Withdraw("late", fixtureRun))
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
		write(t, dir, "ranges/"+format.RangeName(fixtureSpan), "")
		write(t, dir, "withdrawn/"+c.name, "")
		for _, host := range c.runs {
			write(t, dir, "runs/"+during+host, "")
		}
		require.NoError(t, dir.Notes.Mend(fixtureSpan))
		dir = reopen(dir)
		assert.Equal(t, c.renamed, strings.Contains(doubts(t, dir), c.name+" seems renamed"), c)
		assert.Equal(t, c.renamed, len(walk(t, dir)) == 0, c)
		assert.Equal(t, c.renamed, textOf(t, dir, "withdrawn/"+c.name) == "", c)

		require.NoError(t, os.RemoveAll(filepath.Join(dir.disk.Path, "000")))
		assert.Equal(t, c.renamed, doubts(t, reopen(dir)) != "", "the doubt outlives the results: %v", c)
		require.NoError(t, dir.Notes.Withdraw(c.name[len(after):], time.Now()))
		assert.Empty(t, doubts(t, dir), "a withdrawal of the longer name confirms it: %v", c)
	}
}

func TestAHostWithResultsOrAuditsIsNoOtherHostRenamed(t *testing.T) {
	dir, record := newDir(t), fixtureRecords(t)[10]
	store(t, dir, 3, 164, 164)
	record.Host = "node1.a"
	journal, audit := dir.NewJournal(fixtureSpan), dir.NewAuditJournal(fixtureSpan, format.Origin{Host: "node1.b", Version: "devel", Run: fixtureRun})
	require.NoError(t, errors.Join(journal.Append(&record), audit.Pass(&record, Full), journal.Close(), audit.Close()))
	write(t, dir, "withdrawn/20261220T020000Z_node1.a", "")
	write(t, dir, "withdrawn/20261220T020000Z_node1.b", "")
	assert.Equal(t, notes.Withdrawals{"node1.a": fixtureRun, "node1.b": fixtureRun}, withdrawals(t, dir))
}
