package textfile

import (
	"bufio"
	"io"
)

// A Reader hands out the lines of a text, and can show those that are yet to come.
type Reader struct {
	lines *bufio.Scanner
	ahead []string
	// unended is whether the last line that was scanned has no line ending.
	unended bool
}

// NewReader returns a reader of the [Lines] of source.
func NewReader(source io.Reader) *Reader {
	r := &Reader{lines: Lines(source)}
	r.lines.Split(func(data []byte, atEOF bool) (int, []byte, error) {
		advance, line, err := splitLine(data, atEOF)
		if advance > 0 {
			r.unended = atEOF && data[advance-1] != '\n' && data[advance-1] != '\r'
		}
		return advance, line, err
	})
	return r
}

// Next takes a line, which is valid until the next call of Next or Peek.
func (r *Reader) Next() (line []byte, ok bool) {
	if len(r.ahead) > 0 {
		line, r.ahead = []byte(r.ahead[0]), r.ahead[1:]
		return line, true
	}
	ok = r.lines.Scan()
	return r.lines.Bytes(), ok
}

// Peek returns the line that Next would return after i other calls.
func (r *Reader) Peek(i int) (line string, ok bool) {
	for len(r.ahead) <= i {
		if !r.lines.Scan() {
			return "", false
		}
		r.ahead = append(r.ahead, r.lines.Text())
	}
	return r.ahead[i], true
}

// CutShort reports whether the text ends within the line that was last taken.
func (r *Reader) CutShort() bool { return r.unended && len(r.ahead) == 0 }

// Err returns the error that ended the reading, or nil at the end of the text.
func (r *Reader) Err() error { return r.lines.Err() }
