package crt

import (
	"github.com/kummer/kummer/internal/word"
)

// A Modulus is any integer from 2 to 2⁶⁴, which is written 0. Add, Sub and Neg hold for 2⁶⁴ too.
type Modulus struct{ word.Modulus }

// NewModulus returns the modulus q, or 2⁶⁴ for 0.
func NewModulus(q uint64) Modulus {
	if q == 0 {
		return Modulus{}
	}
	return Modulus{word.NewModulus(q)}
}

func (m *Modulus) mul(a, b uint64) uint64 {
	if m.Q == 0 {
		return a * b
	}
	return m.Mul(a, b)
}

func (m *Modulus) reduceSum(low, middle, high uint64) uint64 {
	if m.Q == 0 {
		return low
	}
	return m.ReduceSum(low, middle, high)
}
