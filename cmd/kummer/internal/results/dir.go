package results

import (
	"errors"
	"fmt"
	"io/fs"
	"iter"
	"os"
	"path/filepath"
	"syscall"
	"time"

	"github.com/kummer/kummer/cmd/kummer/internal/input"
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

// Pieces cuts a range at the ends of the work units.
func Pieces(r sieve.Range) iter.Seq[sieve.Range] {
	return func(yield func(sieve.Range) bool) {
		for from := r.From; from < r.To && yield(unitOf(from).Intersect(r)); {
			from = unitOf(from).To
		}
	}
}

// A Dir is a directory of results. It is safe for concurrent use, by any
// number of processes.
type Dir struct {
	path   string
	system *system
	cache  *noteCache
}

// Open returns a directory that exists. The error wraps [ErrVersion] if a
// newer program made it.
func Open(path string) (Dir, error) {
	if info, err := os.Stat(path); err != nil {
		return Dir{}, input.Errorf("%w", err)
	} else if !info.IsDir() {
		return Dir{}, input.Errorf("%s is not a directory", path)
	}
	d, name := Dir{path, &realSystem, new(noteCache)}, filepath.Join(path, formatFile)
	file, err := os.Open(name)
	if errors.Is(err, fs.ErrNotExist) {
		return d, brokenLink(name, err)
	} else if err != nil {
		return Dir{}, err
	}
	defer closeRead(file)
	lines := textfile.Lines(file)
	lines.Scan()
	if _, err := resultsFormat.checkHeader(lines.Text()); err != nil {
		return Dir{}, fmt.Errorf("%s: %w", name, err)
	}
	return d, lines.Err()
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
	return d, d.put([]byte(resultsFormat.header()), time.Time{}, flushed, formatFile)
}

// Path returns the path that the directory was opened with.
func (d Dir) Path() string { return d.path }
