package input

import (
	"fmt"
	"strings"
	"unicode"
)

// maxTitles is the most lines of text that may stand above the numbers.
const maxTitles = 20

// A layout says what the lines of a list hold.
type layout struct {
	// withIndices is whether the numbers after the first are values of r.
	withIndices bool
	check       func([]uint64) error
	// checkPlain, if not nil, stands in for check on a line of digits and spaces.
	checkPlain func([]uint64) error
}

// A scan is the state of reading a list.
type scan struct {
	List
	layout
	line    int
	titles  int
	header  *columns // nil until one is met
	started bool     // whether any numbers have been read
	buffer  []uint64
}

// each passes the numbers of each line to visit, once they have been checked.
func (l List) each(form layout, visit func([]uint64) error) error {
	if form.checkPlain == nil {
		form.checkPlain = form.check
	}
	s := scan{List: l, layout: form}
	lines := Lines(l.Reader)
	for s.line = 1; lines.Scan(); s.line++ {
		numbers, err := s.read(lines.Bytes())
		if err == nil && len(numbers) > 0 {
			s.started, err = true, visit(numbers)
		}
		if err != nil {
			return fmt.Errorf("%s, line %d: %w", l.Name, s.line, err)
		}
	}
	if err := lines.Err(); err != nil {
		return fmt.Errorf("reading %s: %w", l.Name, err)
	}
	if !s.started {
		return Errorf("%s holds no primes", l.Name)
	}
	return nil
}

func (s *scan) read(line []byte) (numbers []uint64, err error) {
	if len(line) >= MaxLine {
		return nil, Errorf("the line is longer than %d bytes", MaxLine)
	}
	picking := s.header != nil && s.header.wanted != nil
	if numbers, ok := plainNumbers(s.buffer[:0], line); ok && !picking {
		if s.buffer = numbers; len(numbers) == 0 {
			return nil, nil
		}
		return numbers, s.checkPlain(numbers)
	}
	text := stripComment(string(line))
	switch {
	case strings.ContainsFunc(text, func(r rune) bool { return r < ' ' && !unicode.IsSpace(r) }):
		return nil, Errorf("this is not plain text; unpack the file, or save it as text or CSV")
	case rule.MatchString(text):
		return nil, nil
	case assignment.MatchString(text):
		return nil, Errorf("%s has names among its numbers; write the numbers alone", quote(text))
	case !s.started && s.titles < maxTitles && isTitle(text) && s.admitsTitle(text):
		s.skipTitle(string(line))
		if s.header != nil {
			return nil, s.header.unclear
		}
		return nil, nil
	case picking && !s.started && s.header.isTitleOf(text):
		s.header = nil
	case picking:
		if text, err = s.header.pick(string(line)); err != nil {
			return nil, err
		}
	}
	return readFields(text, s.check)
}

// admitsTitle reports whether a line that begins with a word is still a heading.
// Below a header it is a row, unless it shows that header to have been a title
// such as "Primes".
func (s *scan) admitsTitle(text string) bool {
	return s.header == nil || parseHeader(text, s.withIndices) != nil ||
		s.header.count == 1 && len(strings.Fields(text)) > 1
}

func (s *scan) skipTitle(line string) {
	s.titles++
	s.header = parseHeader(line, s.withIndices)
	if s.Skipped == nil || s.header != nil && s.header.unclear != nil {
		return
	}
	if s.header == nil {
		s.Skipped(fmt.Sprintf("%s, line %d: skipping the heading %s", s.Name, s.line, quote(line)))
	} else if n := len(s.header.wanted); 0 < n && n < s.header.count {
		s.Skipped(fmt.Sprintf("%s, line %d: reading only %d of the columns %s", s.Name, s.line, n, quote(line)))
	}
}
