package notes

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"time"

	"github.com/kummer/kummer/cmd/kummer/internal/disk"
	"github.com/kummer/kummer/cmd/kummer/internal/format"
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
func (store *Store) readNoteFile(kind *noteKind, path string) (*noteFile, error) {
	f := &noteFile{path: path, content: damaged}
	f.cause = store.disk.ReadFile(filepath.Join(store.disk.Path, path), func(file *os.File) error {
		info, err := file.Stat()
		if err != nil {
			return err
		}
		f.modified = info.ModTime()
		f.text, err = io.ReadAll(io.LimitReader(file, textfile.MaxLine))
		return err
	})
	if disk.Vanished(f.cause) {
		return nil, f.cause
	}
	if f.cause == nil {
		if err := f.parse(kind); err != nil {
			return nil, fmt.Errorf("%s: %w", filepath.Join(store.disk.Path, path), err)
		}
	}
	return f, nil
}

// parse finds out what the text of the file is. The error wraps [format.ErrVersion].
func (f *noteFile) parse(kind *noteKind) error {
	if len(bytes.TrimSpace(f.text)) == 0 || bytes.HasPrefix(f.text, []byte(format.Results.Name+" ")) {
		f.content, f.cause = nameOnly, errNoSoundLine
		return nil
	}
	f.content, f.cause = foreign, errNoSoundLine
	for lines := textfile.Lines(bytes.NewReader(f.text)); lines.Scan(); {
		isHeader, err := format.Notes.CheckHeader(lines.Text())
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
	oldFailureLine = regexp.MustCompile(`(?m)^p=[0-9]+ host=([` + format.WordLetters + `]+) version=\S+ time=`)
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
	return strings.TrimPrefix(string(f.text), format.Results.Header())
}

// write stores a new note. The copy comes first, so that a note that is seen has one.
func (store *Store) write(n note, remark string) error {
	if n.kind == runNotes {
		return store.disk.Put(n.text(remark), time.Time{}, disk.Unflushed, n.path()) // no run outlives a loss of power
	}
	return store.disk.Put(n.text(remark), time.Time{}, disk.Flushed, n.copyPath(), n.path())
}
