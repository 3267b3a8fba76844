package notes

import (
	"cmp"
	"slices"

	"github.com/kummer/kummer/cmd/kummer/internal/disk"
	"github.com/kummer/kummer/cmd/kummer/internal/format"
	"github.com/kummer/kummer/cmd/kummer/internal/sieve"
)

// Mend gives each note that is beyond doubt a sound file and a sound copy, and so
// upgrades the notes of older programs and restores a file that was lost. Of the
// ranges that have both files, only those that meet r are looked at. What may
// not be written is left as it is.
func (store *Store) Mend(r sieve.Range) error {
	var faulty []*fact
	var guessed []format.Origin
	for _, kind := range copiedKinds {
		s, err := store.surveyAfresh(kind, r)
		if err != nil {
			return err
		}
		guessed = append(guessed, s.guessed...)
		for _, f := range s.facts {
			if f.source != nil && (!f.fileSound || !f.copySound) && !s.unopened[f.span] {
				faulty = append(faulty, f)
			}
		}
	}
	var errs []error
	// There may be 10⁵ runs, so they are opened only when other notes show that an older program was here.
	if slices.ContainsFunc(faulty, func(f *fact) bool { return !f.isChecked() }) {
		errs = append(errs, store.upgradeRuns())
	}
	// The results that a guess rests on may be replaced, and the name must not then pass for unchanged.
	for _, run := range guessed {
		errs = append(errs, store.write(note{kind: runNotes, Origin: run}, ""))
	}
	for _, f := range faulty {
		errs = append(errs, store.restore(f))
	}
	return cmp.Or(slices.DeleteFunc(errs, disk.IsReadOnly)...)
}

// restore keeps the time of modification, by which submit.sh tells a new withdrawal from an old one.
func (store *Store) restore(f *fact) error {
	text := f.source.text
	if !f.isChecked() {
		text = f.text(f.source.remark())
	}
	var paths []string
	if !f.copySound {
		paths = append(paths, f.copyPath())
	}
	if !f.fileSound {
		paths = append(paths, f.path())
	}
	for _, path := range paths {
		defer store.cache.Delete(path)
	}
	// There may be 10⁵ ranges, and one that a loss of power empties still has its name.
	flush := disk.Flushed
	if f.kind == rangeNotes {
		flush = disk.Unflushed
	}
	return store.disk.Put(text, f.source.modified, flush, paths...)
}

func (store *Store) upgradeRuns() error {
	runs, err := store.runFiles()
	for _, f := range runs {
		if f.content != nameOnly || f.path != f.note.path() {
			continue
		}
		certain, err := store.isHostCertain(f.note.Host)
		if certain {
			err = store.disk.Put(f.note.text(f.remark()), f.modified, disk.Unflushed, f.path)
		}
		if err != nil {
			return err
		}
	}
	return err
}
