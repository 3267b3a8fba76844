package lists

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/kummer/kummer/cmd/kummer/internal/input"
	"github.com/kummer/kummer/cmd/kummer/internal/textfile"
)

// A scan is the state of reading a list.
type scan struct {
	List
	layout
	visit func(numbers []uint64, line int) error

	lines *textfile.Reader
	// line is the number of the present line, and joined counts those that its quoted cells run on to.
	line, joined int
	// ellipsis is the line of the "..." that closed the list, or 0.
	ellipsis int
	// named is whether a name has introduced some of the numbers.
	named bool
	// warned holds the formats of the warnings that are given only once.
	warned []string

	titles  int
	counts  []count
	header  *columns // nil until one is met
	labels  rLabels
	grouper grouper
	buffer  []uint64

	// rows counts the rows that were read, and visited the rows that had a prime left in them.
	rows, visited int
	numbers       int        // in all rows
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
	s := &scan{List: l, layout: form, visit: visit, lines: textfile.NewReader(l.Reader)}
	s.grouper = grouper{byLine: !form.withIndices, emit: s.readRow}
	for raw, ok := s.lines.Next(); ok; raw, ok = s.lines.Next() {
		s.line, s.joined = s.line+s.joined+1, 0
		if form.wantsLineEnding && s.lines.CutShort() && openEnd.Match(raw) {
			s.warn(s.line, "the last line has no newline, so the table may have been cut short")
		}
		if err := s.read(raw); err != nil {
			return atLine(l.Name, s.line, err)
		}
	}
	if err := s.lines.Err(); err != nil {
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
			return atLine(s.Name, bracket.line, input.Errorf(`"<" is not closed; write the numbers alone`))
		}
	}
	if err := s.checkCounts(); err != nil {
		return err
	}
	switch {
	case s.numbering != nil && s.rows == 1:
		return s.numbering.otherwise
	case s.visited == 0:
		return input.Errorf("%s holds no primes", s.Name)
	case len(s.grouper.open) > 0:
		s.warn(s.grouper.open[0].line, "%q is never closed, so the list may have been cut short", s.grouper.open[0].sign)
	}
	return nil
}

func (s *scan) warn(line int, format string, args ...any) {
	if s.Skipped != nil {
		s.Skipped(fmt.Sprintf("%s, line %d: %s", s.Name, line, fmt.Sprintf(format, args...)))
	}
}

// warnOnce gives a warning on the present line, unless one of its kind has been given.
func (s *scan) warnOnce(format string, args ...any) {
	if !slices.Contains(s.warned, format) {
		s.warned = append(s.warned, format)
		s.warn(s.line, format, args...)
	}
}

// started reports whether any numbers have been met.
func (s *scan) started() bool { return s.rows > 0 || len(s.grouper.row.fields) > 0 }

// picking reports whether a header has selected some of the columns.
func (s *scan) picking() bool { return s.header != nil && s.header.wanted != nil }

func (s *scan) read(raw []byte) error {
	if len(raw) >= textfile.MaxLine {
		return input.Errorf("the line is longer than %d bytes", textfile.MaxLine)
	}
	if numbers := s.plainRow(raw); numbers != nil {
		s.rows++
		s.visited++
		s.numbers += len(numbers)
		return s.visit(numbers, s.line)
	}
	line, continues, err := s.labels.strip(stripLabel(s.joinQuoted(string(raw))))
	if err != nil {
		return err
	}
	if !continues || !s.withIndices {
		if err := s.grouper.breakLine(); err != nil {
			return err
		}
	}
	text := stripDecoration(stripComment(line))
	if s.ellipsis > 0 && strings.ContainsAny(text, "0123456789") {
		return input.Errorf("numbers follow the \"...\" of line %d; write out the ones that it stands for", s.ellipsis)
	}
	if s.picking() && s.header.hasNumberForP(line) {
		if text != "" {
			return s.readRecord(s.header, line)
		}
		if s.header.wanted[0] > 0 { // its first cell may be a label such as #1
			s.warn(s.line, "skipping the comment %s", input.Quote(line))
		}
	}
	rest, err := s.skipWords(line, text)
	if rest == "" || err != nil {
		return err
	}
	if rest != text {
		line = rest
	}
	if s.picking() && !s.started() && s.header.isTitleOf(rest) {
		s.header = nil
	}
	return s.readLine(line, rest)
}

// plainRow returns the numbers of a line that is a valid row of digits and spaces, and nil for any other.
func (s *scan) plainRow(line []byte) []uint64 {
	if s.picking() || s.numbering != nil || s.ellipsis > 0 || !s.grouper.idle() {
		return nil
	}
	numbers, ok := plainNumbers(s.buffer[:0], line)
	if !ok || len(numbers) == 0 || s.checkPlain(numbers) != nil {
		return nil
	}
	s.buffer = numbers
	return numbers
}

// skipWords returns the part of a line that has numbers to read. text is line without its comment.
func (s *scan) skipWords(line, text string) (rest string, err error) {
	switch {
	case strings.ContainsFunc(text, func(r rune) bool { return r < ' ' && !unicode.IsSpace(r) }):
		return "", input.Errorf("this is not plain text; unpack the file, or save it as text or CSV")
	case text == "" || rule.MatchString(text):
		return "", nil
	case prompt.MatchString(text) && !s.picking():
		s.warn(s.line, "skipping the command %s", input.Quote(text))
		return "", nil
	case s.started() && closingWord(text) == text:
		s.warn(s.line, "skipping %s", input.Quote(text))
		return "", nil
	case isTitle(text):
		if text, err = s.readWords(line, text); err != nil {
			return "", err
		}
	}
	if match := closingDots.FindStringSubmatch(text); match != nil && (!s.picking() || match[1] == "") {
		s.ellipsis = s.line
		s.warn(s.line, `skipping "..."; only the numbers before it are read`)
		return match[1] + match[2], nil
	}
	return text, nil
}

// readText reads a line of numbers.
func (s *scan) readText(text string) error {
	if word := closingWord(text); word != "" && word != text {
		s.warn(s.line, "skipping %s", input.Quote(word))
		text = strings.TrimSuffix(text, word)
	}
	if match := rVectorLabel.FindStringSubmatch(text); match != nil && !s.withIndices {
		return input.Errorf("[%s] may be a prime, or a position in a vector of R; give the vector from its [1] on, or remove the brackets", match[1])
	}
	if !strings.ContainsAny(text, openers+closers+";:→") && s.grouper.idle() && !s.labels.inVector() {
		return s.readRow(text, s.line) // the line can only be one row
	}
	if err := s.grouper.read(text, s.line); err != nil || s.labels.inVector() {
		return err
	}
	return s.grouper.breakLine()
}
