package results

import (
	"cmp"
	"errors"
	"io/fs"
	"slices"
	"syscall"

	"github.com/kummer/kummer/cmd/kummer/internal/sieve"
)

// IsReadOnly reports whether an error comes of a directory that may not be written.
func IsReadOnly(err error) bool {
	return errors.Is(err, fs.ErrPermission) || errors.Is(err, syscall.EROFS)
}

// Mend gives each note that is beyond doubt a sound file and a sound copy. That
// upgrades the notes of older programs, and restores a file that was lost. Of the
// ranges that have both files, only those that meet r are looked at. What may
// not be written is left as it is.
func (d Dir) Mend(r sieve.Range) error {
	var faulty []*fact
	var guessed []Origin
	for _, kind := range copiedKinds {
		s, err := d.surveyAfresh(kind, r)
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
		errs = append(errs, d.upgradeRuns())
	}
	// The results that a guess rests on may be replaced, and the name must not then pass for unchanged.
	for _, run := range guessed {
		errs = append(errs, d.store(note{kind: runNotes, Origin: run}, ""))
	}
	for _, f := range faulty {
		errs = append(errs, d.restore(f))
	}
	return cmp.Or(slices.DeleteFunc(errs, IsReadOnly)...)
}

// restore keeps the time of modification, by which submit.sh tells a new withdrawal from an old one.
func (d Dir) restore(f *fact) error {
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
		defer d.cache.files.Delete(path)
	}
	// There may be 10⁵ ranges, and one that a loss of power empties still has its name.
	flush := flushed
	if f.kind == rangeNotes {
		flush = unflushed
	}
	return d.put(text, f.source.modified, flush, paths...)
}

func (d Dir) upgradeRuns() error {
	runs, err := d.runFiles()
	for _, f := range runs {
		if f.content != nameOnly || f.path != f.note.path() {
			continue
		}
		certain, err := d.isHostCertain(f.note.Host)
		if certain {
			err = d.put(f.note.text(f.remark()), f.modified, unflushed, f.path)
		}
		if err != nil {
			return err
		}
	}
	return err
}
