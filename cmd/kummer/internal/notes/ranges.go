package notes

import (
	"os"
	"path/filepath"
	"slices"

	"github.com/kummer/kummer/cmd/kummer/internal/disk"
	"github.com/kummer/kummer/cmd/kummer/internal/input"
	"github.com/kummer/kummer/cmd/kummer/internal/sieve"
)

// Claim notes that every prime of a range is wanted, so that those never
// computed show as a gap even at the ends. It mends the other notes first.
func (store *Store) Claim(r sieve.Range) error {
	n := note{kind: rangeNotes, span: r}
	if err := store.Mend(r); err != nil || store.disk.Has(n.path()) {
		return err
	}
	return store.write(n, "")
}

// TakeBack undoes the claim of exactly the range r. Results stay.
func (store *Store) TakeBack(r sieve.Range) error {
	s, err := store.surveyAfresh(rangeNotes, r)
	if err != nil {
		return err
	}
	f := s.facts[note{kind: rangeNotes, span: r}.id()]
	if f == nil {
		return input.Errorf("the range %s was never asked of %s; the names in %s are those that were",
			r, store.disk.Path, filepath.Join(store.disk.Path, rangeNotes.folder))
	}
	for _, path := range slices.Concat(f.files, f.copies) {
		if err := os.Remove(filepath.Join(store.disk.Path, path)); err != nil && !disk.Vanished(err) {
			return err
		}
	}
	return nil
}

// Claimed returns the least range that covers every claim.
func (store *Store) Claimed() (sieve.Range, error) {
	claims, err := store.surveyAfresh(rangeNotes, sieve.Range{})
	if err != nil {
		return sieve.Range{}, err
	}
	var extent sieve.Range
	for span := range claims.unopened {
		extent = extent.Hull(span)
	}
	for _, f := range claims.facts {
		extent = extent.Hull(f.span)
	}
	return extent, nil
}
