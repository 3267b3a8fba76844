package goodthomas

import (
	"fmt"
	"math"
	"math/bits"

	"github.com/kummer/kummer/internal/goodthomas"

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
	engine goodthomas.Map
	// Output is Input at the row over Columns and the column over Rows.
	overColumns, overRows uint64
}

// NewMap returns the map for coprime rows and columns, both at least 1, whose
// product is an int. The error wraps [ntt.ErrLength].
func NewMap(rows, columns int) (Map, error) {
	if rows < 1 || columns < 1 || rows > math.MaxInt/columns {
		return Map{}, fmt.Errorf("%w: %d × %d is not a positive int", ntt.ErrLength, rows, columns)
	}
	if d := word.GCD(uint64(rows), uint64(columns)); d != 1 {
		return Map{}, fmt.Errorf("%w: %d and %d share the factor %d", ntt.ErrLength, rows, columns, d)
	}
	r, c := word.NewModulus(uint64(rows)), word.NewModulus(uint64(columns))
	return Map{goodthomas.Map{Rows: rows, Columns: columns}, r.Inv(c.Q), c.Inv(r.Q)}, nil
}

// Rows returns the number of rows.
func (m Map) Rows() int { return m.engine.Rows }

// Columns returns the number of columns.
func (m Map) Columns() int { return m.engine.Columns }

// Input returns row·columns + column·rows modulo n. Any ints are allowed.
func (m Map) Input(row, column int) int { return m.at(row, 1, column, 1) }

// Output returns the index in [0, n) that is row modulo rows and column modulo
// columns. Any ints are allowed.
func (m Map) Output(row, column int) int { return m.at(row, m.overColumns, column, m.overRows) }

func (m Map) at(row int, rowFactor uint64, column int, columnFactor uint64) int {
	if m.Rows() == 0 {
		return 0
	}
	return m.engine.Input(times(row, rowFactor, m.Rows()), times(column, columnFactor, m.Columns()))
}

// times returns i·factor modulo n, from 0 to n−1.
func times(i int, factor uint64, n int) int {
	i %= n
	if i < 0 {
		i += n
	}
	hi, lo := bits.Mul64(uint64(i), factor)
	return int(bits.Rem64(hi, lo, uint64(n)))
}
