package results

import (
	"bytes"
	"cmp"
	"compress/gzip"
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
	"github.com/kummer/kummer/cmd/kummer/internal/notes"
	"github.com/kummer/kummer/cmd/kummer/internal/sieve"
)

// withSystem returns the directory as a new process sees it, with some system calls replaced and no pauses.
func withSystem(dir Dir, change func(*disk.Dir)) Dir {
	s := disk.At(dir.Path())
	s.Sleep = func(time.Duration) {}
	change(s)
	return dirOn(s)
}

func walk(t *testing.T, dir Dir) (records []Record) {
	require.NoError(t, dir.Walk(t.Context(), fixtureSpan, nil, func(unit *Unit) error {
		records = append(records, recordsOf(unit)...)
		return nil
	}))
	return records
}

func TestListingsThatMissAFileShowNoGap(t *testing.T) {
	for blind := 1; blind <= len(pauses); blind++ {
		dir := newDir(t)
		store(t, dir, 3, 164, 164)
		listings, slept := 0, time.Duration(0)
		dir = withSystem(dir, func(s *disk.Dir) {
			s.Sleep = func(pause time.Duration) { slept += pause }
			s.ReadDir = func(path string) ([]os.DirEntry, error) {
				if filepath.Base(path) == "000" {
					listings++
					if listings <= blind {
						return nil, nil
					}
				}
				return os.ReadDir(path)
			}
		})
		assert.Equal(t, fixtureRecords(t), walk(t, dir), blind)
		assert.GreaterOrEqual(t, slept, 100*time.Millisecond)
	}
}

func TestGapsPauseOnceForAFolder(t *testing.T) {
	dir, sleeps := newDir(t), 0
	store(t, dir, 3, 164, 164)
	dir = withSystem(dir, func(s *disk.Dir) { s.Sleep = func(time.Duration) { sleeps++ } })
	require.NoError(t, dir.Walk(t.Context(), sieve.Range{To: folderWidth + 1000}, nil, func(*Unit) error { return nil }))
	assert.Equal(t, len(pauses), sleeps)
}

func TestBusyFilesAreWaitedFor(t *testing.T) {
	for _, c := range []struct {
		refusals int
		want     string
	}{{5, "[3, 164).txt"}, {1000, "[3, 164).part"}} {
		dir := newDir(t)
		store(t, dir, 3, 164, 164)
		renames, opens := 0, 0
		dir = withSystem(dir, func(s *disk.Dir) {
			s.Rename = func(from, to string) error {
				renames++
				if renames <= c.refusals {
					return &os.LinkError{Op: "rename", Old: from, New: to, Err: syscall.EBUSY}
				}
				return os.Rename(from, to)
			}
			s.Open = func(path string) (*os.File, error) {
				opens++
				if opens%3 != 0 {
					return nil, &os.PathError{Op: "open", Path: path, Err: syscall.EBUSY}
				}
				return os.Open(path)
			}
		})
		assert.Equal(t, []string{c.want}, sealAndList(t, dir))
		assert.Equal(t, fixtureRecords(t), walk(t, dir))
	}
}

// Two processes that have read the same two files must agree on the one that stays.
func TestSealersNeverRemoveEachOthersFiles(t *testing.T) {
	for range 8 { // the names are random
		dir := newDir(t)
		store(t, dir, 3, 164, 164)
		require.NoError(t, dir.Seal(fixtureSpan))
		first := sealedPath(t, dir)
		require.NoError(t, dir.writeSealed(fixtureSpan, 2, fixtureText(t)))
		require.NoError(t, dir.Seal(fixtureSpan))
		assert.NotEqual(t, first, sealedPath(t, dir), "the writer of the second is about to remove the first")
	}
}

func TestABackupOfAJournalOverwritesNothing(t *testing.T) {
	dir, records := newDir(t), fixtureRecords(t)
	j := dir.NewJournal(fixtureSpan)
	require.NoError(t, j.Append(&records[0]))
	path := sealedPath(t, dir)
	backup, err := os.ReadFile(path)
	require.NoError(t, err)
	require.NoError(t, j.Append(&records[1]))
	require.NoError(t, j.Close())
	require.NoError(t, os.WriteFile(path, backup, 0o666))
	assert.Contains(t, walk(t, dir), records[1])
}

func TestEveryRangeIsClaimed(t *testing.T) {
	dir := newDir(t)
	for _, to := range []uint64{300_000, 10_000, 30_000} {
		require.NoError(t, dir.Notes.Claim(sieve.Range{From: 3, To: to}))
	}
	require.NoError(t, dir.Notes.TakeBack(sieve.Range{From: 3, To: 300_000}))
	extent, err := dir.Extent()
	require.NoError(t, err)
	assert.Equal(t, sieve.Range{From: 3, To: 30_000}, extent)
}

// pack does to the one file of a folder what gzip does.
func pack(t *testing.T, dir Dir, folder string) {
	names, err := dir.disk.List(folder)
	require.NoError(t, err)
	require.Len(t, names, 1)
	path := filepath.Join(dir.disk.Path, folder, names[0])
	text, err := os.ReadFile(path)
	require.NoError(t, err)
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, err = w.Write(text)
	require.NoError(t, err)
	require.NoError(t, w.Close())
	require.NoError(t, os.WriteFile(path+".gz", packed.Bytes(), 0o666))
	require.NoError(t, os.Remove(path))
}

func strays(t *testing.T, dir Dir) string {
	found, err := dir.Check(fixtureSpan)
	require.NoError(t, err)
	return strings.Join(append(found.Strays, found.Doubts...), "\n")
}

func TestPackedNotesStillCountAndAreReported(t *testing.T) {
	dir, records := newDir(t), fixtureRecords(t)
	store(t, dir, 3, 164, 164)
	require.NoError(t, dir.Notes.Claim(fixtureSpan))
	auditor := format.Origin{Host: "odd.name.gz", Run: records[0].Run}
	require.NoError(t, dir.Reject(&records[10], auditor, "why"))
	require.NoError(t, dir.Notes.RecordFailure(notes.Failure{P: 37, Origin: auditor}, os.ErrInvalid))
	require.NoError(t, dir.Notes.Withdraw("other.gz", time.Now()))
	assert.Empty(t, strays(t, dir), "a host may have such a name")

	pack(t, dir, "rejected")
	pack(t, dir, "failures")
	assert.NotContains(t, walk(t, dir), records[10])
	failures, err := dir.Notes.OpenFailures()
	require.NoError(t, err)
	assert.Equal(t, []notes.Failure{{P: 37, Origin: auditor}}, failures)

	require.NoError(t, os.RemoveAll(filepath.Join(dir.disk.Path, "withdrawn")))
	require.NoError(t, os.RemoveAll(filepath.Join(dir.disk.Path, "copies", "withdrawn")))
	require.NoError(t, dir.Notes.Withdraw("node1", time.Now().AddDate(50, 0, 0)))
	pack(t, dir, "withdrawn")
	assert.Empty(t, walk(t, dir))
	assert.Regexp(t, `withdrawn.*_node1.gz is taken for the withdrawal note on host node1;.*\n.*failures.*\n.*rejected`, strays(t, dir))
}

func TestNamesThatAreNotReadAreReported(t *testing.T) {
	for name, want := range map[string]string{
		"000/0000000003-0000000164.txt.gz":           "unpack it",
		"000/old-0000000003-0000000164.txt":          "does not begin with a range",
		"000/0010000000-0010100000.txt":              "belongs in the folder 001",
		"000/0000000003-0000020000.txt":              "not within one work unit",
		"audits/000/0000000003-0000000164.A.part.xz": "unpack it",
		"withdrawn/node1":                            "TIME_HOST",
		"withdrawn/20261220T020500Z_node2 (copy)":    "withdrawal note on host node2;",
		"failures/20261220T020000Z_node2":            "TIME_P_HOST",
		"ranges/3-200":                               "FROM-TO",
		"000/.DS_Store":                              "",
		"000/0000010000-0000020000.txt.gz":           "", // outside the range
		"000/0000000003-0000000164 (copy).txt":       "",
	} {
		dir := newDir(t)
		require.NoError(t, dir.Notes.Claim(fixtureSpan))
		write(t, dir, name, "")
		if want == "" {
			assert.Empty(t, strays(t, dir), name)
		} else {
			assert.Contains(t, strays(t, dir), filepath.Base(name))
			assert.Contains(t, strays(t, dir), want)
		}
	}
}

func TestAnAuditHoldsForOneContentWhileItsHostIsTrusted(t *testing.T) {
	dir, records := newDir(t), fixtureRecords(t)
	store(t, dir, 3, 164, 164)
	auditor, err := dir.Notes.BeginRun("auditor", "devel")
	require.NoError(t, err)
	j := dir.NewAuditJournal(fixtureSpan, auditor)
	require.NoError(t, j.Pass(&records[10], Full))
	require.NoError(t, j.Pass(&records[10], Values))
	require.NoError(t, j.Close())
	require.NoError(t, dir.Reject(&records[11], auditor, "why"))
	depth := func(r Record) Depth {
		audits, err := dir.Audits(fixtureSpan)
		require.NoError(t, err)
		return audits.Depth(&r)
	}
	again, changed := records[10], fixtureRecords(t)[10]
	again.Host = "another"
	changed.Pairs[0].V++
	assert.Equal(t, []Depth{Full, Unchecked, Unchecked}, []Depth{depth(again), depth(changed), depth(records[9])})
	assert.Len(t, walk(t, dir), len(records)-1)

	require.NoError(t, dir.Notes.Withdraw("auditor", auditor.Run))
	assert.Equal(t, Unchecked, depth(again))
	assert.Equal(t, records, walk(t, dir))

	write(t, dir, "audits/000/"+format.RangeName(fixtureSpan)+journalSuffix, "kummer-audits 2\n")
	_, err = dir.Audits(fixtureSpan)
	assert.ErrorIs(t, err, format.ErrVersion)
}

func TestFilesThatNeverSettleAreNoGap(t *testing.T) {
	dir, listings := newDir(t), 0
	store(t, dir, 3, 164, 164)
	dir = withSystem(dir, func(s *disk.Dir) {
		s.ReadDir = func(path string) ([]os.DirEntry, error) {
			if filepath.Base(path) == "000" {
				listings++
			}
			if listings%(1+len(pauses)) == 1 { // each read misses the file
				return nil, nil
			}
			return os.ReadDir(path)
		}
	})
	assert.ErrorContains(t, dir.Walk(t.Context(), fixtureSpan, nil, func(*Unit) error { return nil }), "try again")
}

func TestFilesThatKeepVanishingAreNamedAsTheCause(t *testing.T) {
	dir := newDir(t)
	store(t, dir, 3, 164, 164)
	dir = withSystem(dir, func(s *disk.Dir) {
		s.ReadDir = func(path string) ([]os.DirEntry, error) {
			entries, err := os.ReadDir(path)
			if filepath.Base(path) == "000" {
				name := filepath.Join(path, entries[0].Name())
				require.NoError(t, os.Rename(name, strings.TrimSuffix(name, ".txt")+"A.txt"))
			}
			return entries, err
		}
	})
	assert.ErrorContains(t, dir.Walk(t.Context(), fixtureSpan, nil, func(*Unit) error { return nil }), "files vanish faster")
}

func TestABrokenLinkIsAnErrorThatNamesIt(t *testing.T) {
	for _, name := range []string{
		"FORMAT", "withdrawn", "failures", "rejected", "ranges", "copies", "copies/withdrawn", "000", "audits", "audits/000",
		"000/0000000003-0000000164.txt", "audits/000/0000000003-0000000164.A.part",
	} {
		root := t.TempDir()
		link := filepath.Join(root, name)
		require.NoError(t, os.MkdirAll(filepath.Dir(link), 0o777))
		if err := os.Symlink("unmounted", link); err != nil {
			t.Skip("this system makes no symbolic links:", err)
		}
		dir, errOpen := Open(root)
		_, errStrays := dir.Check(fixtureSpan)
		_, errRead := dir.Read(fixtureSpan)
		_, errAudits := dir.Audits(fixtureSpan)
		assert.EqualError(t, cmp.Or(errOpen, errStrays, errRead, errAudits), link+" is a link to unmounted, which does not exist")
	}
}
