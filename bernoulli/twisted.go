package bernoulli

import (
	"fmt"
	"sync/atomic"

	"github.com/kummer/kummer/internal/character"
	"github.com/kummer/kummer/internal/kernel"
)

// This file is where a computation with a character differs from the plain one. Package character has its congruence,
// in which g takes the place of f_c, and b = B_r/r.
//
// An even χ has the odd outputs of the DFT, as the plain numbers do, and k = r/2. There k = 0 stands for r = p−1.
// An odd χ has the even outputs, which are a DFT of half the length, and k = (r−1)/2.

// A twist is a character modulo one p.
type twist struct {
	chi  *character.Character
	ring *kernel.Ring32
	// modF and the constants of [character.Character.Inputs] make the inputs.
	modF         *kernel.Ring32
	overP, scale kernel.Const
	offset       uint64
	// lastSum is Σ 2·g(x)/x over the inputs of an even χ. The checksum leaves out r = p−1, and that is its b.
	lastSum atomic.Uint64
}

func newTwist(chi *character.Character, ring *kernel.Ring32) *twist {
	t := &twist{chi: chi, ring: ring, modF: kernel.NewRing32(uint32(chi.F))}
	overP, scale, offset := chi.Inputs(&ring.Modulus)
	t.overP, t.scale, t.offset = t.modF.Const(overP), ring.Const(scale), offset
	return t
}

// inputs sets cells to 2·g(w·x).
func (t *twist) inputs(cells, x []uint32, w kernel.Const) {
	t.ring.Scale(cells, x, w)
	t.modF.Scale(cells, cells, t.overP)
	sums := t.chi.Sums
	for i, at := range cells {
		cells[i] = uint32(sums[at])
	}
	t.ring.Scale(cells, cells, t.scale)
	t.ring.Offset(cells, cells, t.offset)
}

// index returns the r of an output.
func (t *twist) index(k uint32) uint32 {
	switch {
	case t.chi.IsOdd():
		return 2*k + 1
	case k == 0:
		return uint32(t.ring.Q - 1)
	}
	return 2 * k
}

// multiply turns each b into B_r. The inputs of an odd χ lack their constant, so its B_1 comes from the definition.
func (t *twist) multiply(b, k, spare []uint32) {
	ring, r, zero := t.ring, spare[:len(b)], t.ring.FirstBelow(k[:len(b)], 1)
	ring.Scale(r, k, ring.Const(ring.Add(ring.R, ring.R)))
	if t.chi.IsOdd() {
		ring.Offset(r, r, ring.R)
	} else if zero < len(b) {
		r[zero] = uint32(ring.Neg(ring.R))
	}
	if ring.Product(b, b, r); t.chi.IsOdd() && zero < len(b) {
		b[zero] = uint32(t.chi.First(&ring.Modulus))
	}
}

// weight returns −1/f. The checksum has its square to the power k for each B_r.
func (t *twist) weight() uint64 { return t.ring.Neg(t.ring.Inv(uint64(t.chi.F))) }

// check returns an error that wraps [ErrChecksum] unless that is the sum of the terms.
func (t *twist) check(sum uint64) error {
	ring := t.ring
	if t.chi.IsOdd() {
		sum = ring.Mul(sum, t.weight())
	} else {
		sum = ring.Add(sum, ring.Reduce(t.lastSum.Load())) // takes off B_{p−1}
	}
	if want := t.chi.Checksum(&ring.Modulus); sum != want {
		return fmt.Errorf("%w for p = %d and d = %d: the sum of B_r/(-|d|)^r is %d, not %d", ErrChecksum, ring.Q, t.chi.D, sum, want)
	}
	return nil
}
