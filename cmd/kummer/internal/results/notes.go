package results

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/kummer/kummer/cmd/kummer/internal/sieve"
)

// copiesFolder holds a second copy of every note but those of runs.
const copiesFolder = "copies"

// The header begins with "kummer-results" because programs that read only the
// names of notes take any other content for a sign of compression, and would
// then cut the ending off a host such as node.example.br.
var notesFormat = format{"kummer-results-note", "1"}

// A note is one fact about a directory. Its file states the fact in a line with
// a checksum, and again in its name, which is all that older programs wrote.
type note struct {
	kind   *noteKind
	span   sieve.Range // of a range
	Origin             // of every other kind, without a version
	p      uint32      // of a failure or a rejection
	digest Digest      // of a rejection
}

// A noteKind is a folder of notes, and the form of their names.
type noteKind struct {
	word, folder, layout string
	pattern              *regexp.Regexp // the time, p, the digest, the host, and what follows
}

const wordLetters = `A-Za-z0-9._+-`

func namePattern(middle string) *regexp.Regexp {
	return regexp.MustCompile(`^([0-9]{8}T[0-9]{6}Z)_` + middle + `([` + wordLetters + `]+)(.*)$`)
}

var (
	rangeNotes      = &noteKind{"range", "ranges", "FROM-TO", nil}
	runNotes        = &noteKind{"run", "runs", "TIME_HOST", namePattern(`()()`)}
	withdrawalNotes = &noteKind{"withdrawal", "withdrawn", "TIME_HOST", namePattern(`()()`)}
	failureNotes    = &noteKind{"failure", "failures", "TIME_P_HOST", namePattern(`([0-9]+)_()`)}
	rejectionNotes  = &noteKind{"rejection", "rejected", "TIME_P_DIGEST_HOST", namePattern(`([0-9]+)_([0-9a-f]{16})_`)}

	// copiedKinds are the notes whose loss would change what the directory establishes.
	copiedKinds = []*noteKind{withdrawalNotes, failureNotes, rejectionNotes, rangeNotes}
)

func (k *noteKind) copiesFolder() string { return filepath.Join(copiesFolder, k.folder) }

var notInWord = regexp.MustCompile(`[^` + wordLetters + `]`)

// Word returns a host or version as it is stored: fit for a field and a file name.
func Word(text string) string {
	if text == "" {
		return "unknown"
	}
	word := notInWord.ReplaceAllString(text, "_")
	return word[:min(len(word), 128)]
}

// fields returns the line of a note, up to its checksum.
func (n note) fields() []byte {
	line := []byte("note=" + n.kind.word)
	switch n.kind {
	case rangeNotes:
		return fmt.Appendf(line, " from=%d to=%d", n.span.From, n.span.To)
	case failureNotes:
		line = fmt.Appendf(line, " p=%d", n.p)
	case rejectionNotes:
		line = fmt.Appendf(line, " p=%d record=%s", n.p, n.digest)
	}
	return fmt.Appendf(line, " host=%s run=%s", n.Host, formatTime(n.Run))
}

// text returns the file of a note. The remark is for people, and is not read.
func (n note) text(remark string) []byte {
	return append(appendChecksum(append([]byte(notesFormat.header()), n.fields()...), len(notesFormat.header())), remark...)
}

// parseLine reads the line of a note of this kind. The note must be one that a
// name can state, as [Dir.Mend] makes a path of it.
func (k *noteKind) parseLine(line []byte) (note, bool) {
	text, err := checkedText(line)
	if err != nil {
		return note{}, false
	}
	f, n := fields{rest: text}, note{kind: k}
	f.next("note=")
	if k == rangeNotes {
		n.span = sieve.Range{From: f.unsigned(f.next("from="), 64), To: f.unsigned(f.next("to="), 64)}
	} else {
		if k == failureNotes || k == rejectionNotes {
			n.p = f.uint32(f.next("p="))
		}
		if k == rejectionNotes {
			n.digest = Digest(f.next("record="))
		}
		n.Host, n.Run = f.next("host="), f.time(f.next("run="))
	}
	named, ok := k.parseName(n.name())
	return n, f.err == nil && ok && string(named.fields()) == text
}

func (n note) name() string {
	switch n.kind {
	case rangeNotes:
		return rangeName(n.span)
	case failureNotes:
		return fmt.Sprintf("%s_%d_%s", formatTime(n.Run), n.p, n.Host)
	case rejectionNotes:
		return fmt.Sprintf("%s_%d_%s_%s", formatTime(n.Run), n.p, n.digest, n.Host)
	}
	return formatTime(n.Run) + "_" + n.Host
}

// parseName reads the name of a note, less any ending that a host cannot have.
func (k *noteKind) parseName(name string) (note, bool) {
	if k == rangeNotes {
		span, ok := parseRangeName(name)
		return note{kind: k, span: span}, ok
	}
	match := k.pattern.FindStringSubmatch(name)
	if match == nil {
		return note{}, false
	}
	run, errTime := time.Parse(timeLayout, match[1])
	p, errPrime := strconv.ParseUint("0"+match[2], 10, 32)
	return note{kind: k, Origin: Origin{Host: match[4], Run: run}, p: uint32(p), digest: Digest(match[3])}, errTime == nil && errPrime == nil
}

const idLength = 16

// id is the name of the copy. It shares nothing with the name of the note, so
// that no pattern removes or renames both by accident.
func (n note) id() string {
	sum := sha256.Sum256(n.fields())
	return hex.EncodeToString(sum[:])[:idLength]
}

// path and copyPath are relative to the directory.
func (n note) path() string     { return filepath.Join(n.kind.folder, n.name()) }
func (n note) copyPath() string { return filepath.Join(n.kind.copiesFolder(), n.id()) }

// String names the fact in a message.
func (n note) String() string {
	if n.kind == rangeNotes {
		return "the range " + n.span.String()
	}
	return "the " + n.kind.word + " note on host " + n.Host
}

// isHidden reports whether a name is that of a draft, or of the kind that file
// managers and copying tools leave.
func isHidden(name string) bool { return strings.HasPrefix(name, ".") }
