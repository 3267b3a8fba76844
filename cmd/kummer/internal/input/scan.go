package input

import (
	"errors"
	"fmt"
	"strings"
	"unicode"
)

// maxTitles is the most lines of text that may stand above the numbers.
const maxTitles = 20

// A scan is the state of reading a list.
type scan struct {
	List
	layout
	visit func(numbers []uint64, line int) error

	line    int
	titles  int
	header  *columns // nil until one is met
	labels  rLabels
	grouper grouper
	buffer  []uint64

	// rows counts those that were read, and visited those that had a prime left in them.
	rows, visited int
	numbering     *numbering // nil unless the first column counts the rows
}

// A lineError is an error with its place.
type lineError struct{ error }

func (e lineError) Unwrap() error { return e.error }

// atLine names the place of an error, unless that is nil or has one.
func atLine(list string, line int, err error) error {
	if err == nil || errors.As(err, new(lineError)) {
		return err
	}
	return lineError{fmt.Errorf("%s, line %d: %w", list, line, err)}
}

// each passes the numbers of each row to visit, once they have been checked.
func (l List) each(form layout, visit func(numbers []uint64, line int) error) error {
	if form.checkPlain == nil {
		form.checkPlain = form.check
	}
	s := &scan{List: l, layout: form, visit: visit}
	s.grouper = grouper{byLine: !form.withIndices, emit: s.readRow}
	lines := Lines(l.Reader)
	for s.line = 1; lines.Scan(); s.line++ {
		if err := s.read(lines.Bytes()); err != nil {
			return atLine(l.Name, s.line, err)
		}
	}
	if err := lines.Err(); err != nil {
		return fmt.Errorf("reading %s: %w", l.Name, err)
	}
	return s.finish()
}

func (s *scan) finish() error {
	if err := s.grouper.endRow(); err != nil {
		return err
	}
	for _, bracket := range s.grouper.open {
		if bracket.sign == "<" {
			return atLine(s.Name, bracket.line, Errorf(`"<" is not closed; write the numbers alone`))
		}
	}
	switch {
	case s.numbering != nil && s.rows == 1:
		return s.numbering.otherwise
	case s.visited == 0:
		return Errorf("%s holds no primes", s.Name)
	case len(s.grouper.open) > 0:
		s.note(s.grouper.open[0].line, "%q is never closed, so the list may have been cut short", s.grouper.open[0].sign)
	}
	return nil
}

func (s *scan) note(line int, format string, args ...any) {
	if s.Skipped != nil {
		s.Skipped(fmt.Sprintf("%s, line %d: %s", s.Name, line, fmt.Sprintf(format, args...)))
	}
}

// started reports whether any numbers have been met.
func (s *scan) started() bool { return s.rows > 0 || len(s.grouper.row.fields) > 0 }

// picking reports whether a header has selected some of the columns.
func (s *scan) picking() bool { return s.header != nil && s.header.wanted != nil }

func (s *scan) read(raw []byte) error {
	if len(raw) >= MaxLine {
		return Errorf("the line is longer than %d bytes", MaxLine)
	}
	if numbers := s.plainRow(raw); numbers != nil {
		s.rows++
		s.visited++
		return s.visit(numbers, s.line)
	}
	line, continues, err := s.labels.strip(stripLabel(string(raw)))
	if err != nil {
		return err
	}
	if !continues || !s.withIndices {
		if err := s.grouper.breakLine(); err != nil {
			return err
		}
	}
	text := stripDecoration(stripComment(line))
	if skipped, err := s.skipWords(line, text); skipped || err != nil {
		return err
	}
	if s.picking() && !s.started() && s.header.isTitleOf(text) {
		s.header = nil
	}
	if s.picking() {
		cells, err := s.header.pick(line)
		if err != nil {
			return err
		}
		return s.readRow(cells, s.line)
	}
	return s.readText(text)
}

// plainRow returns the numbers of a line that is a valid row of digits and spaces, and nil for any other.
func (s *scan) plainRow(line []byte) []uint64 {
	if s.picking() || s.numbering != nil || !s.grouper.idle() {
		return nil
	}
	numbers, ok := plainNumbers(s.buffer[:0], line)
	if !ok || len(numbers) == 0 || s.checkPlain(numbers) != nil {
		return nil
	}
	s.buffer = numbers
	return numbers
}

// skipWords passes over a line that has no numbers to read. text is that line without its comment.
func (s *scan) skipWords(line, text string) (skipped bool, err error) {
	switch {
	case strings.ContainsFunc(text, func(r rune) bool { return r < ' ' && !unicode.IsSpace(r) }):
		return false, Errorf("this is not plain text; unpack the file, or save it as text or CSV")
	case text == "" || rule.MatchString(text):
		return true, nil
	case prompt.MatchString(text) && !s.picking():
		s.note(s.line, "skipping the command %s", quote(text))
		return true, nil
	case assignment.MatchString(text), isTitle(text) && namedList.MatchString(text) && !s.picking():
		return false, Errorf("%s has names among its numbers; write the numbers alone", quote(text))
	case s.started() && closingWord(text) == text:
		s.note(s.line, "skipping %s", quote(text))
		return true, nil
	case !s.started() && s.titles < maxTitles && isTitle(text) && s.admitsTitle(text):
		return true, s.skipTitle(line)
	}
	return false, nil
}

// readText reads a line of numbers.
func (s *scan) readText(text string) error {
	if word := closingWord(text); word != "" && word != text {
		s.note(s.line, "skipping %s", quote(word))
		text = strings.TrimSuffix(text, word)
	}
	if match := rVectorLabel.FindStringSubmatch(text); match != nil && !s.withIndices {
		return Errorf("[%s] may be a prime, or a position in a vector of R; give the vector from its [1] on, or remove the brackets", match[1])
	}
	if !strings.ContainsAny(text, openers+closers+";:→") && s.grouper.idle() && !s.labels.inVector() {
		return s.readRow(text, s.line) // the line can only be one row
	}
	if err := s.grouper.read(text, s.line); err != nil || s.labels.inVector() {
		return err
	}
	return s.grouper.breakLine()
}

// admitsTitle reports whether a line that begins with a word is still a heading.
// Below a header it is a row, unless it shows that header to have been a title
// such as "Primes".
func (s *scan) admitsTitle(text string) bool {
	return s.header == nil || parseHeader(text, s.withIndices) != nil ||
		s.header.count == 1 && len(strings.Fields(text)) > 1
}

func (s *scan) skipTitle(line string) error {
	s.titles++
	s.header = parseHeader(line, s.withIndices)
	if s.header == nil {
		s.note(s.line, "skipping the heading %s", quote(line))
		return nil
	}
	if n := len(s.header.wanted); s.header.unclear == nil && 0 < n && n < s.header.count {
		s.note(s.line, "reading only %d of the columns %s", n, quote(line))
	}
	return s.header.unclear
}
