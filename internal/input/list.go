package input

import (
	"io"
	"math"
)

// A List is a text with numbers on each line. Blank lines, comments and titles
// above the first number are passed over, and a header may name the columns to
// read. Errors name the line.
type List struct {
	Name   string
	Reader io.Reader
	// Skipped, if not nil, is told of each line that was taken for a title.
	Skipped func(message string)
}

// A Row is a prime and the indices that follow it.
type Row struct {
	P       uint32
	Indices []uint32
}

// A Pair names the residue B_R mod P.
type Pair struct {
	P uint32
	R uint64
}

// Primes reads odd primes, any number to a line.
func (l List) Primes() ([]uint32, error) {
	var primes []uint32
	err := l.each(layout{check: checkPrimes}, func(numbers []uint64) error {
		for _, n := range numbers {
			primes = append(primes, uint32(n))
		}
		return nil
	})
	return primes, err
}

// Pairs reads lines that hold a prime and one or more r ≥ 0 for which B_r is p-integral.
func (l List) Pairs() ([]Pair, error) {
	var pairs []Pair
	err := l.each(layout{withIndices: true, check: checkPairs}, func(numbers []uint64) error {
		for _, r := range numbers[1:] {
			pairs = append(pairs, Pair{uint32(numbers[0]), r})
		}
		return nil
	})
	return pairs, err
}

// Rows reads lines that hold a prime and any number of even r in [2, p−3].
func (l List) Rows() ([]Row, error) {
	var rows []Row
	err := l.each(layout{withIndices: true, check: checkRow}, func(numbers []uint64) error {
		rows = append(rows, newRow(nil, numbers))
		return nil
	})
	return rows, err
}

// Table streams the lines that Rows would return. For speed it does not test
// every p for primality, which is left to visit. The indices of a row are
// overwritten by those of the next.
func (l List) Table(visit func(Row) error) error {
	var row Row
	return l.each(layout{withIndices: true, check: checkRow, checkPlain: checkIndices}, func(numbers []uint64) error {
		row = newRow(row.Indices[:0], numbers)
		return visit(row)
	})
}

// ParseRow reads a prime and its indices from separate words.
func ParseRow(words []string) (Row, error) {
	numbers := make([]uint64, len(words))
	for i, word := range words {
		var err error
		if numbers[i], err = Number(word); err != nil {
			return Row{}, err
		}
	}
	if err := checkRow(numbers); err != nil {
		return Row{}, err
	}
	return newRow(nil, numbers), nil
}

func newRow(indices []uint32, numbers []uint64) Row {
	for _, r := range numbers[1:] {
		indices = append(indices, uint32(r))
	}
	return Row{uint32(numbers[0]), indices}
}

func checkPrimes(numbers []uint64) error {
	for _, n := range numbers {
		if _, err := checkPrime(n); err != nil {
			return err
		}
	}
	return nil
}

func checkPairs(numbers []uint64) error {
	p := numbers[0]
	if _, err := checkPrime(p); err != nil {
		return err
	}
	if len(numbers) == 1 {
		return Errorf("p = %d has no r after it", p)
	}
	for _, r := range numbers[1:] {
		if r > 0 && r%(p-1) == 0 {
			return Errorf("for p = %d, B_%d is not p-integral, as p−1 divides r", p, r)
		}
	}
	return nil
}

func checkRow(numbers []uint64) error {
	if _, err := checkPrime(numbers[0]); err != nil {
		return err
	}
	return checkIndices(numbers)
}

func checkIndices(numbers []uint64) error {
	p := numbers[0]
	if p < 3 || p > math.MaxUint32 {
		_, err := checkPrime(p)
		return err
	}
	for _, r := range numbers[1:] {
		if r%2 != 0 {
			return Errorf("r = %d is odd, so it is not an irregular index of %d", r, p)
		}
		if r < 2 || r > p-3 {
			return Errorf("r = %d is outside [2, p−3], so it is not an irregular index of %d", r, p)
		}
	}
	return nil
}
