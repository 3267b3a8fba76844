package results

import (
	"encoding"
	"errors"
	"fmt"
	"hash/crc32"
	"strconv"
	"strings"
	"time"

	"github.com/kummer/kummer/bernoulli"
	"github.com/kummer/kummer/cyclotomic"
)

const (
	checkKey   = " crc="
	timeLayout = "20060102T150405Z"
)

// ErrVersion is a file in a format that this program does not know.
var ErrVersion = errors.New("unknown result format")

// A format is what the first line of a file states.
type format struct{ name, version string }

var (
	resultsFormat = format{"kummer-results", "1"}
	auditsFormat  = format{"kummer-audits", "1"}
)

func (f format) header() string { return f.name + " " + f.version + "\n" }

// checkHeader reports whether a line is a header. The error wraps [ErrVersion].
func (f format) checkHeader(line string) (bool, error) {
	rest, found := strings.CutPrefix(line, f.name+" ")
	version, _, _ := strings.Cut(rest, " ")
	if !found || version == "" || strings.Trim(version, "0123456789.") != "" {
		return false, nil
	}
	if version != f.version {
		return true, fmt.Errorf("%w: it has version %.20s and this program knows version %s; use a newer kummer, or mend the first line if it is damaged",
			ErrVersion, version, f.version)
	}
	return true, nil
}

func formatTime(t time.Time) string { return t.UTC().Format(timeLayout) }

// appendLine appends a record with its checksum and a line feed.
func (r *Record) appendLine(dst []byte) []byte {
	start := len(dst)
	dst = r.appendMathematics(dst)
	dst = fmt.Appendf(dst, " method=%s bound=%s", r.Method, r.Bound)
	return r.endLine(dst, start)
}

// appendMathematics appends the fields that are the same whoever computes them.
func (r *Record) appendMathematics(dst []byte) []byte {
	dst = fmt.Appendf(dst, "p=%d indices=", r.P)
	number := func(n uint32, separator byte, wanted bool) {
		if wanted {
			dst = append(dst, separator)
		}
		dst = strconv.AppendUint(dst, uint64(n), 10)
	}
	for i, k := range r.Indices {
		number(k, ',', i > 0)
	}
	dst = append(dst, " least="...)
	for i, b := range r.Least {
		number(b.R, ',', i > 0)
		number(b.Value, ':', true)
	}
	for _, c := range r.Pairs {
		dst = fmt.Appendf(dst, " pair=%d,%d,%d,%d,%d,%d,%d,%s,%s,%s",
			c.R, c.Q, c.V, c.S, c.T, c.Beta0, c.Beta1, c.Criterion, c.Vandiver, c.Iwasawa)
	}
	return dst
}

// endLine finishes the line that begins at start with the origin, the checksum and a line feed.
func (o Origin) endLine(dst []byte, start int) []byte {
	dst = fmt.Appendf(dst, " host=%s version=%s run=%s", o.Host, o.Version, formatTime(o.Run))
	return appendChecksum(dst, start)
}

// appendChecksum finishes the line that begins at start with its checksum and a line feed.
func appendChecksum(dst []byte, start int) []byte {
	return fmt.Appendf(dst, "%s%08x\n", checkKey, crc32.ChecksumIEEE(dst[start:]))
}

// checkedText returns what stands before the checksum of a line, if that is right.
func checkedText(line []byte) (string, error) {
	end := len(line) - len(checkKey) - 8
	if end < 0 || string(line[end:end+len(checkKey)]) != checkKey {
		return "", errors.New("it does not end in a checksum")
	}
	if sum, err := strconv.ParseUint(string(line[len(line)-8:]), 16, 32); err != nil || uint32(sum) != crc32.ChecksumIEEE(line[:end]) {
		return "", errors.New("its checksum is wrong")
	}
	return string(line[:end]), nil
}

// parseLine is the inverse of appendLine, without the line feed.
func parseLine(line []byte) (Record, error) {
	text, err := checkedText(line)
	if err != nil {
		return Record{}, err
	}
	return parseFields(text)
}

func parseFields(text string) (Record, error) {
	f := fields{rest: text}
	r := Record{P: f.uint32(f.next("p=")), Least: make([]bernoulli.Residue, 0, LeastCount)}
	for list := f.next("indices="); list != ""; {
		r.Indices = append(r.Indices, f.uint32(cut(&list, ",")))
	}
	for list := f.next("least="); list != ""; {
		r.Least = append(r.Least, bernoulli.Residue{R: f.uint32(cut(&list, ":")), Value: f.uint32(cut(&list, ","))})
	}
	for strings.HasPrefix(f.rest, "pair=") {
		r.Pairs = append(r.Pairs, f.pair(r.P))
	}
	f.enum(&r.Method, f.next("method="))
	f.enum(&r.Bound, f.next("bound="))
	r.Origin = f.origin()
	if f.err != nil {
		return Record{}, f.err
	}
	return r, r.validate()
}

// cut removes and returns what stands before the first separator.
func cut(list *string, separator string) (item string) {
	item, *list, _ = strings.Cut(*list, separator)
	return item
}

// fields reads a line from left to right, and keeps the first error.
type fields struct {
	rest string
	err  error
}

func (f *fields) note(err error) {
	if f.err == nil {
		f.err = err
	}
}

func (f *fields) next(key string) string {
	value, found := strings.CutPrefix(cut(&f.rest, " "), key)
	if !found {
		f.note(fmt.Errorf("it lacks %s", key))
	}
	return value
}

func (f *fields) unsigned(text string, bits int) uint64 {
	n, err := strconv.ParseUint(text, 10, bits)
	f.note(err)
	return n
}

func (f *fields) uint32(text string) uint32 { return uint32(f.unsigned(text, 32)) }

func (f *fields) time(text string) time.Time {
	t, err := time.Parse(timeLayout, text)
	f.note(err)
	return t
}

func (f *fields) enum(dst encoding.TextUnmarshaler, text string) {
	f.note(dst.UnmarshalText([]byte(text)))
}

func (f *fields) pair(p uint32) cyclotomic.Report {
	list := f.next("pair=")
	item := func() string { return cut(&list, ",") }
	c := cyclotomic.Report{
		P: p, R: f.uint32(item()), Q: f.unsigned(item(), 64), V: f.unsigned(item(), 64),
		S: f.uint32(item()), T: f.uint32(item()), Beta0: f.uint32(item()), Beta1: f.uint32(item()),
	}
	f.enum(&c.Criterion, item())
	f.enum(&c.Vandiver, item())
	f.enum(&c.Iwasawa, list)
	return c
}

// origin reads the last fields of a line.
func (f *fields) origin() Origin {
	o := Origin{Host: f.next("host="), Version: f.next("version="), Run: f.time(f.next("run="))}
	if f.rest != "" {
		f.note(errors.New("it has unknown fields"))
	}
	return o
}
