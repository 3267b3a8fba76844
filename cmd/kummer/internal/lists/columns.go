package lists

import (
	"encoding/csv"
	"regexp"
	"slices"
	"strings"

	"github.com/kummer/kummer/cmd/kummer/internal/input"
)

var (
	primeColumn = regexp.MustCompile(`(?i)^(p|primes?)$`)
	indexColumn = regexp.MustCompile(`(?i)^(r|(irregular[ _])?ind(ex|ices))[ _]?[0-9]*$`)
	// Beside a column such as r, one named index counts the rows or the indices.
	plainIndexColumn = regexp.MustCompile(`(?i)^(r[ _]?[0-9]*|.*indices)$`)
	// A symbol, unlike a word of a title, can name a column in a header that only spaces divide.
	symbol = regexp.MustCompile(`^(\pL(_?[0-9]+|_\pL+)?|beta[01]|value)$`)
)

// columns are what a header line says of the lines below it.
type columns struct {
	delimiter rune
	// names are nil for a table without a header.
	names []string
	// wanted are the places of p and then of the indices, or nil if every field is wanted.
	wanted []int
	// unclear is why the indices cannot be told from the other columns, or nil.
	unclear error
}

// parseHeader returns nil unless the line names a column p.
func parseHeader(line string, withIndices bool) *columns {
	line = stripCellComment(line)
	c := &columns{delimiter: delimiterOf(line)}
	names, _ := c.cells(line) // a line that is not CSV names no column
	p := slices.IndexFunc(names, primeColumn.MatchString)
	isProse := func(name string) bool {
		return !symbol.MatchString(name) && !primeColumn.MatchString(name) && !indexColumn.MatchString(name)
	}
	if p < 0 || c.delimiter == ' ' && slices.ContainsFunc(names, isProse) {
		return nil
	}
	c.names, c.wanted = names, []int{p}
	hasR := slices.ContainsFunc(names, plainIndexColumn.MatchString)
	for i, name := range names {
		if withIndices && indexColumn.MatchString(name) && (!hasR || !strings.EqualFold(name, "index")) {
			c.wanted = append(c.wanted, i)
		}
	}
	if withIndices && len(c.wanted) == 1 && (p > 0 || slices.Contains(names, "i_p")) {
		c.unclear = input.Errorf("the header %s does not say which columns hold r; name them r, or r1, r2 and so on", input.Quote(line))
	}
	// Indices under a name that is not known must not be dropped.
	if p == 0 && len(c.wanted) == len(names) || withIndices && len(c.wanted) == 1 {
		c.wanted = nil
	}
	return c
}

// delimiterOf returns the first delimiter that stands outside quotes, or else a space.
func delimiterOf(line string) rune {
	line = quotedPart.ReplaceAllString(line, "")
	if i := strings.IndexAny(line, "\t;|,"); i >= 0 {
		return rune(line[i])
	}
	return ' '
}

// stripCellComment drops a comment that a space sets off, and so keeps a cell such as "#2".
func stripCellComment(line string) string {
	if text := stripComment(line); strings.HasPrefix(strings.TrimSpace(line), text+" ") {
		return text
	}
	return line
}

// isTitleOf reports whether the supposed header was a title such as "Primes, in
// order", going by the first line of numbers: a title is followed by a single cell.
func (c *columns) isTitleOf(text string) bool {
	_, err := input.Number(text)
	return c.delimiter == ',' && c.wanted[0] == 0 && err == nil && !strings.Contains(text, ",")
}

func (c *columns) reader(text string) *csv.Reader {
	reader := csv.NewReader(strings.NewReader(text))
	reader.Comma, reader.TrimLeadingSpace = c.delimiter, c.delimiter != '\t'
	return reader
}

// isOneRecord reports whether some lines are one record of strict CSV.
func (c *columns) isOneRecord(lines string) bool {
	records, err := c.reader(lines).ReadAll()
	return err == nil && len(records) == 1
}

func (c *columns) cells(line string) ([]string, error) {
	if c.delimiter == ' ' {
		line = strings.Join(strings.Fields(line), " ")
	}
	cells, err := strings.Split(line, string(c.delimiter)), error(nil)
	if strings.Contains(line, `"`) { // a csv.Reader for every line would take most of the time
		reader := c.reader(line)
		reader.LazyQuotes = true
		cells, err = reader.Read()
	}
	for i, cell := range cells {
		cells[i] = strings.TrimSpace(cell)
	}
	return cells, err
}

// split returns the cells of a line without its comment, or none if it is not CSV.
func (c *columns) split(line string) []string {
	if c.wanted == nil {
		text := stripComment(line)
		cells, _ := c.cells(line[:strings.Index(line, text)+len(text)]) // a tab before text ends an empty cell
		for len(cells) > max(len(c.names), 2) && cells[len(cells)-1] == "" {
			cells = cells[:len(cells)-1]
		}
		return cells
	}
	cells, err := c.cells(stripCellComment(line))
	if err != nil || len(cells) < len(c.names) {
		cells, _ = c.cells(line) // the comment sign was part of a cell
	}
	return cells
}

// hasNumberForP reports whether a line has a cell for each column, and a number in that for p.
func (c *columns) hasNumberForP(line string) bool {
	cells := c.split(line)
	if c.wanted == nil || len(cells) != len(c.names) {
		return false
	}
	_, err := cell{text: cells[c.wanted[0]]}.number()
	return err == nil
}

// fits reports whether a line is laid out in the columns. Where all are wanted,
// rows may also be written in any other way, such as (37, 32) or 1,151 534.
func (c *columns) fits(line string) bool {
	cells, text := c.split(line), stripComment(line)
	if len(cells) < 2 || c.names != nil && len(cells) > len(c.names) || closingWord(text) != "" {
		return false
	}
	if (c.delimiter == ',' || c.delimiter == ' ') && strings.Contains(quotedPart.ReplaceAllString(text, ""), ";") { // it may end a row of a matrix
		return false
	}
	for i := range openers {
		if strings.Count(text, openers[i:i+1]) != strings.Count(text, closers[i:i+1]) {
			return false
		}
	}
	if first := field.FindString(text); c.delimiter == ',' && commaGroups.MatchString(strings.TrimSuffix(first, ",")) && isOneNumber(first) {
		return false
	}
	p, err := cell{text: cells[0]}.number()
	if c.names == nil {
		return isOddPrime(p)
	}
	return err == nil && p > 2 || cells[0] == "" // 0 and 1 may number the rows
}

// pick returns the wanted cells of a line, first that for p, or none if the line is empty.
func (c *columns) pick(line string) ([]cell, error) {
	texts, places := c.split(line), c.wanted
	switch {
	case strings.Trim(stripComment(line), string(c.delimiter)+` "`) == "":
		return nil, nil
	case places == nil:
		for place := range texts {
			places = append(places, place)
		}
	case len(texts) != len(c.names):
		return nil, input.Errorf("it has %d cells, but the header has %d", len(texts), len(c.names))
	}
	cells := make([]cell, len(texts))
	for i, text := range texts {
		cells[i] = cell{text: text, place: i + 1, quoted: c.wanted == nil && strings.Contains(line, `"`+text+`"`)}
		if c.names != nil {
			cells[i].name = c.names[i]
		}
	}
	p := cells[places[0]]
	if p.text == "" {
		return nil, input.Errorf("its cell for p is empty (cell %d)", p.place)
	}
	for _, other := range cells {
		if p.name != "" && other.name == p.name && other.text != "" && other.text != p.text {
			return nil, input.Errorf("%s is in a second column %s; put tables one below the other", other, input.Quote(p.name))
		}
	}
	picked := make([]cell, len(places))
	for i, place := range places {
		picked[i] = cells[place]
	}
	return picked, nil
}
