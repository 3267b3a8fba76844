package results

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"sync"
	"time"

	"github.com/kummer/kummer/cmd/kummer/internal/disk"
	"github.com/kummer/kummer/cmd/kummer/internal/format"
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
	kind   format.Kind

	mu    sync.Mutex
	file  *os.File    // nil until the first line
	flush *time.Timer // nil while nothing waits for the disk
	err   error       // once set nothing more is written, so only the last line can be torn
}

// A Journal stores records as they come.
type Journal struct{ appender }

// NewJournal returns a journal for primes of span, which lies within a work unit.
func (d Dir) NewJournal(span sieve.Range) *Journal {
	return &Journal{appender{dir: d, folder: folderOf(span), span: span, kind: format.Results}}
}

func (d Dir) journalPath(folder string, span sieve.Range) string {
	return filepath.Join(d.disk.Path, folder, uniqueName(format.RangeName(span), journalSuffix))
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
		j.file, j.err = disk.Create(j.dir.journalPath(j.folder, j.span))
		disk.SyncFolder(filepath.Join(j.dir.disk.Path, j.folder))
		line = append([]byte(j.kind.Header()), line...)
	}
	if j.err != nil {
		return j.err
	}
	_, err := j.file.Write(line)
	j.keep(err)
	if j.flush == nil {
		j.flush = time.AfterFunc(syncDelay, func() {
			j.mu.Lock()
			defer j.mu.Unlock()
			j.sync()
		})
	}
	return j.err
}

// keep stores the first error, unless it comes of another process having sealed the
// whole span and removed the file, which NFS reports to the writer.
func (j *appender) keep(err error) {
	if j.err == nil && !disk.Vanished(err) {
		j.err = err
	}
}

func (j *appender) sync() {
	if j.flush != nil {
		j.flush.Stop()
		j.flush = nil
		j.keep(j.file.Sync())
	}
}

// Close flushes the journal to disk, and returns the first error it has met.
func (j *appender) Close() error {
	j.mu.Lock()
	defer j.mu.Unlock()
	if j.file != nil {
		j.sync()
		j.keep(j.file.Close())
		// Under a new name it is safe from a backup that holds only its first
		// lines. Under the old one it is as valid.
		_ = j.dir.disk.Rename(j.file.Name(), j.dir.journalPath(j.folder, j.span))
	}
	err := j.err
	j.file, j.err = nil, errors.New("the journal is closed")
	return err
}
