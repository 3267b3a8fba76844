package modarith

import (
	"github.com/kummer/kummer/internal/word"
)

// A Modulus32 is a [Modulus] on 32-bit words, such as those of an ntt.Plan32. Make one with [NewModulus32].
type Modulus32 struct {
	words  Modulus // without its slices
	slices slicer[uint32]
}

// NewModulus32 returns the arithmetic modulo any q from 2 to 2³²−1. The error wraps [ErrRange].
//
//go:noinline
func NewModulus32(q uint32) (*Modulus32, error) {
	if q < 2 {
		return nil, tooSmall(uint64(q))
	}
	return &Modulus32{Modulus{mod: word.NewModulus(uint64(q))}, newVectors[uint32](uint64(q))}, nil
}

// Modulus returns q.
func (m *Modulus32) Modulus() uint32 { return uint32(m.words.Modulus()) }

// Reduce is [Modulus.Reduce].
func (m *Modulus32) Reduce(a uint32) uint32 { return uint32(m.words.Reduce(uint64(a))) }

// Add is [Modulus.Add].
func (m *Modulus32) Add(a, b uint32) uint32 { return uint32(m.words.Add(uint64(a), uint64(b))) }

// Sub is [Modulus.Sub].
func (m *Modulus32) Sub(a, b uint32) uint32 { return uint32(m.words.Sub(uint64(a), uint64(b))) }

// Neg is [Modulus.Neg].
func (m *Modulus32) Neg(a uint32) uint32 { return uint32(m.words.Neg(uint64(a))) }

// Mul is [Modulus.Mul].
func (m *Modulus32) Mul(a, b uint32) uint32 { return uint32(m.words.Mul(uint64(a), uint64(b))) }

// Pow is [Modulus.Pow].
func (m *Modulus32) Pow(a uint32, e uint64) uint32 { return uint32(m.words.Pow(uint64(a), e)) }

// Inv is [Modulus.Inv].
func (m *Modulus32) Inv(a uint32) (uint32, error) {
	inverse, err := m.words.Inv(uint64(a))
	return uint32(inverse), err
}

// Shoup32 is a [Shoup] on 32-bit words. Make one with [Modulus32.Shoup].
type Shoup32 struct{ wide Shoup }

// Shoup is [Modulus.Shoup].
func (m *Modulus32) Shoup(w uint32) Shoup32 { return Shoup32{m.words.Shoup(uint64(w))} }

// Mul returns a·w mod q, for any a.
func (s Shoup32) Mul(a uint32) uint32 { return uint32(s.wide.Mul(uint64(a))) }

// AddSlice is [Modulus.AddSlice].
func (m *Modulus32) AddSlice(dst, a, b []uint32) ([]uint32, error) {
	return m.slices.Each(adding, dst, 0, a, b, nil)
}

// SubSlice is [Modulus.SubSlice].
func (m *Modulus32) SubSlice(dst, a, b []uint32) ([]uint32, error) {
	return m.slices.Each(subtracting, dst, 0, a, b, nil)
}

// MulSlice is [Modulus.MulSlice].
func (m *Modulus32) MulSlice(dst, a, b []uint32) ([]uint32, error) {
	return m.slices.Each(multiplying, dst, 0, a, b, nil)
}

// MulAddSlice is [Modulus.MulAddSlice].
func (m *Modulus32) MulAddSlice(dst, a, b, c []uint32) ([]uint32, error) {
	return m.slices.Each(multiplyingAndAdding, dst, 0, a, b, c)
}

// ScaleSlice is [Modulus.ScaleSlice].
func (m *Modulus32) ScaleSlice(dst, a []uint32, w uint32) ([]uint32, error) {
	return m.slices.Each(scaling, dst, w, a, nil, nil)
}

// ReduceSlice is [Modulus.ReduceSlice].
func (m *Modulus32) ReduceSlice(dst, a []uint32) ([]uint32, error) {
	return m.slices.Each(reducing, dst, 0, a, nil, nil)
}

// InvSlice is [Modulus.InvSlice].
func (m *Modulus32) InvSlice(dst, a []uint32) ([]uint32, error) {
	return m.slices.Each(inverting, dst, 0, a, nil, nil)
}

// Dot is [Modulus.Dot].
func (m *Modulus32) Dot(a, b []uint32) (uint32, error) { return m.slices.Dot(a, b) }
