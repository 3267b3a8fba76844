package poly

import (
	"cmp"
	"fmt"
	"math/big"

	"github.com/kummer/kummer/internal/poly"
)

// A Divisor is arithmetic modulo one polynomial f. It holds the transforms of f and of its reciprocal, up to about 120 bytes for each term.
// Its methods take any polynomials, on the terms of a [Ring], and their results have no leading zeros.
// It must come from [Ring.NewDivisor]. It is immutable and safe for concurrent use.
type Divisor struct {
	ring   *Ring
	engine poly.Divisor
}

// NewDivisor prepares a copy of f, which need not be monic. Modulo a constant, every result is 0.
//
// The error wraps [ErrZeroDivisor] if f is 0 modulo q.
func (r *Ring) NewDivisor(f []uint64) (*Divisor, error) {
	f = r.trimZeros(f)
	if err := r.check(len(f)); err != nil || len(f) == 0 {
		return nil, cmp.Or(err, r.zeroDivisor())
	}
	engine, err := r.engine.NewDivisor(r.call, f)
	if err != nil {
		return nil, err
	}
	return &Divisor{r, engine}, nil
}

// Reduce returns a mod f.
func (d *Divisor) Reduce(dst, a []uint64) ([]uint64, error) {
	a = d.ring.trimZeros(a)
	if err := d.ring.check(len(a)); err != nil {
		return nil, err
	}
	return d.engine.Reduce(d.ring.call, dst, a)
}

// Mul returns a·b mod f, in about twice the time of a plain product.
func (d *Divisor) Mul(dst, a, b []uint64) ([]uint64, error) {
	a, b, err := d.ring.checkBoth(a, b)
	if err != nil {
		return nil, err
	}
	return d.engine.Mul(d.ring.call, dst, a, b)
}

// Pow returns a^e mod f. 0⁰ is 1. The error wraps [ErrRange] if e is negative or nil.
func (d *Divisor) Pow(dst, a []uint64, e *big.Int) ([]uint64, error) {
	switch {
	case e == nil:
		return nil, fmt.Errorf("an exponent that is nil is %w", ErrRange)
	case e.Sign() < 0:
		return nil, fmt.Errorf("a negative exponent is %w: ExtendedGCD gives an inverse", ErrRange)
	}
	a = d.ring.trimZeros(a)
	if err := d.ring.check(len(a)); err != nil {
		return nil, err
	}
	return d.engine.Pow(d.ring.call, dst, a, e)
}
