// Package poly is fast arithmetic on polynomials and power series modulo a prime q below 2⁶⁴:
// sums, products and division; the GCD, the resultant, roots and the minimal polynomial of a sequence; products and powers modulo a
// [Divisor]; evaluation at many points, and interpolation; and the inverse, logarithm, exponential, powers and square root of a series.
//
// A polynomial is its coefficients, lowest first. In every method of a [Ring]:
//
//   - Inputs may be any words, and are taken modulo q: write −1 as q−1. Results are in [0, q).
//   - An input may have leading zeros, which here are those at the end of the slice. An empty one is the zero polynomial.
//   - The result is in dst if its capacity is enough, whatever its length, and in a new slice
//     if not. dst may overlap the inputs in any way, and is unchanged after an error.
//   - The error wraps [ErrLength] for more than [MaxLength] terms or points, and [ErrMemory] if they do not fit.
//
// Each runs on one thread, unless the ring comes from [Ring.With], and not in constant time. A prime below 2³⁰ with enough factors of 2
// in q−1, such as 998244353, is the fastest.
//
// The algorithms are in internal/poly, and docs/algorithms.md has their formulas.
package poly

import (
	"errors"

	"github.com/kummer/kummer/internal/fault"
	"github.com/kummer/kummer/internal/poly"
	"github.com/kummer/kummer/internal/series"
	"github.com/kummer/kummer/internal/transform"
)

// MaxLength is the most terms of a series or a polynomial, and the most points: 2²⁹, or 2²³ where int has 32 bits.
const MaxLength int = transform.MaxLength / 2

// The errors of this package wrap one of these, for [errors.Is]. An error with the
// same name in another package of the module is the same value.
var (
	// ErrNotPrime is a modulus that is not prime. The message names a factor.
	ErrNotPrime = fault.ErrNotPrime
	// ErrLength is a length that is negative or too large, or points and values of different lengths.
	ErrLength = fault.ErrLength
	// ErrMemory is a call that needs more memory than the system has available.
	ErrMemory = fault.ErrMemory
	// ErrConstantTerm is a series whose constant term rules out its inverse, logarithm or exponential.
	ErrConstantTerm = errors.New("wrong constant term")
	// ErrCharacteristic is a logarithm or an exponential of more than q terms, which would divide by q.
	ErrCharacteristic = errors.New("more terms than the characteristic allows")
	// ErrZeroDivisor is a division by the zero polynomial.
	ErrZeroDivisor = fault.ErrZeroDivisor
	// ErrRepeatedPoint is an interpolation through two points that are the same modulo q.
	ErrRepeatedPoint = poly.ErrRepeatedPoint
	// ErrNoSquareRoot is a series that is no square.
	ErrNoSquareRoot = series.ErrNoSquareRoot
	// ErrZeroPolynomial is a request for the roots of 0.
	ErrZeroPolynomial = errors.New("zero polynomial")
	// ErrRange is a negative exponent, or an option outside its range.
	ErrRange = fault.ErrRange
)
