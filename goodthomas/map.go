package goodthomas

import (
	"fmt"
	"math"

	"github.com/kummer/kummer/internal/word"
	"github.com/kummer/kummer/ntt"
)

// A Map is the two ways to see the indices modulo n = rows·columns as a matrix,
// for coprime rows and columns. With the inputs of a DFT placed by Input and the
// outputs by Output, it is a two-dimensional DFT with no twiddle factors: at the
// root ω^columns down the columns, and at ω^rows along the rows.
//
// A Map is a small immutable value.
type Map struct {
	rows, columns int
	n             word.Modulus
	// rowUnit is 1 modulo rows and 0 modulo columns, and columnUnit the reverse.
	rowUnit, columnUnit uint64
}

// NewMap returns the map for coprime rows and columns, both at least 1, whose
// product is an int. The error wraps [ntt.ErrLength].
func NewMap(rows, columns int) (Map, error) {
	if rows < 1 || columns < 1 || rows > math.MaxInt/columns {
		return Map{}, fmt.Errorf("%w: %d × %d is not a positive int", ntt.ErrLength, rows, columns)
	}
	r, c := word.NewModulus(uint64(rows)), uint64(columns)
	if d := word.GCD(r.Q, c); d != 1 {
		return Map{}, fmt.Errorf("%w: %d and %d share the factor %d", ntt.ErrLength, rows, columns, d)
	}
	m := Map{rows: rows, columns: columns, n: word.NewModulus(r.Q * c), rowUnit: c * r.Inv(c)}
	m.columnUnit = m.n.Sub(m.n.Reduce(1), m.rowUnit)
	return m, nil
}

// Rows returns the number of rows.
func (m Map) Rows() int { return m.rows }

// Columns returns the number of columns.
func (m Map) Columns() int { return m.columns }

// Input returns row·columns + column·rows modulo n. Any ints are allowed.
func (m Map) Input(row, column int) int {
	return m.combine(row, column, uint64(m.columns), uint64(m.rows))
}

// Output returns the index in [0, n) that is row modulo rows and column modulo
// columns. Any ints are allowed.
func (m Map) Output(row, column int) int { return m.combine(row, column, m.rowUnit, m.columnUnit) }

func (m Map) combine(row, column int, perRow, perColumn uint64) int {
	if m.rows == 0 {
		return 0
	}
	times := func(i, size int, step uint64) uint64 {
		if i %= size; i < 0 {
			i += size
		}
		return m.n.Mul(step, uint64(i))
	}
	return int(m.n.Add(times(row, m.rows, perRow), times(column, m.columns, perColumn)))
}
