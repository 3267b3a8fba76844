package goodthomas

import "github.com/kummer/kummer/internal/word"

// A Map is the index maps of Good and Thomas, for a DFT of m·n values with m rows
// and n columns. Input i and output j stand at row i₂ or j₂ and column i₁ or j₁, where
//
//	i = M·i₁ + n·i₂,  j = M·j₁ + n·j₂  (mod M·n).
//
// M is m, and n is prime to it. If Odd, the root has the order 2·m·n and M = 2m, as
// in the paper: the inputs of the second half are the negatives of the first, and
// only the odd j are computed, so row f of the outputs has j₂ = 2f+1.
type Map struct {
	Rows, Columns int
	Odd           bool
}

// Len returns the number of values.
func (m Map) Len() int { return m.Rows * m.Columns }

// InputSteps returns how much i grows from one column to the next, and from one row to the next.
func (m Map) InputSteps() (perColumn, perRow uint64) {
	if m.Odd {
		return 2 * uint64(m.Rows), uint64(m.Columns)
	}
	return uint64(m.Rows), uint64(m.Columns)
}

// Roots returns ω for the horizontal DFTs and θ for the vertical ones, with root^(i·j) = ω^(i₁·j₁)·θ^(i₂·j₂).
func (m Map) Roots(mod *word.Modulus, root uint64) (omega, theta uint64) {
	perColumn, perRow := m.InputSteps()
	return mod.Pow(root, perColumn*perColumn), mod.Pow(root, perRow*perRow)
}

// Input returns the i at a row and a column, for a map that is not Odd.
func (m Map) Input(row, column int) int {
	return int((uint64(row)*uint64(m.Columns) + uint64(column)*uint64(m.Rows)) % uint64(m.Len()))
}

// Output returns the number of the output at a row and a column: j, or if Odd (j−1)/2.
func (m Map) Output(row, column int) int {
	if m.Odd {
		return (m.Input(row, column) + m.Columns/2) % m.Len()
	}
	return m.Input(row, column)
}
