package results

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/kummer/kummer/cmd/kummer/internal/disk"
	"github.com/kummer/kummer/cmd/kummer/internal/sieve"
)

// Walk reads a range in ascending order. progress may be nil.
//
// A listing that overlaps a seal can miss both the old files and the new one. So
// a gap is believed only if further listings, after pauses, show no other file.
func (d Dir) Walk(ctx context.Context, r sieve.Range, progress func(done float64), visit func(*Unit) error) error {
	w := walker{Dir: d}
	for span := range Units(r) {
		if err := ctx.Err(); err != nil {
			return err
		}
		unit, err := w.read(span)
		if err != nil {
			return err
		}
		if err := visit(unit); err != nil {
			return err
		}
		if progress != nil {
			progress(float64(span.To-r.From) / float64(r.To-r.From))
		}
	}
	return nil
}

// pauses come before the further listings.
var pauses = [...]time.Duration{0, 20 * time.Millisecond, 80 * time.Millisecond}

// A walker keeps the further listings of one folder. They serve all its units,
// so that a range with many gaps does not pause for each.
type walker struct {
	Dir
	folder string
	names  []string // those of all the listings, sorted
}

func (w *walker) read(span sieve.Range) (*Unit, error) {
	for range disk.MaxReads {
		unit, err := w.Read(span)
		if err != nil || !unit.hasGap() {
			return unit, err
		}
		if w.folder != folderOf(span) {
			if err := w.listAgain(folderOf(span)); err != nil {
				return nil, err
			}
		}
		if w.sawAll(unit) {
			return unit, nil
		}
		w.folder = ""
	}
	return nil, fmt.Errorf("the files of %s change faster than they can be read; try again", span)
}

func (w *walker) listAgain(folder string) error {
	w.folder, w.names = folder, nil
	if !w.disk.Has(folder) {
		return nil // no seal removes a folder
	}
	for _, pause := range pauses {
		w.disk.Sleep(pause)
		names, err := w.disk.List(folder)
		if err != nil {
			return err
		}
		w.names = append(w.names, names...)
	}
	slices.Sort(w.names)
	return nil
}

// sawAll reports whether a unit was read from every file that the further listings show for it.
func (w *walker) sawAll(unit *Unit) bool {
	for _, listed := range w.filesAmong(w.folder, w.names, unit.Range) {
		if !slices.ContainsFunc(unit.files, func(f file) bool { return f.path == listed.path }) {
			return false
		}
	}
	return true
}
