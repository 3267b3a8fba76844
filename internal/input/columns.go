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
)

// columns are what a header line says of the lines below it.
type columns struct {
	delimiter rune
	count     int
	// wanted are the places of p and then of the indices, or nil if every field is wanted.
	wanted []int
}

// parseHeader returns nil unless the line names a column p.
func parseHeader(line string, withIndices bool) *columns {
	c := &columns{delimiter: ','}
	if i := strings.IndexAny(line, "\t;|,"); i >= 0 {
		c.delimiter = rune(line[i])
	}
	names, _ := c.cells(line) // a line that is not CSV names no column
	p := slices.IndexFunc(names, primeColumn.MatchString)
	if p < 0 {
		return nil
	}
	c.count, c.wanted = len(names), []int{p}
	for i, name := range names {
		if withIndices && indexColumn.MatchString(name) {
			c.wanted = append(c.wanted, i)
		}
	}
	// Indices under a name that is not known must not be dropped.
	if p == 0 && len(c.wanted) == c.count || withIndices && len(c.wanted) == 1 {
		c.wanted = nil
	}
	return c
}

func (c *columns) cells(line string) ([]string, error) {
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
	cells, err := c.cells(line)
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
