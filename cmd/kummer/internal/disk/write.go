package disk

import (
	"crypto/rand"
	"errors"
	"os"
	"path/filepath"
	"time"
)

// Create makes a file that must not exist, and its folder.
func Create(path string) (*os.File, error) {
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return nil, err
	}
	return os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL|os.O_APPEND, 0o666)
}

// A Durability says whether a file has to be on disk before it gets its name.
type Durability bool

// The two durabilities.
const (
	Flushed   Durability = true
	Unflushed Durability = false
)

// Put gives each path within the directory the text in one step, and all in quick
// succession. modified becomes their time of modification, unless it is zero.
func (d *Dir) Put(text []byte, modified time.Time, flush Durability, paths ...string) (err error) {
	var drafts []string
	defer func() {
		for _, draft := range drafts {
			if err != nil {
				_ = os.Remove(draft) // the first error is the one to report
			}
			if flush {
				SyncFolder(filepath.Dir(draft))
			}
		}
	}()
	for _, path := range paths {
		draft, err := Create(filepath.Join(d.Path, filepath.Dir(path), "."+rand.Text()))
		if err != nil {
			return err
		}
		drafts = append(drafts, draft.Name())
		if _, err = draft.Write(text); err == nil && flush == Flushed {
			err = draft.Sync()
		}
		if err := errors.Join(err, draft.Close()); err != nil {
			return err
		}
		if !modified.IsZero() {
			_ = os.Chtimes(draft.Name(), modified, modified) // the text matters more than its time
		}
	}
	for i, path := range paths {
		if err := d.RenameWhenFree(drafts[i], filepath.Join(d.Path, path)); err != nil {
			return err
		}
	}
	return nil
}

// SyncFolder asks for the names in a folder to reach the disk. Some systems
// cannot do that, and nothing better can be done on them.
func SyncFolder(path string) {
	if folder, err := os.Open(path); err == nil {
		_ = folder.Sync()
		closeRead(folder)
	}
}

// RenameWhenFree renames a file, and tries again for some seconds while it is [Busy].
func (d *Dir) RenameWhenFree(from, to string) error {
	return d.whileBusy(func() error { return d.Rename(from, to) })
}
