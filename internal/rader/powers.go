package rader

import (
	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/kernel"
)

// powers gives scale·base^k for the residues k of an order, where base^n = 1.
//
// Along the long axis each k is u times the last, so the value at k·u^i is (base^(u^i))^k. A row
// of consecutive values is then some fixed bases to one exponent.
type powers[T kernel.Word] struct {
	order  *order[T]
	single *kernel.Powers[T]
	rows   *kernel.PowerRows[T] // buys up to 15% on a prime near 2·10⁶; nil where it would not pay
	// rowStarts is every RowValues-th of the first powers of u.
	rowStarts []T
}

func newPowers[T kernel.Word](o *order[T], ring *kernel.Ring[T], scale, base uint64) *powers[T] {
	p := &powers[T]{order: o, single: kernel.NewPowers(ring, scale, base, o.ring.Q)}
	if len(o.first) < 2*kernel.RowValues || o.ring.Q < cost.PowerRowsValues {
		return p
	}
	var bases [kernel.RowValues]T
	for i := range bases {
		bases[i] = T(ring.Pow(base, uint64(o.first[i])))
	}
	p.rows = kernel.NewPowerRows(ring, scale, bases, o.ring.Q)
	for i := 0; i < len(o.first); i += kernel.RowValues {
		p.rowStarts = append(p.rowStarts, o.first[i])
	}
	return p
}

// within sets dst, at most a run, to the values from place (plane, s) of a class on. It overwrites as much of spare.
func (p *powers[T]) within(dst, spare []T, class, plane, s int) {
	o, done := p.order, 0
	if p.rows != nil && len(dst) >= kernel.RowValues {
		exponents := spare[:len(dst)/kernel.RowValues]
		o.ring.Scale(exponents, p.rowStarts, o.ring.Const(o.at(class, plane, s)))
		p.rows.At(dst, exponents)
		done = len(exponents) * kernel.RowValues
	}
	if rest := dst[done:]; len(rest) > 0 {
		o.within(rest, class, plane, s+done)
		p.single.At(rest, rest)
	}
}

// fill sets dst to the values from a place in the row on.
func (p *powers[T]) fill(dst, spare []T, at int) {
	p.order.eachRun(dst, at, func(run []T, class, plane, s int) { p.within(run, spare, class, plane, s) })
}

// InputPowers returns the function that sets dst to scale·base^k, for the indices k of the inputs from
// the given place on. It overwrites as much of spare. base^N must be 1.
func (r *DFT[T]) InputPowers(scale, base uint64) func(dst, spare []T, at int) {
	return newPowers(r.inputs, r.ring, scale, base).fill
}

// OutputPowers is [DFT.InputPowers] for the indices k of the outputs.
func (r *DFT[T]) OutputPowers(scale, base uint64) func(dst, spare []T, at int) {
	return newPowers(r.outputs, r.ring, scale, base).fill
}
