package results

import (
	"bytes"
	"iter"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/kummer/kummer/cmd/kummer/internal/textfile"
)

// The name of a note ends in a host, so "TIME_node1.txt" may be a note on the
// host node1.txt, or a renamed one on node1. For a file that has only its name,
// the hosts that the directory knows of decide.

// separators are the characters of a host with which an added ending may begin.
const separators = "._+-"

// firstRuns maps a host to the time of its earliest run.
type firstRuns map[string]time.Time

func (m firstRuns) add(o Origin) {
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
	// scanned are the files of results and audits that were read, and complete says that all were.
	scanned  map[string]bool
	complete bool
}

// runMeant returns o, unless its host has left nothing in the directory and is
// the name of one that has, with an ending added. It then returns the first run
// of that host. noted are the origins in other notes, which had a checksum.
func (d Dir) runMeant(o Origin, noted iter.Seq[Origin]) (Origin, error) {
	if !strings.ContainsAny(o.Host, separators) {
		return o, nil
	}
	for n := range noted {
		if n.Host == o.Host {
			return o, nil
		}
	}
	d.cache.mu.Lock()
	defer d.cache.mu.Unlock()
	known := &d.cache.hosts
	if found, err := d.findHost(known, o.Host); found || err != nil {
		return o, err
	}
	for host := o.Host; strings.ContainsAny(host, separators); {
		host = host[:strings.LastIndexAny(host, separators)]
		if known.named.has(o.Host) && known.named.has(host) {
			break // each has runs of its own
		}
		for _, runs := range []firstRuns{known.checked, known.named} {
			if runs.has(host) && !runs[host].After(o.Run) {
				return Origin{Host: host, Run: runs[host]}, nil
			}
		}
	}
	return o, nil
}

// isHostCertain reports whether a host cannot be the name of another with an ending added.
func (d Dir) isHostCertain(host string) (bool, error) {
	if !strings.ContainsAny(host, separators) {
		return true, nil
	}
	d.cache.mu.Lock()
	defer d.cache.mu.Unlock()
	return d.findHost(&d.cache.hosts, host)
}

// findHost reports whether a line with a checksum names a host. It reads the
// runs, and then results and audits until it meets the host, each file only once.
func (d Dir) findHost(known *knownHosts, host string) (bool, error) {
	if known.checked == nil {
		runs, err := d.runFiles()
		if err != nil {
			return false, err
		}
		*known = knownHosts{checked: firstRuns{}, named: firstRuns{}, scanned: map[string]bool{}}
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
	names, err := d.resultFolders()
	if err != nil {
		return false, err
	}
	for _, name := range names {
		for _, folder := range []string{name, filepath.Join(auditsFolder, name)} {
			if found, err := rereading(func() (bool, error) { return d.findHostIn(folder, known, host) }); found || err != nil {
				return found, err
			}
		}
	}
	known.complete = true
	return false, nil
}

func (d Dir) findHostIn(folder string, known *knownHosts, host string) (bool, error) {
	names, err := d.list(folder)
	for _, name := range names {
		f, ok := d.fileNamed(folder, name)
		if !ok || known.scanned[f.path] {
			continue
		}
		if err := d.system.readFile(f.path, known.scan); err != nil {
			return false, err
		}
		known.scanned[f.path] = true
		if known.checked.has(host) {
			return true, nil
		}
	}
	return false, err
}

// scan takes in the origin of each sound line of a file of results or audits.
func (known *knownHosts) scan(file *os.File) error {
	lines := textfile.Lines(file)
	for lines.Scan() {
		text, _ := checkedText(bytes.TrimSpace(lines.Bytes())) // empty for a damaged line
		if i := strings.LastIndex(text, " host="); i >= 0 {
			f := fields{rest: text[i+1:]}
			if o := f.origin(); f.err == nil {
				known.checked.add(o)
			}
		}
	}
	return lines.Err()
}

// runFiles reads the notes of runs. One without a sound line gets its note from its name.
func (d Dir) runFiles() ([]*noteFile, error) {
	return rereading(func() (files []*noteFile, _ error) {
		names, err := d.list(runNotes.folder)
		for _, name := range slices.DeleteFunc(names, isHidden) {
			f, err := d.readNoteFile(runNotes, filepath.Join(runNotes.folder, name))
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
