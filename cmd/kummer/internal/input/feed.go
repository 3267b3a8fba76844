package input

import (
	"bufio"
	"io"
)

// A feed hands out the lines of a text, and can show those that are yet to come.
type feed struct {
	lines *bufio.Scanner
	ahead []string
	// unended is whether the last line that was scanned has no line ending.
	unended bool
}

func newFeed(r io.Reader) *feed {
	f := &feed{lines: Lines(r)}
	f.lines.Split(func(data []byte, atEOF bool) (int, []byte, error) {
		advance, line, err := splitLine(data, atEOF)
		if advance > 0 {
			f.unended = atEOF && data[advance-1] != '\n' && data[advance-1] != '\r'
		}
		return advance, line, err
	})
	return f
}

// next takes a line, which is valid until the next call of next or peek.
func (f *feed) next() (line []byte, ok bool) {
	if len(f.ahead) > 0 {
		line, f.ahead = []byte(f.ahead[0]), f.ahead[1:]
		return line, true
	}
	ok = f.lines.Scan()
	return f.lines.Bytes(), ok
}

// peek returns the line that next would return after i other calls.
func (f *feed) peek(i int) (line string, ok bool) {
	for len(f.ahead) <= i {
		if !f.lines.Scan() {
			return "", false
		}
		f.ahead = append(f.ahead, f.lines.Text())
	}
	return f.ahead[i], true
}

// cutShort reports whether the text ends within the line that was last taken.
func (f *feed) cutShort() bool { return f.unended && len(f.ahead) == 0 }
