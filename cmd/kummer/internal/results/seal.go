package results

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/kummer/kummer/cmd/kummer/internal/disk"
	"github.com/kummer/kummer/cmd/kummer/internal/format"
	"github.com/kummer/kummer/cmd/kummer/internal/sieve"
)

// Seal merges the files of the work unit that holds r, as far as they are complete.
//
// This needs no lock. A file is removed only once a sealed file on disk holds
// every prime that the removed one's name allows, so whatever its writer might
// still add is a duplicate. And the file that stays is always the later by
// [byGeneration], so two processes cannot each remove the one that the other relies on.
func (d Dir) Seal(r sieve.Range) error {
	whole := unitOf(r.From)
	// Further rounds pick up after processes that were sealing at the same time.
	for range 3 {
		unit, err := d.Read(whole)
		if err != nil {
			return err
		}
		if changed, err := d.sealStretches(unit); err != nil || !changed {
			return err
		}
		if files, err := d.files(folderOf(whole), whole); err != nil || len(files) < 2 {
			return err
		}
	}
	return nil
}

func byGeneration(a, b file) int {
	return cmp.Or(cmp.Compare(a.generation, b.generation), cmp.Compare(a.path, b.path))
}

// Untidy reports whether [Dir.Seal] may find something to do in the unit.
func (unit *Unit) Untidy() bool {
	return len(unit.files) > 1 || len(unit.Damage) > 0 ||
		slices.ContainsFunc(unit.files, func(f file) bool { return f.role != userCopy && f.generation == 0 }) ||
		slices.ContainsFunc(unit.Entries, func(s Entry) bool { return len(s.Records)+len(s.Withdrawn) > 1 })
}

// sealStretches seals each stretch of a whole unit that has no prime missing.
func (d Dir) sealStretches(unit *Unit) (changed bool, err error) {
	var stretches []sieve.Range
	from := unit.Range.From
	for _, entry := range unit.Entries {
		if len(entry.Records) == 0 {
			stretches = append(stretches, sieve.Range{From: from, To: uint64(entry.P)})
			from = uint64(entry.P) + 1
		}
	}
	for _, stretch := range append(stretches, sieve.Range{From: from, To: unit.Range.To}) {
		merged, err := d.sealStretch(unit, stretch)
		if err != nil {
			return false, err
		}
		changed = changed || merged
	}
	return changed, nil
}

func (d Dir) sealStretch(unit *Unit, stretch sieve.Range) (changed bool, err error) {
	var (
		sources []file
		span    sieve.Range
		latest  file
	)
	for _, f := range unit.files {
		if f.role != userCopy && stretch.Covers(f.span) {
			sources = append(sources, f)
			span = span.Hull(f.span)
		}
	}
	if stretch == unit.Range {
		span = stretch
	} else if len(sources) == 0 {
		return false, nil
	}
	if len(sources) > 0 {
		latest = slices.MaxFunc(sources, byGeneration)
	}

	text, records, inLatest := []byte(format.Results.Header()), 0, 0
	for _, entry := range unit.Entries {
		if !span.Has(entry.P) {
			continue
		}
		for _, s := range entry.Distinct() {
			text = s.appendLine(text)
			records++
			if slices.ContainsFunc(entry.Records, func(t Stored) bool { return t.Place.File == latest.path && t.Agrees(&s.Record) }) {
				inLatest++
			}
		}
	}
	if latest.generation > 0 && latest.span == span && !latest.damaged && latest.records == records && inLatest == records {
		sources = slices.DeleteFunc(sources, func(f file) bool { return f.path == latest.path })
	} else if err := d.writeSealed(span, latest.generation+1, text); disk.Vanished(err) {
		return true, nil // another process sealed the span first
	} else if disk.Busy(err) {
		return false, nil // the sources stay, for a later seal
	} else if err != nil {
		return false, err
	}
	for _, f := range sources {
		_ = os.Remove(f.path) // if it stays, it holds duplicates until the next seal
	}
	return len(sources) > 0, nil
}

// writeSealed makes a sealed file in one step. The draft is a valid journal, so
// one that a killed process leaves behind is cleared away like any other.
func (d Dir) writeSealed(span sieve.Range, generation uint64, text []byte) error {
	draft, err := disk.Create(d.journalPath(folderOf(span), span))
	if err != nil {
		return err
	}
	folder := filepath.Dir(draft.Name())
	name := uniqueName(fmt.Sprintf("%s.%d", format.RangeName(span), generation), textSuffix)
	_, err = draft.Write(text)
	err = errors.Join(err, draft.Sync(), draft.Close())
	if err == nil {
		err = d.disk.RenameWhenFree(draft.Name(), filepath.Join(folder, name))
	}
	if err != nil {
		_ = os.Remove(draft.Name()) // the first error is the one to report
		return err
	}
	disk.SyncFolder(folder)
	return nil
}
