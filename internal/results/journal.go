package results

import (
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"sync"
	"time"

	"github.com/kummer/kummer/internal/sieve"
)

// syncDelay is the longest that a written record waits to be flushed to disk.
const syncDelay = 10 * time.Second

// A Journal appends records to a file that no other writer uses. It is safe for
// concurrent use.
type Journal struct {
	dir  Dir
	span sieve.Range

	mu    sync.Mutex
	file  *os.File    // nil until the first record
	flush *time.Timer // nil while nothing waits for the disk
	err   error       // once set nothing more is written, so only the last line can be torn
}

// NewJournal returns a journal for primes of span, which lies within a work unit.
func (d Dir) NewJournal(span sieve.Range) *Journal { return &Journal{dir: d, span: span} }

// createPart makes a new file under a journal's name.
func (d Dir) createPart(span sieve.Range) (*os.File, error) {
	folder := filepath.Join(d.path, folderOf(span))
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return nil, err
	}
	name := rangeName(span) + "." + rand.Text()[:12] + journalSuffix
	return os.OpenFile(filepath.Join(folder, name), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
}

// Append stores a record. Once it returns, the record outlives the process.
func (j *Journal) Append(r *Record) error {
	line := r.appendLine(nil)
	if _, err := parseLine(line[:len(line)-1]); err != nil {
		return fmt.Errorf("the result for p = %d is inconsistent: %w", r.P, err)
	}
	j.mu.Lock()
	defer j.mu.Unlock()
	if j.file == nil && j.err == nil {
		if j.file, j.err = j.dir.createPart(j.span); j.err == nil {
			syncFolder(filepath.Dir(j.file.Name()))
			line = append([]byte(header), line...)
		}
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
func (j *Journal) note(err error) {
	if j.err == nil && !vanished(err) {
		j.err = err
	}
}

func (j *Journal) sync() {
	if j.flush != nil {
		j.flush.Stop()
		j.flush = nil
		j.note(j.file.Sync())
	}
}

// Close flushes the journal to disk, and returns the first error it has met.
func (j *Journal) Close() error {
	j.mu.Lock()
	defer j.mu.Unlock()
	if j.file != nil {
		j.sync()
		j.note(j.file.Close())
	}
	err := j.err
	j.file, j.err = nil, errors.New("the journal is closed")
	return err
}
