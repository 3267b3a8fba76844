// Package textfile reads lines in any of the encodings and line endings that editors save.
package textfile

import (
	"bufio"
	"bytes"
	"io"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

const (
	// MaxLine is the length in bytes of the longest line that is read whole.
	MaxLine = 1 << 20

	byteOrderMark = "\ufeff"
)

// Lines returns a scanner over the lines of a text in UTF-8, UTF-16 or UTF-32,
// with or without byte-order marks, and with LF, CRLF or CR ending each line.
// A line that is too long comes in parts of MaxLine bytes.
func Lines(r io.Reader) *bufio.Scanner {
	buffered := bufio.NewReader(r)
	head, err := buffered.Peek(4)
	var text io.Reader = buffered
	if err != nil && err != io.EOF {
		text = failedReader{err}
	} else if wide := wideEncoding(head); wide != nil {
		text = wide.NewDecoder().Reader(buffered)
	}
	lines := bufio.NewScanner(text)
	lines.Buffer(make([]byte, 64<<10), MaxLine+2)
	lines.Split(splitLine)
	return lines
}

type failedReader struct{ err error }

func (r failedReader) Read([]byte) (int, error) { return 0, r.err }

// wideEncoding recognises UTF-16 and UTF-32 by their mark, and UTF-16 without
// one by the zero bytes of its first two characters.
func wideEncoding(head []byte) encoding.Encoding {
	if len(head) < 4 {
		return nil
	}
	switch zeros := [4]bool{head[0] == 0, head[1] == 0, head[2] == 0, head[3] == 0}; {
	case string(head) == "\xff\xfe\x00\x00", string(head) == "\x00\x00\xfe\xff":
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case string(head[:2]) == "\xff\xfe", zeros == [4]bool{false, true, false, true}:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case string(head[:2]) == "\xfe\xff", zeros == [4]bool{true, false, true, false}:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return nil
}

func splitLine(data []byte, atEOF bool) (advance int, line []byte, err error) {
	end := 0
	for end < len(data) && data[end] != '\n' && data[end] != '\r' {
		end++
	}
	switch {
	case end >= MaxLine:
		return MaxLine, data[:MaxLine], nil
	case len(data) == 0, !atEOF && (end == len(data) || string(data[end:]) == "\r"):
		return 0, nil, nil
	}
	advance = min(end+1, len(data))
	if bytes.HasPrefix(data[end:], []byte("\r\n")) {
		advance++
	}
	// Files that were joined have marks in the middle.
	line = data[:end]
	for bytes.HasPrefix(line, []byte(byteOrderMark)) {
		line = line[len(byteOrderMark):]
	}
	return advance, line, nil
}
