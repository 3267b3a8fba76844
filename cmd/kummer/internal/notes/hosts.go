package notes

import (
	"iter"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/kummer/kummer/cmd/kummer/internal/disk"
	"github.com/kummer/kummer/cmd/kummer/internal/format"
)

// The name of a note ends in a host, so "TIME_node1.txt" may be a note on the
// host node1.txt, or a renamed one on node1. For a file that has only its name,
// the hosts that the directory knows of decide.

// separators are the characters of a host with which an added ending may begin.
const separators = "._+-"

// firstRuns maps a host to the time of its earliest run.
type firstRuns map[string]time.Time

func (m firstRuns) add(o format.Origin) {
	if first, found := m[o.Host]; !found || o.Run.Before(first) {
		m[o.Host] = o.Run
	}
}

func (m firstRuns) has(host string) bool {
	_, found := m[host]
	return found
}

// knownHosts is what a process has found out about hosts so far.
type knownHosts struct {
	// checked are from lines with a checksum, and named from notes of runs that
	// have only their names, which may have been changed as well.
	checked, named firstRuns
	// complete says that all results and audits were searched.
	complete bool
}

// runMeant returns o, unless its host has left nothing in the directory and is
// the name of one that has, with an ending added. It then returns the first run
// of that host. noted are the origins in other notes, which had a checksum.
func (store *Store) runMeant(o format.Origin, noted iter.Seq[format.Origin]) (format.Origin, error) {
	if !strings.ContainsAny(o.Host, separators) {
		return o, nil
	}
	for n := range noted {
		if n.Host == o.Host {
			return o, nil
		}
	}
	store.mu.Lock()
	defer store.mu.Unlock()
	known := &store.hosts
	if found, err := store.findHost(o.Host); found || err != nil {
		return o, err
	}
	for host := o.Host; strings.ContainsAny(host, separators); {
		host = host[:strings.LastIndexAny(host, separators)]
		if known.named.has(o.Host) && known.named.has(host) {
			break // each has runs of its own
		}
		for _, runs := range []firstRuns{known.checked, known.named} {
			if runs.has(host) && !runs[host].After(o.Run) {
				return format.Origin{Host: host, Run: runs[host]}, nil
			}
		}
	}
	return o, nil
}

// isHostCertain reports whether a host cannot be the name of another with an ending added.
func (store *Store) isHostCertain(host string) (bool, error) {
	if !strings.ContainsAny(host, separators) {
		return true, nil
	}
	store.mu.Lock()
	defer store.mu.Unlock()
	return store.findHost(host)
}

// findHost reports whether a line with a checksum names a host. It reads the runs,
// and then results and audits until it meets the host. The caller holds store.mu.
func (store *Store) findHost(host string) (bool, error) {
	known := &store.hosts
	if known.checked == nil {
		runs, err := store.runFiles()
		if err != nil {
			return false, err
		}
		*known = knownHosts{checked: firstRuns{}, named: firstRuns{}}
		for _, f := range runs {
			if f.content == sound {
				known.checked.add(f.note.Origin)
			} else {
				known.named.add(f.note.Origin)
			}
		}
	}
	if known.complete || known.checked.has(host) {
		return known.checked.has(host), nil
	}
	found, err := store.search(host, known.checked.add)
	known.complete = !found && err == nil
	return found, err
}

// runFiles reads the notes of runs. One without a sound line gets its note from its name.
func (store *Store) runFiles() ([]*noteFile, error) {
	return disk.Rereading(func() (files []*noteFile, _ error) {
		names, err := store.disk.List(runNotes.folder)
		for _, name := range slices.DeleteFunc(names, disk.IsHidden) {
			f, err := store.readNoteFile(runNotes, filepath.Join(runNotes.folder, name))
			if err != nil {
				return nil, err
			}
			ok := f.content == sound
			if !ok {
				f.note, ok = runNotes.parseName(f.unpackedName())
			}
			if ok {
				files = append(files, f)
			}
		}
		return files, err
	})
}
