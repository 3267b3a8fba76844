package results

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/kummer/kummer/internal/sieve"
)

// Seal merges the files of the work unit that holds r, as far as they are complete.
//
// This needs no lock. A file is removed only once a sealed file on disk holds
// every prime that the removed one's name allows, so whatever its writer might
// still add is a duplicate. Two processes that seal under one name both write
// all the primes of that name.
func (d Dir) Seal(r sieve.Range) error {
	unit := unitOf(r.From)
	// A second round picks up after a process that was sealing at the same time.
	for range 2 {
		piece, err := d.Read(unit)
		if err != nil {
			return err
		}
		if changed, err := d.sealRuns(piece); err != nil || !changed {
			return err
		}
		if files, err := d.files(unit); err != nil || len(files) < 2 {
			return err
		}
	}
	return nil
}

// Untidy reports whether [Dir.Seal] may find something to do in the piece.
func (piece *Piece) Untidy() bool {
	return len(piece.files) > 1 || len(piece.Damage) > 0 ||
		slices.ContainsFunc(piece.files, func(f file) bool { return strings.HasSuffix(f.path, journalSuffix) }) ||
		slices.ContainsFunc(piece.Slots, func(s Slot) bool { return len(s.Records)+len(s.Withdrawn) > 1 })
}

// sealRuns seals each stretch of a whole unit that has no prime missing.
func (d Dir) sealRuns(unit *Piece) (changed bool, err error) {
	from := unit.Range.From
	seal := func(to uint64) {
		if err == nil {
			var wrote bool
			wrote, err = d.sealRun(unit, sieve.Range{From: from, To: to})
			changed = changed || wrote
		}
		from = to + 1
	}
	for _, slot := range unit.Slots {
		if len(slot.Records) == 0 {
			seal(uint64(slot.P))
		}
	}
	seal(unit.Range.To)
	return changed, err
}

func (d Dir) sealRun(unit *Piece, run sieve.Range) (changed bool, err error) {
	var (
		sources []file
		span    sieve.Range
	)
	for _, f := range unit.files {
		// Any other name is a user's copy, which is read and never removed.
		ours := f.path == d.sealedPath(f.span) || strings.HasSuffix(f.path, journalSuffix)
		if ours && run.Covers(f.span) {
			sources, span = append(sources, f), span.Hull(f.span)
		}
	}
	if run == unit.Range {
		span = run
	} else if len(sources) == 0 {
		return false, nil
	}
	target, text, records, inPlace := d.sealedPath(span), []byte(header), 0, 0
	for _, slot := range unit.Slots {
		if span.Has(slot.P) {
			for _, s := range slot.Distinct() {
				text = s.appendLine(text)
				records++
			}
			if slices.ContainsFunc(slot.Records, func(s Stored) bool { return s.Place.File == target }) {
				inPlace++
			}
		}
	}
	if len(sources) == 1 && sources[0].path == target && !sources[0].damaged && sources[0].records == records && inPlace == records {
		return false, nil
	}
	if err := d.replace(span, text); vanished(err) {
		return true, nil // another process sealed the span first
	} else if err != nil {
		return false, err
	}
	for _, f := range sources {
		if f.path != target {
			_ = os.Remove(f.path) // if it stays, it holds duplicates until the next seal
		}
	}
	return true, nil
}

func (d Dir) sealedPath(span sieve.Range) string {
	return filepath.Join(d.path, folderOf(span), rangeName(span)+sealedSuffix)
}

// replace writes a sealed file in one step. The draft is a valid journal, so
// one that a killed process leaves behind is cleared away like any other.
func (d Dir) replace(span sieve.Range, text []byte) error {
	draft, err := d.createPart(span)
	if err != nil {
		return err
	}
	_, err = draft.Write(text)
	if err = errors.Join(err, draft.Sync(), draft.Close()); err == nil {
		err = os.Rename(draft.Name(), d.sealedPath(span))
	}
	if err != nil {
		_ = os.Remove(draft.Name()) // the first error is the one to report
		return err
	}
	syncFolder(filepath.Dir(draft.Name()))
	return nil
}
