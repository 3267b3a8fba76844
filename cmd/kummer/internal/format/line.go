// Package format has the syntax that results, audits and notes share: headers,
// lines of fields with a checksum, and the parts of names. docs/format.md specifies it.
package format

import (
	"encoding"
	"errors"
	"fmt"
	"hash/crc32"
	"strconv"
	"strings"
	"time"
)

const (
	checkKey = " crc="
	// TimeLayout is the form of a stored time, for [time.Parse].
	TimeLayout = "20060102T150405Z"
)

// ErrVersion is a file in a format that this program does not know.
var ErrVersion = errors.New("unknown result format")

// A Kind is the name and the version that the first line of a file states.
type Kind struct{ Name, Version string }

// The kinds of file.
var (
	Results = Kind{"kummer-results", "1"}
	Audits  = Kind{"kummer-audits", "1"}
	// Notes begins with "kummer-results" because programs that read only the
	// names of notes take any other content for a sign of compression, and would
	// then cut the ending off a host such as node.example.br.
	Notes = Kind{"kummer-results-note", "1"}
)

// Header returns the first line of a file, with its line feed.
func (k Kind) Header() string { return k.Name + " " + k.Version + "\n" }

// CheckHeader reports whether a line is a header. The error wraps [ErrVersion].
func (k Kind) CheckHeader(line string) (bool, error) {
	rest, found := strings.CutPrefix(line, k.Name+" ")
	version, _, _ := strings.Cut(rest, " ")
	if !found || version == "" || strings.Trim(version, "0123456789.") != "" {
		return false, nil
	}
	if version != k.Version {
		return true, fmt.Errorf("%w: it has version %.20s and this program knows version %s; use a newer kummer, or mend the first line if it is damaged",
			ErrVersion, version, k.Version)
	}
	return true, nil
}

// Time returns a time as it is stored.
func Time(t time.Time) string { return t.UTC().Format(TimeLayout) }

// EndLine finishes the line that begins at start with the origin, the checksum and a line feed.
func (o Origin) EndLine(dst []byte, start int) []byte {
	dst = fmt.Appendf(dst, " host=%s version=%s run=%s", o.Host, o.Version, Time(o.Run))
	return AppendChecksum(dst, start)
}

// AppendChecksum finishes the line that begins at start with its checksum and a line feed.
func AppendChecksum(dst []byte, start int) []byte {
	return fmt.Appendf(dst, "%s%08x\n", checkKey, crc32.ChecksumIEEE(dst[start:]))
}

// CheckedText returns what stands before the checksum of a line, if the checksum is right.
func CheckedText(line []byte) (string, error) {
	end := len(line) - len(checkKey) - 8
	if end < 0 || string(line[end:end+len(checkKey)]) != checkKey {
		return "", errors.New("it does not end in a checksum")
	}
	if sum, err := strconv.ParseUint(string(line[len(line)-8:]), 16, 32); err != nil || uint32(sum) != crc32.ChecksumIEEE(line[:end]) {
		return "", errors.New("its checksum is wrong")
	}
	return string(line[:end]), nil
}

// Cut removes and returns what stands before the first separator.
func Cut(list *string, separator string) (item string) {
	item, *list, _ = strings.Cut(*list, separator)
	return item
}

// Fields reads a line from left to right, and keeps the first error.
type Fields struct {
	// Rest is the text that remains to be read.
	Rest string
	Err  error
}

func (f *Fields) keep(err error) {
	if f.Err == nil {
		f.Err = err
	}
}

// Next takes the field that begins with key, and returns its value.
func (f *Fields) Next(key string) string {
	value, found := strings.CutPrefix(Cut(&f.Rest, " "), key)
	if !found {
		f.keep(fmt.Errorf("it lacks %s", key))
	}
	return value
}

// Unsigned parses a number of at most the given bits.
func (f *Fields) Unsigned(text string, bits int) uint64 {
	n, err := strconv.ParseUint(text, 10, bits)
	f.keep(err)
	return n
}

// Uint32 parses a number below 2³².
func (f *Fields) Uint32(text string) uint32 { return uint32(f.Unsigned(text, 32)) }

// Time parses a stored time.
func (f *Fields) Time(text string) time.Time {
	t, err := time.Parse(TimeLayout, text)
	f.keep(err)
	return t
}

// Enum parses the name of a constant into dst.
func (f *Fields) Enum(dst encoding.TextUnmarshaler, text string) {
	f.keep(dst.UnmarshalText([]byte(text)))
}

// Origin reads the last fields of a line.
func (f *Fields) Origin() Origin {
	o := Origin{Host: f.Next("host="), Version: f.Next("version="), Run: f.Time(f.Next("run="))}
	if f.Rest != "" {
		f.keep(errors.New("it has unknown fields"))
	}
	return o
}

// An Origin is one run of the program.
type Origin struct {
	Host    string
	Version string
	// Run is when it started, in whole seconds.
	Run time.Time
}

// A Digest names the mathematics of a record: records that agree have one digest.
type Digest string
