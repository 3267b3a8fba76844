package poly

import (
	"cmp"
	"fmt"
	"math"

	"github.com/kummer/kummer/internal/word"
)

// A Ring is the polynomials and power series modulo a prime. It must come from
// [NewRing]. It is immutable and safe for concurrent use.
type Ring struct {
	mod word.Modulus
	// engine takes arguments that have been checked.
	engine interface {
		series(kind seriesKind, dst, a []uint64, n int) ([]uint64, error)
		divMod(quo, rem, a, b []uint64) ([]uint64, []uint64, error)
		evaluate(dst, a, points []uint64) ([]uint64, error)
		interpolate(dst, points, values []uint64) ([]uint64, error)
	}
}

// NewRing returns the ring modulo any prime q. The error wraps [ErrNotPrime].
func NewRing(q uint64) (*Ring, error) {
	if err := word.CheckPrime(q); err != nil {
		return nil, err
	}
	if q <= math.MaxUint32 { // buys 11 to 14% modulo 998244353
		return &Ring{word.NewModulus(q), newField[uint32](q)}, nil
	}
	return &Ring{word.NewModulus(q), newField[uint64](q)}, nil
}

// Inverse returns the first n terms of the power series 1/a. Terms of a from n on play no part.
// It takes the time of one to two products of n terms, or a little more just above a power of two.
//
// The error wraps [ErrConstantTerm] if a[0] is 0, or a is empty.
func (r *Ring) Inverse(dst, a []uint64, n int) ([]uint64, error) {
	if r.constantTerm(a) == 0 {
		return nil, fmt.Errorf("%w: a series that starts with 0 modulo %d has no inverse", ErrConstantTerm, r.mod.Q)
	}
	return r.series(inverse, dst, a, n)
}

// Log returns the first n terms of the power series log a, which starts with 0.
//
// The error wraps [ErrConstantTerm] unless a[0] is 1, and [ErrCharacteristic] if n exceeds q.
func (r *Ring) Log(dst, a []uint64, n int) ([]uint64, error) {
	if c := r.constantTerm(a); c != 1 {
		return nil, fmt.Errorf("%w: a logarithm needs a series that starts with 1, not %d", ErrConstantTerm, c)
	}
	return r.series(logarithm, dst, a, n)
}

// Exp returns the first n terms of the power series exp a, which starts with 1.
//
// The error wraps [ErrConstantTerm] unless a[0] is 0 or a is empty, and [ErrCharacteristic] if n exceeds q.
func (r *Ring) Exp(dst, a []uint64, n int) ([]uint64, error) {
	if c := r.constantTerm(a); c != 0 {
		return nil, fmt.Errorf("%w: an exponential needs a series that starts with 0, not %d", ErrConstantTerm, c)
	}
	return r.series(exponential, dst, a, n)
}

func (r *Ring) series(kind seriesKind, dst, a []uint64, n int) ([]uint64, error) {
	if kind != inverse && n > 0 && uint64(n) > r.mod.Q {
		return nil, fmt.Errorf("%w: %d terms modulo %d, where at most %[3]d exist", ErrCharacteristic, n, r.mod.Q)
	}
	if err := checkLength(n, "terms"); err != nil {
		return nil, err
	}
	if n == 0 {
		return dst[:0], nil
	}
	return r.engine.series(kind, dst, r.trimZeros(a[:min(len(a), n)]), n)
}

// DivMod returns the quotient and the remainder of a by b, so that a = quotient·b + remainder, and the remainder
// has a lower degree than b. Neither has leading zeros, so a remainder of 0 is empty. By a b of few terms,
// such as xⁿ − c or x − c, the time follows their number.
//
// quo and rem each follow the rules for dst. If they overlap, the remainder is in a new slice. The error wraps
// [ErrZeroDivisor] if b is 0 modulo q.
func (r *Ring) DivMod(quo, rem, a, b []uint64) (quotient, remainder []uint64, err error) {
	a, b = r.trimZeros(a), r.trimZeros(b)
	if len(b) == 0 {
		return nil, nil, fmt.Errorf("%w: every coefficient of b is 0 modulo %d", ErrZeroDivisor, r.mod.Q)
	}
	if err := checkLength(max(len(a), len(b)), "terms"); err != nil {
		return nil, nil, err
	}
	return r.engine.divMod(quo, rem, a, b)
}

// Evaluate returns the value of a at each of the points, which may repeat. For n terms and n points it takes time n·log² n.
func (r *Ring) Evaluate(dst, a, points []uint64) ([]uint64, error) {
	a = r.trimZeros(a)
	if err := cmp.Or(checkLength(len(a), "terms"), checkLength(len(points), "points")); err != nil {
		return nil, err
	}
	if len(points) == 0 {
		return dst[:0], nil
	}
	return r.engine.evaluate(dst, a, points)
}

// Interpolate returns the polynomial of lowest degree that has values[i] at points[i]. It has as many
// coefficients as there are points, so the last may be zeros. For n points it takes time n·log² n.
//
// The error wraps [ErrRepeatedPoint] if two points are the same modulo q, and [ErrLength] unless there is one value for each.
func (r *Ring) Interpolate(dst, points, values []uint64) ([]uint64, error) {
	if len(points) != len(values) {
		return nil, fmt.Errorf("%w: %d points and %d values", ErrLength, len(points), len(values))
	}
	if err := checkLength(len(points), "points"); err != nil {
		return nil, err
	}
	if len(points) == 0 {
		return dst[:0], nil
	}
	return r.engine.interpolate(dst, points, values)
}

func (r *Ring) constantTerm(a []uint64) uint64 {
	if len(a) == 0 {
		return 0
	}
	return r.mod.Reduce(a[0])
}

func (r *Ring) trimZeros(a []uint64) []uint64 {
	for len(a) > 0 && r.mod.Reduce(a[len(a)-1]) == 0 {
		a = a[:len(a)-1]
	}
	return a
}

func checkLength(n int, what string) error {
	if n < 0 || n > MaxLength {
		return fmt.Errorf("%w: %d %s, and there may be 0 to %d", ErrLength, n, what, MaxLength)
	}
	return nil
}
