package modarith

import (
	"fmt"

	"github.com/kummer/kummer/internal/word"
)

// Montgomery is arithmetic modulo an odd q on residues in Montgomery form, where
// a product needs no division. Make one with [NewMontgomery].
type Montgomery struct {
	m        word.Modulus
	qInv, r2 uint64 // 1/q mod 2⁶⁴, and 2¹²⁸ mod q
}

// A Form is a residue a, held as a·2⁶⁴ mod q. It means something only to a
// [Montgomery] of the same q. Equal residues have equal forms, and the zero value is 0.
type Form struct{ x uint64 }

// NewMontgomery returns the arithmetic modulo q. The error wraps [ErrRange]
// unless q is odd and at least 3.
func NewMontgomery(q uint64) (*Montgomery, error) {
	if q < 3 || q%2 == 0 {
		return nil, fmt.Errorf("modulus %d is %w: it must be odd, and at least 3", q, ErrRange)
	}
	m := word.NewModulus(q)
	return &Montgomery{m, word.InvPow2(q), m.Pow(2, 128)}, nil
}

// Modulus returns q.
func (m *Montgomery) Modulus() uint64 { return m.m.Q }

// ToForm returns the form of any a.
func (m *Montgomery) ToForm(a uint64) Form { return m.Mul(Form{a}, Form{m.r2}) }

// FromForm returns the residue in [0, q) that a holds.
func (m *Montgomery) FromForm(a Form) uint64 { return m.Mul(a, Form{1}).x }

// Add returns a+b.
func (m *Montgomery) Add(a, b Form) Form { return Form{m.m.Add(a.x, b.x)} }

// Sub returns a−b.
func (m *Montgomery) Sub(a, b Form) Form { return Form{m.m.Sub(a.x, b.x)} }

// Mul returns a·b.
func (m *Montgomery) Mul(a, b Form) Form { return Form{word.MulMontgomery(a.x, b.x, m.m.Q, m.qInv)} }

// Pow returns a^e. 0⁰ is 1.
func (m *Montgomery) Pow(a Form, e uint64) Form { return m.ToForm(m.m.Pow(m.FromForm(a), e)) }
