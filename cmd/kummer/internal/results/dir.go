package results

import (
	"errors"
	"fmt"
	"io/fs"
	"iter"
	"os"
	"path/filepath"
	"slices"
	"syscall"
	"time"

	"github.com/kummer/kummer/cmd/kummer/internal/disk"
	"github.com/kummer/kummer/cmd/kummer/internal/format"
	"github.com/kummer/kummer/cmd/kummer/internal/input"
	"github.com/kummer/kummer/cmd/kummer/internal/notes"
	"github.com/kummer/kummer/cmd/kummer/internal/sieve"
	"github.com/kummer/kummer/cmd/kummer/internal/textfile"
)

const formatFile = "FORMAT"

// unitOf returns the work unit that holds n. The grid is part of the format.
func unitOf(n uint64) sieve.Range {
	width := uint64(100_000)
	if n < 1_000_000 {
		width = 10_000
	}
	from := n - n%width
	return sieve.Range{From: from, To: min(from+width, sieve.Limit)}
}

// Units cuts a range at the ends of the work units.
func Units(r sieve.Range) iter.Seq[sieve.Range] {
	return func(yield func(sieve.Range) bool) {
		for from := r.From; from < r.To && yield(unitOf(from).Intersect(r)); {
			from = unitOf(from).To
		}
	}
}

// A Dir is a directory of results. It is safe for concurrent use, by any
// number of processes.
type Dir struct {
	// Notes say which ranges are wanted, and which runs and records are trusted.
	Notes *notes.Store
	disk  *disk.Dir
}

func dirOn(files *disk.Dir) Dir {
	d := Dir{disk: files}
	search := &hostSearch{dir: d, read: map[string]bool{}}
	d.Notes = notes.New(files, search.find)
	return d
}

// Open returns a directory that exists. The error wraps [format.ErrVersion] if a
// newer program made it.
func Open(path string) (Dir, error) {
	if info, err := os.Stat(path); err != nil {
		return Dir{}, input.Errorf("%w", err)
	} else if !info.IsDir() {
		return Dir{}, input.Errorf("%s is not a directory", path)
	}
	d, name := dirOn(disk.At(path)), filepath.Join(path, formatFile)
	err := d.disk.ReadFile(name, func(file *os.File) error {
		lines := textfile.Lines(file)
		lines.Scan()
		if _, err := format.Results.CheckHeader(lines.Text()); err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		return lines.Err()
	})
	if errors.Is(err, fs.ErrNotExist) {
		return d, nil
	}
	return d, err
}

// Create is [Open] for a directory that will be written, and need not exist.
func Create(path string) (Dir, error) {
	if err := os.MkdirAll(path, 0o777); errors.Is(err, syscall.ENOTDIR) {
		return Dir{}, input.Errorf("%w", err)
	} else if err != nil {
		return Dir{}, err
	}
	d, err := Open(path)
	if err != nil {
		return Dir{}, err
	}
	if info, err := os.Stat(filepath.Join(path, formatFile)); err == nil && info.Size() > 0 {
		return d, nil
	}
	return d, d.disk.Put([]byte(format.Results.Header()), time.Time{}, disk.Flushed, formatFile)
}

// Path returns the path that the directory was opened with.
func (d Dir) Path() string { return d.disk.Path }

// Extent returns the least range that covers all that was claimed or stored.
func (d Dir) Extent() (sieve.Range, error) {
	extent, err := d.Notes.Claimed()
	if err != nil {
		return sieve.Range{}, err
	}
	folders, err := d.resultFolders()
	if err != nil {
		return sieve.Range{}, err
	}
	for _, folder := range folders {
		names, err := d.disk.List(folder)
		if err != nil {
			return sieve.Range{}, err
		}
		for _, name := range names {
			if r, ok := format.ParseRangeName(name); ok {
				extent = extent.Hull(r)
			}
		}
	}
	if extent.Empty() {
		return sieve.Range{}, input.Errorf("%s holds no sweep", d.disk.Path)
	}
	return extent, nil
}

func (d Dir) resultFolders() ([]string, error) {
	names, err := d.disk.List("")
	return slices.DeleteFunc(names, func(name string) bool { return !isResultFolder(name) }), err
}

// Check looks over the notes, and the names among the results and audits of a range.
func (d Dir) Check(r sieve.Range) (notes.Complaints, error) {
	strays, err := d.strays(r)
	if err != nil {
		return notes.Complaints{}, err
	}
	// Listed before the ranges, as a sweep claims its range before it stores a result.
	folders, err := d.resultFolders()
	if err != nil {
		return notes.Complaints{}, err
	}
	c, err := d.Notes.Check(r, len(folders) > 0)
	c.Strays = append(strays, c.Strays...)
	return c, err
}

// Reject stops a record, and every one that agrees with it, from being used. The
// note keeps the record and the reason for whoever looks into it.
func (d Dir) Reject(r *Record, auditor format.Origin, reason string) error {
	return d.Notes.Reject(r.P, r.Digest(), auditor, fmt.Sprintf("%s%s\n", r.appendLine(nil), reason))
}
