package results

import (
	"bytes"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"time"

	"github.com/kummer/kummer/cmd/kummer/internal/textfile"
)

// A content is what was found in a file among the notes.
type content int

const (
	// sound has the line of a note, with the right checksum.
	sound content = iota
	// nameOnly is as older programs wrote it: empty, or with a remark under the header of results.
	nameOnly
	// damaged has the header of a note and no sound line, or cannot be read.
	damaged
	// foreign is anything else, such as a compressed note.
	foreign
)

// A noteFile is a file among the notes or their copies.
type noteFile struct {
	path     string // relative to the directory
	content  content
	cause    error // why it is damaged or foreign
	note     note  // of a sound file
	text     []byte
	modified time.Time
}

var errNoSoundLine = errors.New("it has no line of such a note with a right checksum")

// readNoteFile fails only if the file has vanished, or a newer program wrote it.
func (d Dir) readNoteFile(kind *noteKind, path string) (*noteFile, error) {
	f := &noteFile{path: path, content: damaged}
	f.cause = d.system.readFile(filepath.Join(d.path, path), func(file *os.File) error {
		info, err := file.Stat()
		if err != nil {
			return err
		}
		f.modified = info.ModTime()
		f.text, err = io.ReadAll(io.LimitReader(file, textfile.MaxLine))
		return err
	})
	if vanished(f.cause) {
		return nil, f.cause
	}
	if f.cause == nil {
		if err := f.parse(kind); err != nil {
			return nil, fmt.Errorf("%s: %w", filepath.Join(d.path, path), err)
		}
	}
	return f, nil
}

// parse finds out what the text of the file is. The error wraps [ErrVersion].
func (f *noteFile) parse(kind *noteKind) error {
	if len(bytes.TrimSpace(f.text)) == 0 || bytes.HasPrefix(f.text, []byte(resultsFormat.name+" ")) {
		f.content, f.cause = nameOnly, errNoSoundLine
		return nil
	}
	f.content, f.cause = foreign, errNoSoundLine
	for lines := textfile.Lines(bytes.NewReader(f.text)); lines.Scan(); {
		isHeader, err := notesFormat.checkHeader(lines.Text())
		if err != nil {
			return err
		} else if isHeader {
			f.content = damaged
		} else if n, ok := kind.parseLine(bytes.TrimSpace(lines.Bytes())); ok {
			f.content, f.cause, f.note = sound, nil, n
			break
		}
	}
	return nil
}

var (
	packedSuffix = regexp.MustCompile(`(\.tar)?\.(tar|tgz|gz|bz2|xz|zst|lz|lz4|lzma|lzo|br|Z|zip|7z)$`)
	// oldFailureLine is the line, without a checksum, that older programs put in the note of a failure.
	oldFailureLine = regexp.MustCompile(`(?m)^p=[0-9]+ host=([` + wordLetters + `]+) version=\S+ time=`)
)

// isPacked tells a compressed note from that of a host whose name has such an ending.
func (f *noteFile) isPacked() bool { return f.content == foreign && packedSuffix.MatchString(f.path) }

// unpackedName returns the name of the file, less the ending that a compressor has added.
func (f *noteFile) unpackedName() string {
	if f.isPacked() {
		return packedSuffix.ReplaceAllString(filepath.Base(f.path), "")
	}
	return filepath.Base(f.path)
}

// hostInside returns the host that an older program wrote into the note of a failure, or "".
func (f *noteFile) hostInside() string {
	if match := oldFailureLine.FindSubmatch(f.text); match != nil {
		return string(match[1])
	}
	return ""
}

// remark returns what is worth keeping of a file that has no sound line.
func (f *noteFile) remark() string {
	if f.isPacked() {
		return ""
	}
	return strings.TrimPrefix(string(f.text), resultsFormat.header())
}

// store writes a new note. The copy comes first, so that a note that is seen has one.
func (d Dir) store(n note, remark string) error {
	if n.kind == runNotes {
		return d.put(n.text(remark), time.Time{}, unflushed, n.path()) // no run outlives a loss of power
	}
	return d.put(n.text(remark), time.Time{}, flushed, n.copyPath(), n.path())
}

// A durability says whether a file has to be on disk before it gets its name.
type durability bool

const flushed, unflushed durability = true, false

// put gives each path the text in one step, and all in quick succession. They
// get the time of modification, unless that is zero.
func (d Dir) put(text []byte, modified time.Time, flush durability, paths ...string) (err error) {
	var drafts []string
	defer func() {
		for _, draft := range drafts {
			if err != nil {
				_ = os.Remove(draft) // the first error is the one to report
			}
			if flush {
				syncFolder(filepath.Dir(draft))
			}
		}
	}()
	for _, path := range paths {
		draft, err := create(filepath.Join(d.path, filepath.Dir(path), "."+rand.Text()))
		if err != nil {
			return err
		}
		drafts = append(drafts, draft.Name())
		if _, err = draft.Write(text); err == nil && flush == flushed {
			err = draft.Sync()
		}
		if err := errors.Join(err, draft.Close()); err != nil {
			return err
		}
		if !modified.IsZero() {
			_ = os.Chtimes(draft.Name(), modified, modified) // at worst, submit.sh runs finished tasks again
		}
	}
	for i, path := range paths {
		if err := d.system.patiently(func() error { return d.system.rename(drafts[i], filepath.Join(d.path, path)) }); err != nil {
			return err
		}
	}
	return nil
}
