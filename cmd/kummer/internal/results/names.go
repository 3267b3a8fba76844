package results

import (
	"crypto/rand"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/kummer/kummer/cmd/kummer/internal/disk"
	"github.com/kummer/kummer/cmd/kummer/internal/format"
	"github.com/kummer/kummer/cmd/kummer/internal/sieve"
)

const (
	textSuffix    = ".txt"
	journalSuffix = ".part"
	// folderWidth is the width of the range whose units share a folder.
	folderWidth = 10_000_000
)

func folderOf(r sieve.Range) string { return fmt.Sprintf("%03d", r.From/folderWidth) }

func isResultFolder(name string) bool {
	return len(name) == 3 && strings.Trim(name, "0123456789") == ""
}

// uniqueName returns a name that no other file has, here or in any other directory.
func uniqueName(stem, suffix string) string { return stem + "." + rand.Text()[:12] + suffix }

// A role says who may write and remove a file.
type role int

const (
	userCopy role = iota // read, and never removed
	journal              // may still be growing
	sealed               // never changes
)

// A file holds only primes of the range that its name begins with.
type file struct {
	path string
	span sieve.Range
	role role
	// generation is above that of every file that a sealed one replaced. It is 0
	// for the plain name FROM-TO.txt, which is read and never given.
	generation uint64

	records int
	damaged bool
}

var sealedName = regexp.MustCompile(`^[0-9]{10}-[0-9]{10}(?:\.([0-9]{1,15})\.[A-Z2-7]{12})?\.txt$`)

// fileNamed returns the file that a name in a folder stands for, if any.
func (d Dir) fileNamed(folder, name string) (file, bool) {
	span, ok := format.ParseRangeName(name)
	if !ok || !unitOf(span.From).Covers(span) || folderOf(span) != filepath.Base(folder) {
		return file{}, false
	}
	f := file{path: filepath.Join(d.disk.Path, folder, name), span: span}
	if strings.HasSuffix(name, journalSuffix) {
		f.role = journal
		return f, true
	}
	if match := sealedName.FindStringSubmatch(name); match != nil {
		f.role = sealed
		f.generation, _ = strconv.ParseUint("0"+match[1], 10, 64) // sixteen digits always fit
	}
	return f, strings.HasSuffix(name, textSuffix)
}

// filesAmong returns the files of a listing that may hold primes of r.
func (d Dir) filesAmong(folder string, names []string, r sieve.Range) []file {
	var files []file
	unit := unitOf(r.From)
	first, _ := slices.BinarySearch(names, fmt.Sprintf("%010d", unit.From))
	end, _ := slices.BinarySearch(names, fmt.Sprintf("%010d", unit.To))
	for _, name := range names[first:end] {
		if f, ok := d.fileNamed(folder, name); ok && !f.span.Intersect(r).Empty() {
			files = append(files, f)
		}
	}
	return files
}

// files returns the files in a folder that may hold primes of r, which is one of [Units].
func (d Dir) files(folder string, r sieve.Range) ([]file, error) {
	names, err := d.disk.List(folder)
	return d.filesAmong(folder, names, r), err
}

// strays describes each name that stands among the results and audits of a
// range, and is neither hidden nor as the format has it.
func (d Dir) strays(r sieve.Range) ([]string, error) {
	var strays []string
	for from := r.From - r.From%folderWidth; from < r.To; from += folderWidth {
		start := sieve.Range{From: from}
		for _, folder := range []string{folderOf(start), auditFolderOf(start)} {
			names, err := d.disk.List(folder)
			if err != nil {
				return nil, err
			}
			for _, name := range names {
				if text := d.fileComplaint(folder, name, r); text != "" && !disk.IsHidden(name) {
					strays = append(strays, filepath.Join(d.disk.Path, folder, name)+" "+text)
				}
			}
		}
	}
	return strays, nil
}

// fileComplaint returns "" for a name that is read, or that speaks of primes outside r.
func (d Dir) fileComplaint(folder, name string, r sieve.Range) string {
	if _, ok := d.fileNamed(folder, name); ok {
		return ""
	}
	span, ok := format.ParseRangeName(name)
	switch {
	case !ok:
		return "is ignored: its name does not begin with a range FROM-TO"
	case folderOf(span) != filepath.Base(folder):
		return "is ignored: it belongs in the folder " + folderOf(span)
	case span.Intersect(r).Empty():
		return ""
	case !unitOf(span.From).Covers(span):
		return "is ignored: its range is not within one work unit"
	}
	return "is ignored: its name does not end in .txt or .part; unpack it, or give it back its name"
}
