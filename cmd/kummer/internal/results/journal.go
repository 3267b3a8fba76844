package results

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"sync"
	"time"

	"github.com/kummer/kummer/cmd/kummer/internal/sieve"
)

// syncDelay is the longest that a written record waits to be flushed to disk.
const syncDelay = 10 * time.Second

// An appender adds lines to a file that no other writer uses. It is safe for
// concurrent use.
type appender struct {
	dir    Dir
	folder string
	span   sieve.Range
	format format

	mu    sync.Mutex
	file  *os.File    // nil until the first line
	flush *time.Timer // nil while nothing waits for the disk
	err   error       // once set nothing more is written, so only the last line can be torn
}

// A Journal stores records as they come.
type Journal struct{ appender }

// NewJournal returns a journal for primes of span, which lies within a work unit.
func (d Dir) NewJournal(span sieve.Range) *Journal {
	return &Journal{appender{dir: d, folder: folderOf(span), span: span, format: resultsFormat}}
}

func (d Dir) journalPath(folder string, span sieve.Range) string {
	return filepath.Join(d.path, folder, uniqueName(rangeName(span), journalSuffix))
}

// create makes a file that must not exist, and its folder.
func create(path string) (*os.File, error) {
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return nil, err
	}
	return os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL|os.O_APPEND, 0o666)
}

// Append stores a record. Once it returns, the record outlives the process.
func (j *Journal) Append(r *Record) error {
	line := r.appendLine(nil)
	if _, err := parseLine(line[:len(line)-1]); err != nil {
		return fmt.Errorf("the result for p = %d is inconsistent: %w", r.P, err)
	}
	return j.write(line)
}

func (j *appender) write(line []byte) error {
	j.mu.Lock()
	defer j.mu.Unlock()
	if j.file == nil && j.err == nil {
		j.file, j.err = create(j.dir.journalPath(j.folder, j.span))
		syncFolder(filepath.Join(j.dir.path, j.folder))
		line = append([]byte(j.format.header()), line...)
	}
	if j.err != nil {
		return j.err
	}
	_, err := j.file.Write(line)
	j.note(err)
	if j.flush == nil {
		j.flush = time.AfterFunc(syncDelay, func() {
			j.mu.Lock()
			defer j.mu.Unlock()
			j.sync()
		})
	}
	return j.err
}

// note keeps an error, unless it comes of another process having sealed the
// whole span and removed the file, which NFS reports to the writer.
func (j *appender) note(err error) {
	if j.err == nil && !vanished(err) {
		j.err = err
	}
}

func (j *appender) sync() {
	if j.flush != nil {
		j.flush.Stop()
		j.flush = nil
		j.note(j.file.Sync())
	}
}

// Close flushes the journal to disk, and returns the first error it has met.
func (j *appender) Close() error {
	j.mu.Lock()
	defer j.mu.Unlock()
	if j.file != nil {
		j.sync()
		j.note(j.file.Close())
		// Under a new name it is safe from a backup that holds only its first
		// lines. Under the old one it is as valid.
		_ = j.dir.system.rename(j.file.Name(), j.dir.journalPath(j.folder, j.span))
	}
	err := j.err
	j.file, j.err = nil, errors.New("the journal is closed")
	return err
}
