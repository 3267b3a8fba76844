package results

import (
	"os"
	"path/filepath"
	"slices"

	"github.com/kummer/kummer/cmd/kummer/internal/input"
	"github.com/kummer/kummer/cmd/kummer/internal/sieve"
)

// Claim notes that every prime of a range is wanted, so that those never
// computed show as a gap even at the ends. It mends the other notes first.
func (d Dir) Claim(r sieve.Range) error {
	n := note{kind: rangeNotes, span: r}
	if err := d.Mend(r); err != nil || d.has(n.path()) {
		return err
	}
	return d.store(n, "")
}

// TakeBack undoes the claim of exactly the range r. Results stay.
func (d Dir) TakeBack(r sieve.Range) error {
	s, err := d.surveyAfresh(rangeNotes, r)
	if err != nil {
		return err
	}
	f := s.facts[note{kind: rangeNotes, span: r}.id()]
	if f == nil {
		return input.Errorf("the range %s was never asked of %s; the names in %s are those that were",
			r, d.path, filepath.Join(d.path, rangeNotes.folder))
	}
	for _, path := range slices.Concat(f.files, f.copies) {
		if err := os.Remove(filepath.Join(d.path, path)); err != nil && !vanished(err) {
			return err
		}
	}
	return nil
}

// Extent returns the least range that covers all that was claimed or stored.
func (d Dir) Extent() (sieve.Range, error) {
	claims, err := d.surveyAfresh(rangeNotes, sieve.Range{})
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
	folders, err := d.resultFolders()
	if err != nil {
		return sieve.Range{}, err
	}
	for _, folder := range folders {
		names, err := d.list(folder)
		if err != nil {
			return sieve.Range{}, err
		}
		for _, name := range names {
			if r, ok := parseRangeName(name); ok {
				extent = extent.Hull(r)
			}
		}
	}
	if extent.Empty() {
		return sieve.Range{}, input.Errorf("%s holds no sweep", d.path)
	}
	return extent, nil
}

func (d Dir) resultFolders() ([]string, error) {
	names, err := d.list("")
	return slices.DeleteFunc(names, func(name string) bool { return !isResultFolder(name) }), err
}
