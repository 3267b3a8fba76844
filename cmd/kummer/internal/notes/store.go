// Package notes keeps the facts that a directory holds beside its results: the
// ranges that are wanted, the runs, and the failures, withdrawals and rejections
// that decide which results count. It notices and mends the loss of a note.
package notes

import (
	"sync"

	"github.com/kummer/kummer/cmd/kummer/internal/disk"
	"github.com/kummer/kummer/cmd/kummer/internal/format"
)

// A Store is the notes of one directory. It is safe for concurrent use, by any
// number of processes.
type Store struct {
	disk *disk.Dir
	// cache holds each *noteFile by its path, so that not every note is read for every
	// work unit. The folders are still listed each time, so a new note counts at once.
	cache sync.Map

	mu     sync.Mutex // guards hosts and the calls of search
	hosts  knownHosts
	search HostSearch
}

// A HostSearch passes the origins of results and audits to see, at least until it
// has met host, and reports whether it has. It need not repeat what an earlier call passed.
type HostSearch func(host string, see func(format.Origin)) (found bool, err error)

// New returns the notes of a directory, and reads nothing yet.
func New(dir *disk.Dir, search HostSearch) *Store { return &Store{disk: dir, search: search} }
