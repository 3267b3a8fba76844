package poly

import (
	"fmt"

	"github.com/kummer/kummer/internal/series"
)

// Inverse returns the first n terms of the power series 1/a. Terms of a from n on play no part.
// It takes the time of one to two products of n terms, or a little more just above a power of two.
//
// The error wraps [ErrConstantTerm] if a[0] is 0, or a is empty.
func (r *Ring) Inverse(dst, a []uint64, n int) ([]uint64, error) {
	if r.constantTerm(a) == 0 {
		return nil, fmt.Errorf("%w: a series that starts with 0 modulo %d has no inverse", ErrConstantTerm, r.mod.Q)
	}
	return r.apply(series.Inverse, dst, a, n)
}

// Log returns the first n terms of the power series log a, which starts with 0.
//
// The error wraps [ErrConstantTerm] unless a[0] is 1, and [ErrCharacteristic] if n exceeds q.
func (r *Ring) Log(dst, a []uint64, n int) ([]uint64, error) {
	if c := r.constantTerm(a); c != 1 {
		return nil, fmt.Errorf("%w: a logarithm needs a series that starts with 1, not %d", ErrConstantTerm, c)
	}
	return r.apply(series.Log, dst, a, n)
}

// Exp returns the first n terms of the power series exp a, which starts with 1.
//
// The error wraps [ErrConstantTerm] unless a[0] is 0 or a is empty, and [ErrCharacteristic] if n exceeds q.
func (r *Ring) Exp(dst, a []uint64, n int) ([]uint64, error) {
	if c := r.constantTerm(a); c != 0 {
		return nil, fmt.Errorf("%w: an exponential needs a series that starts with 0, not %d", ErrConstantTerm, c)
	}
	return r.apply(series.Exp, dst, a, n)
}

func (r *Ring) apply(kind series.Function, dst, a []uint64, n int) ([]uint64, error) {
	if kind != series.Inverse && n > 0 && uint64(n) > r.mod.Q {
		return nil, fmt.Errorf("%w: %d terms modulo %d, where at most %[3]d exist", ErrCharacteristic, n, r.mod.Q)
	}
	if err := r.check(n); err != nil {
		return nil, err
	}
	if n == 0 {
		return dst[:0], nil
	}
	return r.engine.Series(r.call, kind, dst, r.trimZeros(a[:min(len(a), n)]), n)
}

func (r *Ring) constantTerm(a []uint64) uint64 {
	if len(a) == 0 {
		return 0
	}
	return r.mod.Reduce(a[0])
}

// Pow returns the first n terms of the power series a^e, for any a and any n. 0⁰ is 1.
// With up to q terms it takes the time of at most six products, whatever e is.
func (r *Ring) Pow(dst, a []uint64, e uint64, n int) ([]uint64, error) {
	if err := r.check(n); err != nil {
		return nil, err
	}
	return r.engine.Pow(r.call, dst, r.trimZeros(a[:min(len(a), n)]), e, n)
}

// Sqrt returns the first n terms of the power series √a. Of the two roots it takes the one whose first term other than 0 is the smaller.
// If a starts at x^2v, the result depends on n+v of its terms, and modulo 2 on 2n. Those past the end of the slice are 0.
//
// The error wraps [ErrNoSquareRoot], whatever n is, if the lowest term of a has an odd degree or is no square.
// Modulo 2 it does so if any term has an odd degree.
func (r *Ring) Sqrt(dst, a []uint64, n int) ([]uint64, error) {
	if err := r.check(n); err != nil {
		return nil, err
	}
	return r.engine.Sqrt(r.call, dst, r.trimZeros(a), n)
}
