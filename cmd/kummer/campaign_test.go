package main

import (
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func readFile(t *testing.T, path string) string {
	text, err := os.ReadFile(path)
	require.NoError(t, err)
	return string(text)
}

// fixture returns a copy of a directory of results under testdata. Those are
// never to be written again: every later version of the program has to read them.
func fixture(t *testing.T, name string) string {
	dir := t.TempDir()
	require.NoError(t, os.CopyFS(dir, os.DirFS(filepath.Join("testdata", name))))
	return dir
}

func contents(t *testing.T, dir string) map[string]string {
	files := map[string]string{}
	require.NoError(t, filepath.WalkDir(dir, func(path string, entry fs.DirEntry, err error) error {
		files[path] = ""
		if err == nil && !entry.IsDir() {
			files[path] = readFile(t, path)
		}
		return err
	}))
	return files
}

// The fixture is from commit f002550. It has a withdrawal that is half made good, and a torn journal.
func TestADirectoryWithPlainNamesOpensWholeAndGoesOn(t *testing.T) {
	dir := fixture(t, "plain-names")
	before := call(t, "", "export", dir, "--allow-gaps", "--json").out
	assert.Equal(t, 35, strings.Count(before, "\n"))
	assert.Equal(t, "gap: the 6 primes from 131 to 157 are missing\ngap: the 20 primes from 191 to 293 are missing\n"+
		"[3, 300): 35 primes stored, 35 audited (307 residues, 5 pairs)\n", call(t, "", "audit", dir).out)

	assert.Equal(t, "[3, 300): 26 primes computed, 35 already stored\n", kummer(t, "sweep", "3", "300", "--out", dir))
	assert.Equal(t, knownTable(t, 300), kummer(t, "export", dir))
	assert.Subset(t, strings.Split(kummer(t, "export", dir, "--json"), "\n"), strings.Split(before, "\n"))
	assert.Contains(t, kummer(t, "audit", dir, "--full", "100%", "--record"), "61 of them in full: nothing wrong")
}

// The fixture is from commit e747292. Its last range is unfinished, an audit has
// rejected the record of 37, node2.example.br is withdrawn, and node3 has failed.
func TestADirectoryWithEmptyNotesOpensWholeAndGoesOn(t *testing.T) {
	const findings = "failure: host node3 failed a checksum at p = 211; replace its results with: kummer recompute DIR --host node3\n" +
		"gap: p = 37 is missing\ngap: the 6 primes from 131 to 157 are missing\ngap: the 9 primes from 211 to 257 are missing\n" +
		"[3, 260): 38 primes stored, 38 audited (337 residues, 4 pairs)\n"
	dir := fixture(t, "empty-notes")
	before := call(t, "", "stats", dir)
	assert.Contains(t, before.out, "Audited: the residues and pairs of 38 primes (70.37%); 3 primes (5.55%) computed again in full")
	assert.Equal(t, findings, call(t, "", "audit", dir).out)

	assert.Equal(t, "[3, 30): 0 primes computed, 9 already stored\n", call(t, "", "sweep", "3", "30", "--out", dir).out)
	assert.Zero(t, deleteEmpty(t, dir))
	assert.Equal(t, before, call(t, "", "stats", dir))
	assert.Equal(t, findings, call(t, "", "audit", dir).out)

	assert.Contains(t, call(t, "", "recompute", dir, "--host", "node3").out, "16 primes computed")
	assert.Contains(t, kummer(t, "sweep", "3", "260", "--out", dir), "9 primes computed")
	assert.Equal(t, knownTable(t, 260), kummer(t, "export", dir))
	assert.Contains(t, kummer(t, "stats", dir), "\nEstablished for the 54 odd primes")
}

// In the fixture an audit has rejected the record of 37, and passed the others.
func TestRecordedAuditsAreStillRead(t *testing.T) {
	dir := fixture(t, "audited")
	o := call(t, "", "stats", dir)
	assert.Contains(t, o.out, "\nNothing is established for the 16 odd primes with 3 ≤ p < 60:\n  primes without a result: 1, the first at p = 37\n"+
		"  Audited: the residues and pairs of 15 primes (93.75%); 4 primes (25%) computed again in full\n")
	assert.NotContains(t, o.out, "holds")
	assert.Subset(t, decode(t, call(t, "", "stats", dir, "--json").out)["established"], map[string]any{"conclusion": nil, "audited": 15.0})

	assert.Contains(t, call(t, "", "sweep", "3", "60", "--out", dir).log, "p = 37: the new result differs")
	assert.Contains(t, kummer(t, "audit", dir, "--record"), "1 audited (10 residues, 1 pair), 15 already audited: nothing wrong")
	assert.Contains(t, kummer(t, "stats", dir), `
Established for the 16 odd primes with 3 ≤ p < 60:
  The Kummer–Vandiver conjecture holds for every one
  The Iwasawa invariants are λ = ν = i_p for every one
  Pairs with 2^r ≡ 1, tested by β₀ and β₁: none
  Inconclusive pairs: none
  Audited: the residues and pairs of 16 primes (100%); 4 primes (25%) computed again in full
`)
}

func TestOnlyARecordedAuditWrites(t *testing.T) {
	dir := fixture(t, "plain-names")
	before := contents(t, dir)
	for _, args := range []string{"audit", "audit --sample 5 --seed 1", "audit --full 100%", "stats", "export --allow-gaps"} {
		assert.NotEmpty(t, call(t, "", append(strings.Fields(args), dir)...).out)
		assert.Equal(t, before, contents(t, dir), args)
	}
}

func TestEveryCommandNamesAFileThatItCannotRead(t *testing.T) {
	dir := fixture(t, "plain-names")
	path := filepath.Join(dir, "000", "0000000101-0000000128.txt")
	require.NoError(t, os.Rename(path, path+".gz"))
	for _, args := range []string{"audit", "export", "stats", "slurm 3 300 --program kummer --out", "sweep 3 300 --out"} {
		o := call(t, "", append(strings.Fields(args), dir)...)
		assert.Contains(t, o.out+o.log, path+".gz is ignored", args)
	}
}

func TestFlagsOfAuditsThatDoNotFit(t *testing.T) {
	dir := fixture(t, "audited")
	for args, want := range map[string]string{
		"audit --full 101%": "percentage", "audit --full 1 --full-rank 5": "full-rank", "audit --needs-over 2G --needs-up-to 1G": "must be above",
		"slurm 3 60 --full 1 --out": "--full needs --audit", "slurm 3 60 --audit --exact --out": "--exact is for a sweep",
	} {
		o := call(t, "", append(strings.Fields(args), dir)...)
		assert.Equal(t, exitBadInput, o.code, args)
		assert.Contains(t, o.log, want)
	}
}
