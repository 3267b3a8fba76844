package lists

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/kummer/kummer/cmd/kummer/internal/input"
)

var (
	// Three zeros after a comma are thousands.
	decimalComma = regexp.MustCompile(`^([0-9]+),(0|00|0000+)$`)
	pluralName   = regexp.MustCompile(`(?i)(s|list)$`)
)

// A cell is the part of a record that stands in one column.
type cell struct {
	text string
	// place counts from 1, and name is that of the column, if it has one.
	place int
	name  string
	// quoted is whether quotes mark the cell as one number.
	quoted bool
}

func (c cell) String() string { return fmt.Sprintf("cell %d (%s)", c.place, input.Quote(c.text)) }

// isPlural reports whether the name of the column, like "indices", announces a list in each cell.
func (c cell) isPlural() bool { return pluralName.MatchString(c.name) }

// number reads the cell as one number.
func (c cell) number() (uint64, error) {
	text := strings.Trim(c.text, "'“”\u00a0\u200b")
	if strings.Contains(text, ",") {
		text = decimalComma.ReplaceAllString(text, "$1")
	}
	return input.Number(text)
}

// parts reads a cell that is a number with its digits in groups, like 186,300,
// as a list of those groups. It returns nil for any other cell.
func (c cell) parts() []uint64 {
	if !input.IsGrouped(c.text) || !strings.ContainsAny(c.text, ", ") {
		return nil
	}
	var numbers []uint64
	for _, part := range strings.Fields(strings.ReplaceAll(c.text, ",", " ")) {
		n, err := input.Number(part)
		if err != nil || isPaddedGroup(part) {
			return nil
		}
		numbers = append(numbers, n)
	}
	return numbers
}

// readPrimeCell returns the numbers in the cell for p. There are several only in a list of primes.
func (s *scan) readPrimeCell(c cell) ([]uint64, error) {
	n, err := c.number()
	switch {
	case err == nil && (s.withIndices || !c.isPlural() || c.parts() == nil):
		if n != 2 { // which readRow may skip
			_, err = input.CheckPrime(n)
		}
		return []uint64{n}, err
	case s.withIndices:
		return nil, err
	}
	return s.parseRow(c.text, s.line)
}

// readIndexCell returns the values of r in a cell. prime is the cell for p in the same record.
func (s *scan) readIndexCell(c, prime cell) ([]uint64, error) {
	p, _ := prime.number() // readPrimeCell has accepted it
	afterP := func(check func([]uint64) error) func([]uint64) error {
		return func(r []uint64) error { return check(append([]uint64{p}, r...)) }
	}
	valid, irregular := afterP(s.check), afterP(checkIndices)
	isValid := func(r []uint64) bool { return valid(r) == nil }
	n, err := c.number()
	if err != nil {
		if list, err := readFields(c.text, irregular); err == nil {
			return list, nil
		}
		return readFields(c.text, valid)
	}
	one, list := []uint64{n}, c.parts()
	if list == nil || !isValid(list) {
		return one, nil
	}
	// The cell is like 186,300 or 186 300. A reading fits if it gives even r in [2, p−3].
	oneFits, listFits := irregular(one) == nil, irregular(list) == nil
	separator := c.text[len(c.text)-4:][:1]
	spaced := separator == " " && !c.quoted
	switch {
	case !listFits && (oneFits || !spaced):
		return one, valid(one)
	case !isValid(one), c.isPlural() && !oneFits:
		return list, nil
	case c.quoted && !c.isPlural(), input.IsGrouped(prime.text) && strings.Contains(prime.text, separator):
		s.warnOnce("reading %s as one number; if it is a list, put a comma and a space between its numbers", c)
		return one, nil
	case spaced && listFits:
		return list, nil
	}
	return nil, input.Errorf("it is ambiguous whether this is one number or %d; "+
		"write numbers without separators, and put a comma and a space between them", len(list))
}
