// Package disk lists, reads and writes the files of a directory that other
// processes change at the same time, perhaps over NFS or on Windows.
package disk

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"time"
)

// A Dir is a directory, and the calls in which one process can get in the way
// of another. Tests replace those calls.
type Dir struct {
	Path    string
	ReadDir func(path string) ([]os.DirEntry, error)
	Open    func(path string) (*os.File, error)
	Rename  func(from, to string) error
	Sleep   func(time.Duration)
}

// At returns the directory at a path, which need not exist.
func At(path string) *Dir { return &Dir{path, os.ReadDir, os.Open, os.Rename, time.Sleep} }

// Vanished reports whether another process has removed a file.
func Vanished(err error) bool {
	return errors.Is(err, fs.ErrNotExist) || errors.Is(err, syscall.ESTALE)
}

// Busy reports whether another process holds a file. Windows, and its shares
// on other systems, neither rename an open file nor open one that is being removed.
func Busy(err error) bool {
	const accessDenied, sharingViolation, lockViolation = 5, 32, 33
	var code syscall.Errno
	if !errors.As(err, &code) {
		return false
	}
	if runtime.GOOS == "windows" && (code == accessDenied || code == sharingViolation || code == lockViolation) {
		return true
	}
	return code == syscall.EBUSY
}

// whileBusy repeats an action while its file is busy, for about four seconds.
func (d *Dir) whileBusy(action func() error) error {
	err := action()
	for pause := time.Millisecond; Busy(err) && pause < 3*time.Second; pause *= 2 {
		d.Sleep(pause)
		err = action()
	}
	return err
}

// ReadFile opens the file at a full path, passes it to read, and closes it.
func (d *Dir) ReadFile(path string, read func(*os.File) error) error {
	var file *os.File
	err := d.whileBusy(func() (err error) {
		file, err = d.Open(path)
		return err
	})
	if err != nil {
		return cmp.Or(brokenLink(path, err), err)
	}
	defer closeRead(file)
	return read(file)
}

// brokenLink returns an error if path was not found because it is a symbolic
// link to nothing. The error does not count as [Vanished]: trying again does not help.
func brokenLink(path string, err error) error {
	if !errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	if target, err := os.Readlink(path); err == nil {
		return fmt.Errorf("%s is a link to %s, which does not exist", path, target)
	}
	return nil
}

// List returns the sorted names in a folder. A folder that was never made has
// none, but one behind a broken link is an error.
func (d *Dir) List(folder string) ([]string, error) {
	entries, err := d.ReadDir(filepath.Join(d.Path, folder))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	for ; err != nil && folder != "." && !d.Has(folder); folder = filepath.Dir(folder) {
		if broken := brokenLink(filepath.Join(d.Path, folder), err); broken != nil {
			return nil, broken
		}
	}
	names := make([]string, len(entries))
	for i, entry := range entries {
		names[i] = entry.Name()
	}
	return names, nil
}

// closeRead closes a file that was only read, which cannot lose anything.
func closeRead(file *os.File) { _ = file.Close() }

// Has reports whether a name may exist in the directory.
func (d *Dir) Has(name string) bool {
	_, err := os.Stat(filepath.Join(d.Path, name))
	return !errors.Is(err, fs.ErrNotExist)
}

// IsReadOnly reports whether an error comes of a directory that may not be written.
func IsReadOnly(err error) bool {
	return errors.Is(err, fs.ErrPermission) || errors.Is(err, syscall.EROFS)
}

// IsHidden reports whether a name is that of a draft, or of the kind that file
// managers and copying tools leave.
func IsHidden(name string) bool { return strings.HasPrefix(name, ".") }

// MaxReads ends the rereading of files that other processes keep changing.
const MaxReads = 20

// Rereading calls read again when a file vanishes: another process has renamed it,
// or sealed its lines into a new one.
func Rereading[T any](read func() (T, error)) (content T, err error) {
	for range MaxReads {
		content, err = read()
		if !Vanished(err) {
			return content, err
		}
	}
	return content, fmt.Errorf("files vanish faster than they can be read; try again: %w", err)
}
