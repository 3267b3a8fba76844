package main

import (
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// twoHosts returns a directory with the primes below 300 from the host good, and those up to 600 from bad.
func twoHosts(t *testing.T) string {
	dir := t.TempDir()
	t.Setenv("KUMMER_HOST", "bad")
	kummer(t, "sweep", "300", "600", "--out", dir)
	t.Setenv("KUMMER_HOST", "good")
	kummer(t, "sweep", "3", "300", "--out", dir)
	return dir
}

// badWithdrawn is twoHosts after the withdrawal of bad. With old, its notes are as older programs write them.
func badWithdrawn(t *testing.T, old bool) string {
	dir := twoHosts(t)
	kummer(t, "recompute", dir, "--host", "bad", "--withdraw-only")
	if old {
		removeMatching(t, dir, "copies")
		for _, path := range slices.Concat(matching(t, dir, "r*/*"), matching(t, dir, "withdrawn/*")) {
			require.NoError(t, os.Truncate(path, 0))
		}
	}
	return dir
}

func matching(t *testing.T, dir, pattern string) []string {
	paths, err := filepath.Glob(filepath.Join(dir, pattern))
	require.NoError(t, err)
	require.NotEmpty(t, paths, pattern)
	return paths
}

func removeMatching(t *testing.T, dir string, patterns ...string) {
	for _, pattern := range patterns {
		for _, path := range matching(t, dir, pattern) {
			require.NoError(t, os.RemoveAll(path))
		}
	}
}

func addEnding(t *testing.T, dir, pattern, ending string) {
	for _, path := range matching(t, dir, pattern) {
		require.NoError(t, os.Rename(path, path+ending))
	}
}

// deleteEmpty does what "find DIR -empty -delete" does, and returns how many names it removed.
func deleteEmpty(t *testing.T, dir string) (removed int) {
	files := contents(t, dir)
	for _, path := range slices.Backward(slices.Sorted(maps.Keys(files))) {
		if files[path] == "" && os.Remove(path) == nil { // a folder that holds anything stays
			removed++
		}
	}
	return removed
}

// assertNamedByAll checks that nothing is concluded, and that every command says why.
func assertNamedByAll(t *testing.T, dir, want string) {
	t.Helper()
	_, obstacles, _ := strings.Cut(call(t, "", "stats", dir, "--to", "300").out, "Nothing is established")
	assert.Contains(t, obstacles, want)
	audit := call(t, "", "audit", dir, "--to", "300", "--sample", "0")
	assert.Equal(t, exitFailed, audit.code)
	assert.Contains(t, audit.out, want)
	for _, args := range []string{"export", "slurm 3 300 --program kummer --out", "sweep 3 300 --out", "recompute --withdraw-only --host good"} {
		scratch := t.TempDir()
		require.NoError(t, os.CopyFS(scratch, os.DirFS(dir)))
		assert.Equal(t, 1, strings.Count(call(t, "", append(strings.Fields(args), scratch)...).log, want), args)
	}
}

func assertStillWithdrawn(t *testing.T, dir string) {
	t.Helper()
	o := call(t, "", "export", dir)
	assert.Equal(t, exitFailed, o.code)
	assert.Contains(t, o.log, "the 47 primes from 307 to 599 are missing")
}

func TestDeletingEmptyFilesLosesNoFact(t *testing.T) {
	dir := badWithdrawn(t, false)
	kummer(t, "slurm", "3", "700", "--out", dir, "--program", "kummer") // as a sweep that was interrupted, it leaves a range
	deleteEmpty(t, dir)
	assert.Contains(t, call(t, "", "stats", dir).out, "3 ≤ p < 700:\n  primes without a result: 63, the first at p = 307\n  Audited")
}

func TestEveryCommandThatWritesUpgradesOldNotes(t *testing.T) {
	for _, args := range []string{
		"sweep 3 100 --out", "slurm 3 100 --program kummer --out", "audit --record --to 100",
		"slurm 3 100 --audit --program kummer --out",
		"recompute --withdraw-only --host bad", "sweep 300 600 --take-back --out",
	} {
		dir := badWithdrawn(t, true)
		kummer(t, append(strings.Fields(args), dir)...)
		for _, path := range slices.Concat(matching(t, dir, "r*/*"), matching(t, dir, "withdrawn/*")) {
			assert.Contains(t, readFile(t, path), " crc=", args)
		}
		removeMatching(t, dir, "withdrawn")
		assertStillWithdrawn(t, dir)
	}
}

func TestARenamedWithdrawalStillCounts(t *testing.T) {
	for _, ending := range []string{".txt", ".bak", "-LAPTOP"} {
		dir := badWithdrawn(t, false)
		addEnding(t, dir, "withdrawn/*", ending)
		assertStillWithdrawn(t, dir)
		assert.Contains(t, kummer(t, "stats", dir, "--to", "300"), "\nEstablished")

		dir = badWithdrawn(t, true)
		addEnding(t, dir, "withdrawn/*", ending)
		assertStillWithdrawn(t, dir)
		assertNamedByAll(t, dir, "_bad"+ending+" seems renamed")
	}
}

func TestAMovedFolderOfNotesIsNamed(t *testing.T) {
	for _, old := range []bool{false, true} {
		dir := badWithdrawn(t, old)
		require.NoError(t, os.WriteFile(filepath.Join(dir, "failures.txt"), []byte("the user's own"), 0o666))
		assert.Contains(t, kummer(t, "stats", dir, "--to", "300"), "\nEstablished")
		addEnding(t, dir, "withdrawn", " (1)")
		assertNamedByAll(t, dir, "withdrawn (1) is not read")

		removeMatching(t, dir, "withdrawn (1)")
		require.NoError(t, os.WriteFile(filepath.Join(dir, "withdrawn.tar"), []byte("an archive"), 0o666))
		assertNamedByAll(t, dir, "withdrawn.tar is not read")
	}
}

func TestALostFileIsNamedAndRestored(t *testing.T) {
	for lost, want := range map[string]string{
		"withdrawn":        "_bad is missing, but the withdrawal note on host bad still counts",
		"copies/withdrawn": "is missing, the copy of the withdrawal note on host bad",
		"ranges":           "to take the range back: kummer sweep 3 300 --out DIR --take-back",
	} {
		dir := badWithdrawn(t, false)
		removeMatching(t, dir, lost)
		assertStillWithdrawn(t, dir)
		assertNamedByAll(t, dir, want)
		assert.Equal(t, exitOK, call(t, "", "sweep", "3", "100", "--out", dir).code)
		assert.Contains(t, kummer(t, "stats", dir, "--to", "300"), "\nEstablished")
		assertStillWithdrawn(t, dir)
	}
}

func TestTheLossOfWholeFactsIsNoticed(t *testing.T) {
	const noRange = "has no range although there are results"
	for _, c := range []struct {
		old        bool
		lost, want string
	}{
		{false, "withdrawn copies", "is missing, the copy of the range [3, 300)"},
		{false, "withdrawn copies ranges runs", noRange},
		{true, "withdrawn ranges runs", noRange},
		{true, "withdrawn ranges/* runs/*", noRange},
		{true, "withdrawn/* ranges/* runs", noRange},
	} {
		dir := badWithdrawn(t, c.old)
		removeMatching(t, dir, strings.Fields(c.lost)...)
		assertNamedByAll(t, dir, c.want)
	}
}

func TestAFileThatIsNoNoteStopsEveryConclusion(t *testing.T) {
	dir := badWithdrawn(t, true)
	require.NoError(t, os.Rename(matching(t, dir, "withdrawn/*")[0], filepath.Join(dir, "withdrawn", "bad")))
	assertNamedByAll(t, dir, "bad is ignored: it holds no note")
}

func TestAMistypedRangeIsTakenBack(t *testing.T) {
	dir := twoHosts(t)
	takeBack := func(from, to string) outcome { return call(t, "", "sweep", from, to, "--out", dir, "--take-back") }
	for _, removeFirst := range []bool{false, true} {
		kummer(t, "slurm", "3", "6000", "--out", dir, "--program", "kummer")
		if removeFirst {
			removeMatching(t, dir, "ranges/*6000")
		}
		assert.Equal(t, exitFailed, call(t, "", "export", dir).code)
		assert.Equal(t, outcome{out: "[3, 6000) is taken back; its results stay\n"}, takeBack("3", "6000"))
		assert.Equal(t, knownTable(t, 600), kummer(t, "export", dir))
	}
	o := takeBack("3", "6000")
	assert.Equal(t, exitBadInput, o.code)
	assert.Contains(t, o.log, "[3, 6000) was never asked of")

	takeBack("3", "300")
	takeBack("300", "600")
	assert.Contains(t, kummer(t, "stats", dir), "\nEstablished", "a directory whose last range was taken back has lost nothing")
}
