// Package bigint is the arithmetic of [math/big.Int] in time close to linear: [Mul], [QuoRem], [Sqrt], [Pow], [Text],
// [SetString] and [GCD]. It also has the [Product] of a list, the [CRT] of many words, and products in Z[x], by [Convolve].
// Small operands go to math/big, so one call serves all sizes.
//
// Results, signs and rounding are those of math/big. An output may be nil, for a new Int, or one of the inputs.
// After an error no output has changed. Besides the errors that each function names, the error wraps [ErrRange]
// for an input that is nil, [ErrLength] for an operand or a result of over [MaxBits], and [ErrMemory].
//
// The functions run on one thread. For threads or cancellation, call them on the result of [With].
// They are safe for concurrent use, on different outputs. Nothing runs in constant time.
package bigint

import (
	"errors"

	"github.com/kummer/kummer/internal/fault"
	"github.com/kummer/kummer/ntt"
)

// MaxBits is the most bits in an operand or a result: 2³⁵, or 2²⁹ where int has 32 bits.
// A product counts with the bits of all its factors.
const MaxBits = ntt.MaxIntBits

// The errors of this package wrap one of these, for [errors.Is]. An error with the same name in another
// package of the module is the same value.
var (
	// ErrRange is a nil input, one Int for two outputs, or a base, a modulus or an option outside its range.
	ErrRange = fault.ErrRange
	// ErrLength is a number of more than [MaxBits], or lists of different lengths.
	ErrLength = fault.ErrLength
	// ErrMemory is a call that needs more memory than the system has available.
	ErrMemory = fault.ErrMemory
	// ErrZeroDivisor is a division by zero.
	ErrZeroDivisor = fault.ErrZeroDivisor
	// ErrNotInvertible is two moduli with a common factor.
	ErrNotInvertible = fault.ErrNotInvertible
	// ErrNegative is the square root of a negative number.
	ErrNegative = errors.New("negative number")
	// ErrSyntax is a string that is no number in its base.
	ErrSyntax = errors.New("not a number")
)
