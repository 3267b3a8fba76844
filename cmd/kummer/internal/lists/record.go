package lists

import (
	"regexp"
	"strconv"
	"strings"

	"github.com/kummer/kummer/cmd/kummer/internal/input"
	"github.com/kummer/kummer/cmd/kummer/internal/textfile"
)

var (
	// signOfCells matches what shows that a line has cells, where no header has a delimiter.
	signOfCells = regexp.MustCompile(strings.Join([]string{
		`"`,
		`^\d{1,3}( \d{3})+[;\t|,]`, // 13 109;2
		`,00\b`,
		`([02468]|^[^,]*[;\t] *\d+),0 *([;\t]|$)`, // 37;32,0, but not the matrix 37,0;59,0
	}, "|"))
	zeroDecimals = regexp.MustCompile(`,0+\b`)
)

// joinQuoted returns a line together with the lines that a quoted cell in it
// runs on to, and consumes those lines. A quote that is never closed as
// CSV requires is just a character of its cell.
func (s *scan) joinQuoted(line string) string {
	if strings.Count(stripComment(line), `"`)%2 == 0 || strings.Count(line, `"`)%2 == 0 || s.header == nil && s.started() {
		return line
	}
	lines := []string{line}
	for open, size := true, 0; open; {
		next, ok := s.lines.Peek(len(lines) - 1)
		if size += len(next) + 1; !ok || size >= textfile.MaxLine {
			return line
		}
		lines, open = append(lines, next), strings.Count(next, `"`)%2 == 0
	}
	record, c := strings.Join(lines, "\n"), s.header
	if c == nil || c.delimiter == ' ' {
		c = parseHeader(record, s.withIndices)
	}
	if c == nil || !c.isOneRecord(record) {
		return line
	}
	for _, inner := range lines[1:] {
		s.lines.Next()
		s.joined++
		if c.hasNumberForP(inner) {
			s.warn(s.line+s.joined, "skipping %s, as it is within a quoted cell", input.Quote(inner))
		}
	}
	return record
}

// readLine reads a line by its cells if it has any, and otherwise as text, which is the line without its comment.
func (s *scan) readLine(line, text string) error {
	if s.picking() {
		return s.readRecord(s.header, line)
	}
	if !s.withIndices || !s.grouper.idle() || s.labels.inVector() || s.numbering != nil {
		return s.readText(text)
	}
	c := s.header
	if c == nil || c.delimiter == ' ' {
		if !signOfCells.MatchString(text) {
			return s.readText(text)
		}
		if d := delimiterOf(zeroDecimals.ReplaceAllString(text, "")); c == nil || d != ' ' {
			c = &columns{delimiter: d}
		}
	}
	if !c.fits(line) {
		return s.readText(text)
	}
	return s.readRecord(c, line)
}

// readRecord reads the wanted cells of a line as one row.
func (s *scan) readRecord(c *columns, line string) error {
	cells, err := c.pick(line)
	if err != nil || len(cells) == 0 {
		return err
	}
	var fields []string
	for i, cell := range cells {
		var numbers []uint64
		if i == 0 {
			numbers, err = s.readPrimeCell(cell)
		} else {
			numbers, err = s.readIndexCell(cell, cells[0])
		}
		if err != nil {
			return input.Errorf("in %s, %w", cell, err)
		}
		if len(numbers) > 1 && !cell.isPlural() {
			s.warnOnce("reading %s as %d numbers", cell, len(numbers))
		}
		for _, n := range numbers {
			fields = append(fields, strconv.FormatUint(n, 10))
		}
	}
	return s.readRow(strings.Join(fields, " "), s.line)
}
