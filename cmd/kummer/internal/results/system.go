package results

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"syscall"
	"time"
)

// A system is the calls in which one process can get in the way of another.
// Tests put their own in its place.
type system struct {
	readDir func(path string) ([]os.DirEntry, error)
	open    func(path string) (*os.File, error)
	rename  func(from, to string) error
	sleep   func(time.Duration)
}

var realSystem = system{os.ReadDir, os.Open, os.Rename, time.Sleep}

// vanished reports whether another process has removed a file.
func vanished(err error) bool {
	return errors.Is(err, fs.ErrNotExist) || errors.Is(err, syscall.ESTALE)
}

// busy reports whether another process holds a file. Windows, and its shares
// on other systems, neither rename an open file nor open one that is being removed.
func busy(err error) bool {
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

// patiently repeats an action while its file is busy, for about four seconds.
func (s *system) patiently(action func() error) error {
	err := action()
	for pause := time.Millisecond; busy(err) && pause < 3*time.Second; pause *= 2 {
		s.sleep(pause)
		err = action()
	}
	return err
}

// readFile gives a file to read, and closes it.
func (s *system) readFile(path string, read func(*os.File) error) error {
	var file *os.File
	err := s.patiently(func() (err error) {
		file, err = s.open(path)
		return err
	})
	if err != nil {
		return cmp.Or(brokenLink(path, err), err)
	}
	defer closeRead(file)
	return read(file)
}

// brokenLink returns an error if path was not found because it is a symbolic
// link to nothing. That error is not [vanished]: trying again does not help.
func brokenLink(path string, err error) error {
	if !errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	if target, err := os.Readlink(path); err == nil {
		return fmt.Errorf("%s is a link to %s, which does not exist", path, target)
	}
	return nil
}

// list returns the sorted names in a folder. A folder that was never made has
// none, but one behind a broken link is an error.
func (d Dir) list(folder string) ([]string, error) {
	entries, err := d.system.readDir(filepath.Join(d.path, folder))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	for ; err != nil && folder != "." && !d.has(folder); folder = filepath.Dir(folder) {
		if broken := brokenLink(filepath.Join(d.path, folder), err); broken != nil {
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

// syncFolder asks for the names in a folder to reach the disk. Some systems
// cannot do that, and nothing better can be done on them.
func syncFolder(path string) {
	if folder, err := os.Open(path); err == nil {
		_ = folder.Sync()
		closeRead(folder)
	}
}

// has reports whether a name may exist in the directory.
func (d Dir) has(name string) bool {
	_, err := os.Stat(filepath.Join(d.path, name))
	return !errors.Is(err, fs.ErrNotExist)
}
