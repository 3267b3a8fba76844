package modarith

import (
	"fmt"

	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/word"
)

// MaxModulus is the largest q in a [Modulus], 2⁶²−1. The two spare bits let
// butterflies put off their reductions.
const MaxModulus uint64 = kernel.WordLimit - 1

// A Modulus is arithmetic modulo q, which need not be prime or odd. Its methods
// take any words and return values in [0, q). Make one with [NewModulus].
type Modulus struct {
	mod word.Modulus
	// field is a *kernel.Field[uint64]. An importer that saw that type would compile its methods again.
	field any
}

// NewModulus returns the arithmetic modulo q. The error wraps [ErrRange] unless
// 2 ≤ q ≤ [MaxModulus].
//
//go:noinline
func NewModulus(q uint64) (*Modulus, error) {
	if q < 2 || q > MaxModulus {
		return nil, fmt.Errorf("modulus %d is %w: it must be from 2 to 2^62-1", q, ErrRange)
	}
	return &Modulus{word.NewModulus(q), kernel.NewField[uint64](q)}, nil
}

// Modulus returns q.
func (m *Modulus) Modulus() uint64 { return m.mod.Q }

// Reduce returns a mod q.
func (m *Modulus) Reduce(a uint64) uint64 { return m.mod.Reduce(a) }

// Add returns a+b mod q.
func (m *Modulus) Add(a, b uint64) uint64 { return m.mod.Add(m.Reduce(a), m.Reduce(b)) }

// Sub returns a−b mod q.
func (m *Modulus) Sub(a, b uint64) uint64 { return m.mod.Sub(m.Reduce(a), m.Reduce(b)) }

// Neg returns −a mod q.
func (m *Modulus) Neg(a uint64) uint64 { return m.mod.Neg(m.Reduce(a)) }

// Mul returns a·b mod q.
func (m *Modulus) Mul(a, b uint64) uint64 { return m.mod.Mul(a, m.Reduce(b)) }

// Pow returns a^e mod q. 0⁰ is 1.
func (m *Modulus) Pow(a, e uint64) uint64 { return m.mod.Pow(a, e) }

// Inv returns 1/a mod q. The error wraps [ErrNotInvertible].
func (m *Modulus) Inv(a uint64) (uint64, error) {
	if inv := m.mod.Inv(a); inv != 0 {
		return inv, nil
	}
	return 0, notInvertible(a, m.mod.Q)
}

// Shoup is multiplication by a constant w modulo q, with the quotient w/q
// computed in advance. Make one with [Modulus.Shoup].
type Shoup struct{ w, companion, q uint64 }

// Shoup prepares the multiplier w.
func (m *Modulus) Shoup(w uint64) Shoup {
	w = m.Reduce(w)
	return Shoup{w, m.mod.Shoup(w), m.mod.Q}
}

// Mul returns a·w mod q, for any a.
func (s Shoup) Mul(a uint64) uint64 {
	r := word.MulShoup(a, s.w, s.companion, s.q)
	return min(r, r-s.q)
}
