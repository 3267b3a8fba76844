package input

import (
	"encoding/csv"
	"regexp"
	"slices"
	"strings"
)

var (
	primeColumn = regexp.MustCompile(`(?i)^(p|primes?)$`)
	indexColumn = regexp.MustCompile(`(?i)^(r|(irregular[ _])?ind(ex|ices))[ _]?[0-9]*$`)
	// A symbol, unlike a word of a title, can name a column in a header that only spaces divide.
	symbol = regexp.MustCompile(`^(\pL(_?[0-9]+|_\pL+)?|beta[01]|value)$`)
)

// columns are what a header line says of the lines below it.
type columns struct {
	delimiter rune
	count     int
	// wanted are the places of p and then of the indices, or nil if every field is wanted.
	wanted []int
	// unclear is why the indices cannot be told from the other columns, or nil.
	unclear error
}

// parseHeader returns nil unless the line names a column p.
func parseHeader(line string, withIndices bool) *columns {
	c := &columns{delimiter: ' '}
	line = stripCellComment(line)
	if i := strings.IndexAny(line, "\t;|,"); i >= 0 {
		c.delimiter = rune(line[i])
	}
	names, _ := c.cells(line) // a line that is not CSV names no column
	p := slices.IndexFunc(names, primeColumn.MatchString)
	isProse := func(name string) bool {
		return !symbol.MatchString(name) && !primeColumn.MatchString(name) && !indexColumn.MatchString(name)
	}
	if p < 0 || c.delimiter == ' ' && slices.ContainsFunc(names, isProse) {
		return nil
	}
	c.count, c.wanted = len(names), []int{p}
	for i, name := range names {
		if withIndices && indexColumn.MatchString(name) {
			c.wanted = append(c.wanted, i)
		}
	}
	if withIndices && len(c.wanted) == 1 && (p > 0 || slices.Contains(names, "i_p")) {
		c.unclear = Errorf("the header %s does not say which columns hold r; name them r, or r1, r2 and so on", quote(line))
	}
	// Indices under a name that is not known must not be dropped.
	if p == 0 && len(c.wanted) == c.count || withIndices && len(c.wanted) == 1 {
		c.wanted = nil
	}
	return c
}

// stripCellComment drops a comment that a space sets off, and so keeps a cell such as "#2".
func stripCellComment(line string) string {
	if text := stripComment(line); strings.HasPrefix(strings.TrimSpace(line), text+" ") {
		return text
	}
	return line
}

// isTitleOf reports whether the supposed header was a title such as "Primes, in
// order", going by the first line of numbers: that has but one cell.
func (c *columns) isTitleOf(text string) bool {
	_, err := Number(text)
	return c.delimiter == ',' && c.wanted[0] == 0 && err == nil && !strings.Contains(text, ",")
}

func (c *columns) cells(line string) ([]string, error) {
	if c.delimiter == ' ' {
		return strings.Fields(strings.ReplaceAll(line, `"`, "")), nil
	}
	reader := csv.NewReader(strings.NewReader(line))
	reader.Comma, reader.LazyQuotes, reader.TrimLeadingSpace = c.delimiter, true, c.delimiter != '\t'
	cells, err := reader.Read()
	for i, cell := range cells {
		cells[i] = strings.TrimSpace(cell)
	}
	return cells, err
}

// pick returns a line with only the wanted cells.
func (c *columns) pick(line string) (string, error) {
	if strings.Trim(stripComment(line), string(c.delimiter)+" ") == "" {
		return "", nil
	}
	cells, err := c.cells(stripCellComment(line))
	if err != nil || len(cells) < c.count {
		cells, err = c.cells(line) // the comment sign was part of a cell
	}
	if err != nil || len(cells) != c.count {
		return "", Errorf("it has %d cells, but the header has %d", len(cells), c.count)
	}
	if cells[c.wanted[0]] == "" {
		return "", Errorf("its cell for p is empty")
	}
	picked := make([]string, len(c.wanted))
	for i, place := range c.wanted {
		picked[i] = cells[place]
	}
	return strings.Join(picked, "; "), nil
}
