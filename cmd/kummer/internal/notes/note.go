package notes

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"time"

	"github.com/kummer/kummer/cmd/kummer/internal/format"
	"github.com/kummer/kummer/cmd/kummer/internal/sieve"
)

// copiesFolder holds a second copy of every note but those of runs.
const copiesFolder = "copies"

// A note is one fact about a directory. Its file states the fact in a line with
// a checksum, and again in its name, which is all that older programs wrote.
type note struct {
	kind          *noteKind
	span          sieve.Range   // of a range
	format.Origin               // of every other kind, without a version
	p             uint32        // of a failure or a rejection
	digest        format.Digest // of a rejection
}

// A noteKind is a folder of notes, and the form of their names.
type noteKind struct {
	word, folder, layout string
	pattern              *regexp.Regexp // the time, p, the digest, the host, and what follows
}

func namePattern(middle string) *regexp.Regexp {
	return regexp.MustCompile(`^([0-9]{8}T[0-9]{6}Z)_` + middle + `([` + format.WordLetters + `]+)(.*)$`)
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
	return fmt.Appendf(line, " host=%s run=%s", n.Host, format.Time(n.Run))
}

// text returns the file of a note. The remark is for people, and is not read.
func (n note) text(remark string) []byte {
	return slices.Concat([]byte(format.Notes.Header()), format.AppendChecksum(n.fields(), 0), []byte(remark))
}

// parseLine reads the line of a note of this kind. The note must be one that a
// name can state, as [Store.Mend] makes a path of it.
func (k *noteKind) parseLine(line []byte) (note, bool) {
	text, err := format.CheckedText(line)
	if err != nil {
		return note{}, false
	}
	f, n := format.Fields{Rest: text}, note{kind: k}
	f.Next("note=")
	if k == rangeNotes {
		n.span = sieve.Range{From: f.Unsigned(f.Next("from="), 64), To: f.Unsigned(f.Next("to="), 64)}
	} else {
		if k == failureNotes || k == rejectionNotes {
			n.p = f.Uint32(f.Next("p="))
		}
		if k == rejectionNotes {
			n.digest = format.Digest(f.Next("record="))
		}
		n.Host, n.Run = f.Next("host="), f.Time(f.Next("run="))
	}
	named, ok := k.parseName(n.name())
	return n, f.Err == nil && ok && string(named.fields()) == text
}

func (n note) name() string {
	switch n.kind {
	case rangeNotes:
		return format.RangeName(n.span)
	case failureNotes:
		return fmt.Sprintf("%s_%d_%s", format.Time(n.Run), n.p, n.Host)
	case rejectionNotes:
		return fmt.Sprintf("%s_%d_%s_%s", format.Time(n.Run), n.p, n.digest, n.Host)
	}
	return format.Time(n.Run) + "_" + n.Host
}

// parseName reads the name of a note, less any ending that a host cannot have.
func (k *noteKind) parseName(name string) (note, bool) {
	if k == rangeNotes {
		span, ok := format.ParseRangeName(name)
		return note{kind: k, span: span}, ok
	}
	match := k.pattern.FindStringSubmatch(name)
	if match == nil {
		return note{}, false
	}
	run, errTime := time.Parse(format.TimeLayout, match[1])
	p, errPrime := strconv.ParseUint("0"+match[2], 10, 32)
	return note{kind: k, Origin: format.Origin{Host: match[4], Run: run}, p: uint32(p), digest: format.Digest(match[3])}, errTime == nil && errPrime == nil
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
