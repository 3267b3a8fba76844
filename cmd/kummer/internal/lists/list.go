// Package lists reads lists of primes and indices as people write them, and as
// spreadsheets and other programs save them.
package lists

import (
	"io"
	"math"

	"github.com/kummer/kummer/cmd/kummer/internal/input"
)

// A List is a text with rows of numbers, each on a line or in brackets. Blank
// lines, comments, the labels of other programs and titles above the first
// number are passed over, and a header may name the columns to read. Errors
// name the line.
type List struct {
	Name   string
	Reader io.Reader
	// Skipped, if not nil, is told of what was passed over and might have been meant.
	Skipped func(message string)
}

// A Row is a prime and the indices that follow it.
type Row struct {
	P       uint32
	Indices []uint32
	// Line is where the row begins in its list, or 0 if it is from none.
	Line int
}

// Blame returns err as a fault of the row, with its place in the named list and the layout expected.
func (r Row) Blame(list string, err error) error {
	if r.Line == 0 {
		return err
	}
	return atLine(list, r.Line, rowLayout.explain(err))
}

// A Pair names the residue B_R mod P.
type Pair struct {
	P uint32
	R uint64
}

// A layout says what the rows of a list hold.
type layout struct {
	// withIndices is whether the numbers after the first are values of r.
	withIndices bool
	check       func([]uint64) error
	// checkPlain, if not nil, stands in for check on a line of digits and spaces.
	checkPlain func([]uint64) error
	// wantsLineEnding is whether a last row without one gets a warning.
	wantsLineEnding bool
	// expected describes a row, for messages.
	expected string
}

var (
	primeLayout = layout{check: checkPrimes,
		expected: `only primes; if there are other columns, add a header that names them, such as "n p" or "p r"`}
	pairLayout = layout{withIndices: true, check: checkPairs,
		expected: `a prime and then its values of r on each line, as in "37 32", or in each bracket, as in [[37, 32], [59, 44]]`}
	rowLayout = layout{withIndices: true, check: checkRow,
		expected: `one prime and then any of its irregular indices on each line, as in "157 62 110", or in each bracket, as in [[37, 32], [59, 44]]`}
)

func (form layout) explain(err error) error {
	return input.Errorf("%w; expected %s", err, form.expected)
}

// Primes reads odd primes, any number to a line.
func (l List) Primes() ([]uint32, error) {
	var primes []uint32
	err := l.each(primeLayout, func(numbers []uint64, _ int) error {
		for _, n := range numbers {
			primes = append(primes, uint32(n))
		}
		return nil
	})
	return primes, err
}

// Pairs reads rows that hold a prime and one or more r ≥ 0 for which B_r is p-integral.
func (l List) Pairs() ([]Pair, error) { return l.pairs(pairLayout) }

// AnyPairs is [List.Pairs] for the numbers of a character, which are p-integral for every r.
func (l List) AnyPairs() ([]Pair, error) {
	form := pairLayout
	form.check = checkAnyPairs
	return l.pairs(form)
}

func (l List) pairs(form layout) ([]Pair, error) {
	var pairs []Pair
	err := l.each(form, func(numbers []uint64, _ int) error {
		for _, r := range numbers[1:] {
			pairs = append(pairs, Pair{uint32(numbers[0]), r})
		}
		return nil
	})
	return pairs, err
}

// Rows reads rows that hold a prime and any number of even r in [2, p−3].
func (l List) Rows() ([]Row, error) {
	var rows []Row
	err := l.each(rowLayout, func(numbers []uint64, line int) error {
		rows = append(rows, newRow(nil, numbers, line))
		return nil
	})
	return rows, err
}

// Table streams the rows that Rows would return. For speed it does not test
// every p for primality, which is left to visit. The indices of a row are
// overwritten by those of the next. A last row with no newline gets a warning.
func (l List) Table(visit func(Row) error) error {
	var row Row
	form := rowLayout
	form.checkPlain, form.wantsLineEnding = checkIndices, true
	return l.each(form, func(numbers []uint64, line int) error {
		row = newRow(row.Indices[:0], numbers, line)
		return visit(row)
	})
}

// ParseRow reads a prime and its indices from separate words.
func ParseRow(words []string) (Row, error) {
	numbers := make([]uint64, len(words))
	for i, word := range words {
		var err error
		if numbers[i], err = input.Number(word); err != nil {
			return Row{}, err
		}
	}
	if err := checkRow(numbers); err != nil {
		return Row{}, err
	}
	return newRow(nil, numbers, 0), nil
}

func newRow(indices []uint32, numbers []uint64, line int) Row {
	for _, r := range numbers[1:] {
		indices = append(indices, uint32(r))
	}
	return Row{uint32(numbers[0]), indices, line}
}

func checkPrimes(numbers []uint64) error {
	for _, n := range numbers {
		if _, err := input.CheckPrime(n); err != nil {
			return err
		}
	}
	return nil
}

func checkAnyPairs(numbers []uint64) error {
	p, err := input.CheckPrime(numbers[0])
	if err == nil && len(numbers) == 1 {
		return input.Errorf("p = %d has no r after it", p)
	}
	return err
}

func checkPairs(numbers []uint64) error {
	if err := checkAnyPairs(numbers); err != nil {
		return err
	}
	p := numbers[0]
	for _, r := range numbers[1:] {
		if r > 0 && r%(p-1) == 0 {
			return input.Errorf("for p = %d, B_%d is not p-integral, as p−1 divides r", p, r)
		}
	}
	return nil
}

func checkRow(numbers []uint64) error {
	if _, err := input.CheckPrime(numbers[0]); err != nil {
		return err
	}
	return checkIndices(numbers)
}

func checkIndices(numbers []uint64) error {
	p := numbers[0]
	if p < 3 || p > math.MaxUint32 {
		_, err := input.CheckPrime(p)
		return err
	}
	for _, r := range numbers[1:] {
		if r%2 != 0 {
			return input.Errorf("r = %d is odd, so it is not an irregular index of %d", r, p)
		}
		if r < 2 || r > p-3 {
			return input.Errorf("r = %d is outside [2, p−3], so it is not an irregular index of %d", r, p)
		}
	}
	return nil
}
