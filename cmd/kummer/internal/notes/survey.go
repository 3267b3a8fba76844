package notes

import (
	"cmp"
	"fmt"
	"iter"
	"path/filepath"
	"slices"
	"strings"

	"github.com/kummer/kummer/cmd/kummer/internal/disk"
	"github.com/kummer/kummer/cmd/kummer/internal/format"
	"github.com/kummer/kummer/cmd/kummer/internal/sieve"
)

// A fact is a note, and the files that state it.
type fact struct {
	note
	// source is the file to mend the others from, a sound one if there is any. It
	// is nil if no file states the fact beyond doubt.
	source *noteFile
	// files and copies are the paths that state it, however poorly.
	files, copies []string
	// fileSound and copySound say that a sound file stands under the proper name.
	fileSound, copySound bool
}

// isChecked reports whether a line with a checksum states the fact.
func (f *fact) isChecked() bool { return f.source != nil && f.source.content == sound }

// A survey is all that a folder of notes and the folder of their copies say.
type survey struct {
	*Store
	Complaints
	kind  *noteKind
	facts map[string]*fact // by id
	// unopened are ranges that were taken from their names.
	unopened map[sieve.Range]bool
	// guessed are the runs whose hosts were guessed from names that seem changed.
	guessed []format.Origin
	// lost says that some fact has only one of its two files.
	lost bool
}

// notes returns the notes of a kind other than ranges, in order of time. It
// opens only the files that are new to this process.
func (store *Store) notes(kind *noteKind) ([]note, error) {
	s, err := store.survey(kind, sieve.Range{}, func(path string) (*noteFile, error) {
		if f, found := store.cache.Load(path); found {
			return f.(*noteFile), nil
		}
		return store.readAndCache(kind, path)
	})
	if err != nil {
		return nil, err
	}
	notes := make([]note, 0, len(s.facts))
	for _, f := range s.facts {
		notes = append(notes, f.note)
	}
	slices.SortFunc(notes, func(a, b note) int {
		return cmp.Or(a.Run.Compare(b.Run), cmp.Compare(a.p, b.p), cmp.Compare(a.Host, b.Host))
	})
	return notes, nil
}

func (store *Store) readAndCache(kind *noteKind, path string) (*noteFile, error) {
	f, err := store.readNoteFile(kind, path)
	if err == nil {
		store.cache.Store(path, f)
	}
	return f, err
}

// surveyAfresh reads the notes of a kind as they are now. Each task of a job
// array leaves a range, so the ranges outside r are opened only if something is amiss.
func (store *Store) surveyAfresh(kind *noteKind, r sieve.Range) (*survey, error) {
	return store.survey(kind, r, func(path string) (*noteFile, error) { return store.readAndCache(kind, path) })
}

func (store *Store) survey(kind *noteKind, r sieve.Range, read func(path string) (*noteFile, error)) (*survey, error) {
	return disk.Rereading(func() (*survey, error) {
		s := &survey{Store: store, kind: kind, facts: map[string]*fact{}, unopened: map[sieve.Range]bool{}}
		paths, err := s.pathsToOpen(r)
		if err != nil {
			return nil, err
		}
		var unsound []*noteFile
		for _, path := range paths {
			if f, err := read(path); err != nil {
				return nil, err
			} else if f.content == sound {
				s.addSound(f)
			} else {
				unsound = append(unsound, f)
			}
		}
		if err := s.addUnsound(unsound); err != nil {
			return nil, err
		}
		s.findLosses()
		return s, nil
	})
}

// pathsToOpen lists the notes and then the copies, less the ranges outside r
// that have both files under their proper names.
func (s *survey) pathsToOpen(r sieve.Range) (paths []string, _ error) {
	names, errNames := s.disk.List(s.kind.folder)
	copies, errCopies := s.disk.List(s.kind.copiesFolder())
	paired := map[string]bool{}
	for _, name := range slices.DeleteFunc(names, disk.IsHidden) {
		if s.kind == rangeNotes {
			n, ok := rangeNotes.parseName(name)
			id := n.id()
			if _, hasCopy := slices.BinarySearch(copies, id); ok && hasCopy && n.name() == name && n.span.Intersect(r).Empty() {
				s.unopened[n.span], paired[id] = true, true
				continue
			}
		}
		paths = append(paths, filepath.Join(s.kind.folder, name))
	}
	for _, name := range copies {
		if !disk.IsHidden(name) && !paired[name] {
			paths = append(paths, filepath.Join(s.kind.copiesFolder(), name))
		}
	}
	return paths, cmp.Or(errNames, errCopies)
}

func (s *survey) fact(n note) *fact {
	id := n.id()
	if s.facts[id] == nil {
		s.facts[id] = &fact{note: n}
	}
	return s.facts[id]
}

func (s *survey) isCopy(file *noteFile) bool { return filepath.Dir(file.path) != s.kind.folder }

func (s *survey) addSound(file *noteFile) {
	f := s.fact(file.note)
	f.source = cmp.Or(f.source, file)
	if s.isCopy(file) {
		f.copies, f.copySound = append(f.copies, file.path), f.copySound || file.path == f.copyPath()
	} else {
		f.files, f.fileSound = append(f.files, file.path), f.fileSound || file.path == f.path()
	}
}

// addUnsound takes in the files whose content does not say what they are. The
// notes among them come before the copies.
func (s *survey) addUnsound(files []*noteFile) error {
	for _, file := range files {
		if s.isCopy(file) {
			s.addUnsoundCopy(file)
		} else if err := s.addByName(file); err != nil {
			return err
		}
	}
	return nil
}

const (
	restoredByAWriter = "the next sweep or recorded audit restores it"
	restoreByHand     = "restore it from a backup, or move it away if it is no note"
)

func (s *survey) addUnsoundCopy(file *noteFile) {
	name := filepath.Base(file.path)
	f := s.facts[name[:min(len(name), idLength)]]
	switch {
	case f == nil || f.source == nil:
		s.doubt(file.path, "cannot be read: %v; %s", file.cause, restoreByHand)
	case len(name) == idLength:
		s.doubt(file.path, "cannot be read: %v; %s", file.cause, restoredByAWriter)
	default:
		s.stray(file.path, "is taken for the copy of %v; unpack it, or remove it", f.note)
	}
	if f != nil {
		f.copies = append(f.copies, file.path)
	}
}

func (s *survey) addByName(file *noteFile) error {
	n, ok := s.kind.parseName(file.unpackedName())
	if !ok {
		s.doubt(file.path, "is ignored: it holds no note, and its name is not of the form %s; %s", s.kind.layout, restoreByHand)
		return nil
	}
	inside := file.hostInside()
	if inside != "" && strings.HasPrefix(n.Host, inside) {
		n.Host = inside
	}
	known := s.facts[n.id()]
	checked, proper := known != nil && known.isChecked(), file.path == n.path()
	certain := false
	switch {
	case checked && proper && file.content != nameOnly:
		s.doubt(file.path, "cannot be read: %v; %s", file.cause, restoredByAWriter)
	case file.content == damaged:
		s.doubt(file.path, "cannot be read: %v; it is taken for %v: restore it from a backup, or empty it if that is right", file.cause, n)
	case inside != "" && inside != n.Host:
		s.doubt(file.path, "has host %s inside and host %s in its name; correct the one that is wrong", inside, n.Host)
	case checked || inside != "" || s.kind == rangeNotes:
		certain = true
	default:
		meant, err := s.runMeant(n.Origin, s.checkedHosts())
		if err != nil {
			return err
		}
		if certain = meant.Host == n.Host; !certain {
			s.addGuess(file, n, meant)
			return nil
		}
	}
	f := s.fact(n)
	f.files = append(f.files, file.path)
	if certain {
		f.source = cmp.Or(f.source, file)
		if !proper {
			s.stray(file.path, "is taken for %v; unpack it, or give it back its name", n)
		}
	}
	return nil
}

// addGuess takes in a note whose name is that of another host with an ending added.
func (s *survey) addGuess(file *noteFile, named note, meant format.Origin) {
	guess, remedy := named, "give it back its name"
	guess.Host = meant.Host
	if s.kind == withdrawalNotes {
		s.fact(named)
		remedy += ", or else confirm it with: kummer recompute DIR --withdraw-only --host " + named.Host
	}
	f := s.fact(guess)
	f.files = append(f.files, file.path)
	if f.isChecked() {
		s.stray(file.path, "is taken for %v; give it back its name", guess)
		return
	}
	s.guessed = append(s.guessed, meant)
	s.doubt(file.path, "seems renamed, as nothing is stored from host %s, and is taken for %v; %s", named.Host, guess, remedy)
}

func (s *survey) checkedHosts() iter.Seq[format.Origin] {
	return func(yield func(format.Origin) bool) {
		for _, f := range s.facts {
			if f.isChecked() && !yield(f.Origin) {
				return
			}
		}
	}
}

// findLosses names the missing file of each fact that was written twice.
func (s *survey) findLosses() {
	var lone []*fact
	for _, f := range s.facts {
		if f.isChecked() && (len(f.files) == 0 || len(f.copies) == 0) && !s.unopened[f.span] {
			lone = append(lone, f)
		}
	}
	slices.SortFunc(lone, func(a, b *fact) int { return cmp.Compare(a.name(), b.name()) })
	s.lost = len(lone) > 0
	for _, f := range lone {
		switch {
		case len(f.copies) == 0:
			s.doubt(f.copyPath(), "is missing, the copy of %v; %s, but only a backup restores a note that was lost with its copy", f.note, restoredByAWriter)
		case s.kind == rangeNotes:
			s.doubt(f.path(), "is missing, but %v still counts by its copy; %s; to take the range back: kummer sweep %d %d --out DIR --take-back",
				f.note, restoredByAWriter, f.span.From, f.span.To)
		default:
			s.doubt(f.path(), "is missing, but %v still counts by its copy; %s", f.note, restoredByAWriter)
		}
	}
}

func (s *survey) doubt(path, text string, args ...any) {
	s.Doubts = append(s.Doubts, filepath.Join(s.disk.Path, path)+" "+fmt.Sprintf(text, args...))
}

func (s *survey) stray(path, text string, args ...any) {
	s.Strays = append(s.Strays, filepath.Join(s.disk.Path, path)+" "+fmt.Sprintf(text, args...))
}
