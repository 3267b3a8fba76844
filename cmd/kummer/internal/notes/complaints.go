package notes

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/kummer/kummer/cmd/kummer/internal/disk"
	"github.com/kummer/kummer/cmd/kummer/internal/sieve"
)

const (
	// notePause lets a process that has written the copy of a note write the note too.
	notePause = 200 * time.Millisecond
	// mostDoubts is how many doubts are named for one kind of note.
	mostDoubts = 10
)

// Complaints name the files of a directory that are not as the format has them.
type Complaints struct {
	// Strays are files with a changed name, which are either read all the same or show as a gap.
	Strays []string
	// Doubts are notes that are lost or cannot be read. While there is one, the
	// directory may seem to establish more than it does.
	Doubts []string
}

// Check looks over the notes, less the intact notes of ranges outside r. hasResults
// says that the directory had a folder of results before the call.
func (store *Store) Check(r sieve.Range, hasResults bool) (c Complaints, err error) {
	names, err := store.disk.List("")
	if err != nil {
		return Complaints{}, err
	}
	for _, kind := range copiedKinds {
		s, err := store.settledSurvey(kind, r)
		if err != nil {
			return Complaints{}, err
		}
		if extra := len(s.Doubts) - mostDoubts; extra > 0 {
			s.Doubts = append(s.Doubts[:mostDoubts], fmt.Sprintf("%d more files of %s notes are missing or cannot be read", extra, kind.word))
		}
		for _, name := range names {
			if store.isMovedFolder(name, kind) {
				s.doubt(name, "is not read, and seems to hold notes; put them back in the folder %s, and move it away", kind.folder)
			}
		}
		if kind == rangeNotes && len(s.facts)+len(s.unopened) == 0 && hasResults && store.lacksNotes() {
			s.doubt(kind.folder, "has no range although there are results, so notes were lost, perhaps withdrawals too; "+
				"restore them from a backup, or withdraw any faulty host again and sweep the range again")
		}
		c.Strays, c.Doubts = append(c.Strays, s.Strays...), append(c.Doubts, s.Doubts...)
	}
	return c, nil
}

// settledSurvey believes that a file is lost only if it is still missing after a pause.
func (store *Store) settledSurvey(kind *noteKind, r sieve.Range) (*survey, error) {
	first, err := store.surveyAfresh(kind, r)
	if err != nil || !first.lost {
		return first, err
	}
	store.disk.Sleep(notePause)
	second, err := store.surveyAfresh(kind, r)
	if err != nil {
		return nil, err
	}
	slices.Sort(first.Doubts)
	second.Doubts = slices.DeleteFunc(second.Doubts, func(doubt string) bool {
		_, twice := slices.BinarySearch(first.Doubts, doubt)
		return !twice
	})
	return second, nil
}

// isMovedFolder reports whether a name at the top of the directory is a folder or
// an archive that is called after a folder of notes, like "withdrawn (1)" or "withdrawn.tar".
func (store *Store) isMovedFolder(name string, kind *noteKind) bool {
	if name == kind.folder || disk.IsHidden(name) || !strings.Contains(strings.ToLower(name), kind.folder) {
		return false
	}
	info, err := os.Stat(filepath.Join(store.disk.Path, name))
	return err == nil && info.IsDir() || packedSuffix.MatchString(name)
}

// lacksNotes tells a directory that has lost all its notes from one whose only
// range was taken back, which keeps the folder of ranges and empties no other.
func (store *Store) lacksNotes() bool {
	isEmptied := func(kind *noteKind) bool {
		names, _ := store.disk.List(kind.folder) // a folder that cannot be listed has none to show
		return len(names) == 0 && store.disk.Has(kind.folder)
	}
	return !store.disk.Has(rangeNotes.folder) || isEmptied(runNotes) || isEmptied(withdrawalNotes)
}
