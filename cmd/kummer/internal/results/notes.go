package results

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// A note is a file whose name says all that the program needs, so it cannot be
// torn. Every note names a run, and some name a prime and a record.
type note struct {
	Origin // without a version
	p      uint32
	digest Digest
	// altered is a name that was changed, and can be read all the same.
	altered bool
}

// A noteKind is a folder of notes, and the form of their names.
type noteKind struct {
	folder  string
	layout  string
	pattern *regexp.Regexp // the time, p, the digest, the host, and what follows
}

const wordLetters = `A-Za-z0-9._+-`

func newNoteKind(folder, layout, middle string) noteKind {
	return noteKind{folder, layout, regexp.MustCompile(`^([0-9]{8}T[0-9]{6}Z)_` + middle + `([` + wordLetters + `]+)(.*)$`)}
}

var (
	runNotes        = newNoteKind("runs", "TIME_HOST", `()()`)
	withdrawalNotes = newNoteKind("withdrawn", "TIME_HOST", `()()`)
	failureNotes    = newNoteKind("failures", "TIME_P_HOST", `([0-9]+)_()`)
	rejectionNotes  = newNoteKind("rejected", "TIME_P_DIGEST_HOST", `([0-9]+)_([0-9a-f]{16})_`)
)

var notInWord = regexp.MustCompile(`[^` + wordLetters + `]`)

// Word returns a host or version as it is stored: fit for a field and a file name.
func Word(text string) string {
	if text == "" {
		return "unknown"
	}
	word := notInWord.ReplaceAllString(text, "_")
	return word[:min(len(word), 128)]
}

func (d Dir) writeNote(folder, name, text string) error {
	folder = filepath.Join(d.path, folder)
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return err
	}
	file, err := os.OpenFile(filepath.Join(folder, name), os.O_WRONLY|os.O_CREATE, 0o666)
	if err != nil {
		return err
	}
	_, err = file.WriteString(text)
	err = errors.Join(err, file.Sync(), file.Close())
	syncFolder(folder)
	return err
}

// notes returns the notes of a kind, in order of time.
func (d Dir) notes(kind noteKind) ([]note, error) {
	names, err := d.list(kind.folder)
	var notes []note
	for _, name := range names {
		if n, ok := d.noteNamed(kind, name); ok {
			notes = append(notes, n)
		}
	}
	return notes, err
}

// noteNamed reads the name of a note. What a compressor or a file manager has
// added to its end is left out, as a note that is lost lets bad results count.
func (d Dir) noteNamed(kind noteKind, name string) (note, bool) {
	match := kind.pattern.FindStringSubmatch(name)
	if match == nil {
		return note{}, false
	}
	run, errTime := time.Parse(timeLayout, match[1])
	p, errPrime := strconv.ParseUint("0"+match[2], 10, 32)
	n := note{Origin{Host: match[4], Run: run}, uint32(p), Digest(match[3]), match[5] != ""}
	if suffix := packedSuffix.FindString(n.Host); suffix != "" && d.isPacked(filepath.Join(kind.folder, name)) {
		n.Host = strings.TrimSuffix(n.Host, suffix)
		n.altered = true
	}
	return n, errTime == nil && errPrime == nil
}

var packedSuffix = regexp.MustCompile(`(\.tar)?\.(tar|tgz|gz|bz2|xz|zst|lz|lz4|lzma|lzo|br|Z|zip|7z)$`)

// isPacked tells a compressed note from that of a host with such a name, which
// is empty or begins with a header.
func (d Dir) isPacked(name string) bool {
	var head []byte
	err := d.system.readFile(filepath.Join(d.path, name), func(file *os.File) (err error) {
		head, err = io.ReadAll(io.LimitReader(file, int64(len(resultsFormat.name))))
		return err
	})
	return err == nil && !strings.HasPrefix(resultsFormat.name, string(head))
}

// noteComplaint returns "" for a name that is as it was written.
func (d Dir) noteComplaint(kind noteKind, name string) string {
	n, ok := d.noteNamed(kind, name)
	switch {
	case !ok:
		return "is ignored: its name is not of the form " + kind.layout
	case n.altered:
		return "is taken for a note on host " + n.Host + "; unpack it, or give it back its name"
	}
	return ""
}
