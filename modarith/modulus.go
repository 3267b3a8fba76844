package modarith

import (
	"fmt"

	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/word"
)

// MaxModulus is 2⁶²−1. It is no limit, as every modulus below 2⁶⁴ works. Up to it a word has two bits to spare, and slices
// have vector kernels. Beyond it only 2⁶⁴−2³²+1 has them, on amd64.
const MaxModulus uint64 = kernel.WordLimit - 1

// A Modulus is arithmetic modulo q, which need not be prime or odd. Its methods
// take any words and return values in [0, q). Make one with [NewModulus].
type Modulus struct {
	mod    word.Modulus
	slices slicer[uint64]
}

// NewModulus returns the arithmetic modulo any q from 2 to 2⁶⁴−1. The error wraps [ErrRange].
//
//go:noinline
func NewModulus(q uint64) (*Modulus, error) {
	if q < 2 {
		return nil, tooSmall(q)
	}
	return &Modulus{word.NewModulus(q), newVectors[uint64](q)}, nil
}

func tooSmall(q uint64) error {
	return fmt.Errorf("modulus %d is %w: it must be at least 2", q, ErrRange)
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
func (s Shoup) Mul(a uint64) uint64 { return word.MulShoupReduced(a, s.w, s.companion, s.q) }
