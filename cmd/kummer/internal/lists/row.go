package lists

import (
	"github.com/kummer/kummer/cmd/kummer/internal/input"
)

// A numbering is a first column that counts the rows, as in a b-file of the OEIS.
type numbering struct {
	first uint64
	// otherwise is what is wrong with the first row if no second bears the numbering out.
	otherwise error
}

// readRow checks the text of a row, and passes its numbers on.
func (s *scan) readRow(text string, line int) error {
	numbers, err := s.parseRow(text, line)
	if err != nil || len(numbers) == 0 {
		return atLine(s.Name, line, err)
	}
	s.rows++
	if s.numbering != nil {
		numbers = numbers[1:]
		if s.rows == 2 {
			s.warn(line, "taking the first column for row numbers, as in a b-file of the OEIS")
		}
	}
	s.numbers += len(numbers)
	if numbers[0] == 2 {
		numbers = numbers[1:]
		s.warn(line, "skipping 2, as p must be odd")
	}
	if len(numbers) == 0 {
		return nil
	}
	s.visited++
	return atLine(s.Name, line, s.visit(numbers, line))
}

// parseRow returns the numbers of a row. Only a first row that is not valid as
// it stands may begin with 2 or start a numbering, so "2,137" stays one prime.
func (s *scan) parseRow(text string, line int) ([]uint64, error) {
	if s.numbering != nil {
		return readFields(text, s.checkNumbered)
	}
	numbers, err := readFields(text, s.check)
	if err == nil {
		return numbers, nil
	}
	if fields, _ := splitFields(text); s.withIndices || len(fields) > 1 {
		err = s.explain(err)
	}
	if s.rows > 0 {
		return nil, err
	}
	if numbers, errTwo := readFields(text, s.checkFromTwo); errTwo == nil {
		return numbers, nil
	}
	numbers, errNumbered := readFields(text, s.checkFirstNumbered)
	if errNumbered != nil || s.picking() {
		return nil, err
	}
	s.numbering = &numbering{first: numbers[0], otherwise: atLine(s.Name, line, err)}
	return numbers, nil
}

// checkFromTwo accepts a row that begins with the prime 2, which has no indices.
// "2 59" is refused, as it may be from the middle of a b-file.
func (s *scan) checkFromTwo(numbers []uint64) error {
	switch {
	case numbers[0] != 2:
		return input.ErrInvalid
	case len(numbers) == 1:
		return nil
	case s.withIndices, len(numbers) == 2 && numbers[1] != 3:
		return input.ErrInvalid
	}
	return s.check(numbers[1:])
}

// checkFirstNumbered accepts a row that follows the number 0 or 1.
func (s *scan) checkFirstNumbered(numbers []uint64) error {
	if numbers[0] > 1 || !s.fitsNumbering(numbers) {
		return input.ErrInvalid
	}
	if s.checkFromTwo(numbers[1:]) == nil {
		return nil
	}
	return s.check(numbers[1:])
}

// checkNumbered accepts a later row that follows its number.
func (s *scan) checkNumbered(numbers []uint64) error {
	due := s.numbering.first + uint64(s.rows)
	switch {
	case numbers[0] == due && s.fitsNumbering(numbers):
		return s.check(numbers[1:])
	case s.rows == 1:
		return s.numbering.otherwise
	}
	return input.Errorf("the rows above are numbered, so expected the number %d and then a prime; restore the row, or remove the first column", due)
}

func (s *scan) fitsNumbering(numbers []uint64) bool {
	return len(numbers) == 2 || s.withIndices && len(numbers) > 2
}
