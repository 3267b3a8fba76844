package results

import (
	"errors"
	"fmt"
	"io/fs"
	"iter"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"syscall"

	"github.com/kummer/kummer/internal/input"
	"github.com/kummer/kummer/internal/sieve"
)

const (
	formatFile   = "FORMAT"
	rangesFolder = "ranges"
	// folderWidth is the width of the range whose units share a folder.
	folderWidth = 10_000_000
)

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
type Dir struct{ path string }

// Open returns a directory that exists. The error wraps [ErrVersion] if a
// newer program made it.
func Open(path string) (Dir, error) {
	if info, err := os.Stat(path); err != nil {
		return Dir{}, input.Errorf("%w", err)
	} else if !info.IsDir() {
		return Dir{}, input.Errorf("%s is not a directory", path)
	}
	name := filepath.Join(path, formatFile)
	file, err := os.Open(name)
	if errors.Is(err, fs.ErrNotExist) {
		return Dir{path}, nil
	} else if err != nil {
		return Dir{}, err
	}
	defer closeRead(file)
	lines := input.Lines(file)
	lines.Scan()
	if _, err := checkHeader(lines.Text()); err != nil {
		return Dir{}, fmt.Errorf("%s: %w", name, err)
	}
	return Dir{path}, lines.Err()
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
	return d, d.writeNote("", formatFile, header)
}

// Path returns the path that the directory was opened with.
func (d Dir) Path() string { return d.path }

// Claim notes that every prime of a range is wanted, so that those never
// computed show as a gap even at the ends.
func (d Dir) Claim(r sieve.Range) error {
	claimed, err := d.hullOfNames(rangesFolder)
	if err != nil || claimed.Covers(r) {
		return err
	}
	return d.writeNote(rangesFolder, rangeName(r), "")
}

// Extent returns the least range that covers all that was claimed or stored.
func (d Dir) Extent() (sieve.Range, error) {
	folders, err := d.list("")
	if err != nil {
		return sieve.Range{}, err
	}
	var extent sieve.Range
	for _, folder := range folders {
		if folder == rangesFolder || len(folder) == 3 && strings.Trim(folder, "0123456789") == "" {
			hull, err := d.hullOfNames(folder)
			if err != nil {
				return sieve.Range{}, err
			}
			extent = extent.Hull(hull)
		}
	}
	if extent.Empty() {
		return sieve.Range{}, input.Errorf("%s holds no sweep", d.path)
	}
	return extent, nil
}

func (d Dir) hullOfNames(folder string) (hull sieve.Range, err error) {
	names, err := d.list(folder)
	for _, name := range names {
		if r, ok := parseRangeName(name); ok {
			hull = hull.Hull(r)
		}
	}
	return hull, err
}

func folderOf(r sieve.Range) string { return fmt.Sprintf("%03d", r.From/folderWidth) }

func rangeName(r sieve.Range) string { return fmt.Sprintf("%010d-%010d", r.From, r.To) }

var rangePrefix = regexp.MustCompile(`^([0-9]{10})-([0-9]{10})`)

func parseRangeName(name string) (sieve.Range, bool) {
	match := rangePrefix.FindStringSubmatch(name)
	if match == nil {
		return sieve.Range{}, false
	}
	from, _ := strconv.ParseUint(match[1], 10, 64) // ten digits always fit
	to, _ := strconv.ParseUint(match[2], 10, 64)
	return sieve.Range{From: from, To: to}, from < to && to <= sieve.Limit
}

// list returns the sorted names in a folder, which need not exist.
func (d Dir) list(folder string) ([]string, error) {
	entries, err := os.ReadDir(filepath.Join(d.path, folder))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	names := make([]string, len(entries))
	for i, entry := range entries {
		names[i] = entry.Name()
	}
	return names, nil
}

// closeRead closes a file that was only read, which cannot lose anything.
func closeRead(file *os.File) { _ = file.Close() }

// syncFolder asks for the names in a folder to reach the disk. Some systems
// cannot do that, and nothing better can be done on them.
func syncFolder(path string) {
	if folder, err := os.Open(path); err == nil {
		_ = folder.Sync()
		closeRead(folder)
	}
}
