// Package ntt is number-theoretic transforms of smooth length, polynomial
// products modulo any integer, and products of big integers.
//
// For a product, call [Convolve], or one of [ConvolveCyclic],
// [ConvolveNegacyclic], [ConvolveMiddle], [ConvolveInt64] and [ConvolveInt64Big].
// They take any length and need no prime. [Convolve32] is for 32-bit words, and
// [ConvolveUint64] is modulo 2⁶⁴. [NewOperand] prepares an operand that is used many
// times, and [ConvolveContext] adds threads and cancellation.
//
// For a product of two [math/big.Int] values, call [MulInt]. Package bigint has the rest of their arithmetic,
// and package poly has power series, division and interpolation.
//
// For a transform modulo any prime, cyclic or negacyclic, make a [Plan] or a [Plan32]. Its
// length has no prime factor above 7; package goodthomas takes every length, and several dimensions.
//
// Throughout, inputs may be any integers and are taken modulo the modulus,
// results are fully reduced, and both are the same on every CPU. An output may
// overlap an input in any way. Plans and operands are immutable, everything is
// safe for concurrent use, and no thread starts unless it is asked for. Nothing
// runs in constant time.
//
// The transforms themselves are in internal/fft, and the products in internal/product.
package ntt

import (
	"errors"

	"github.com/kummer/kummer/internal/fault"
	"github.com/kummer/kummer/internal/transform"
)

// MaxLength is the most values in a transform, and in the linear product of two
// operands: 2³⁰, or 2²⁴ where int has 32 bits. More are refused before anything
// is allocated.
const MaxLength int = transform.MaxLength

// The errors of this package, and of packages goodthomas, rader and bluestein,
// wrap one of these, for [errors.Is]. An error with the same name in another
// package of the module is the same value.
var (
	// ErrLength is a length that is not allowed, or a slice that does not match its plan.
	ErrLength = fault.ErrLength
	// ErrRange is a modulus or an option outside its range.
	ErrRange = fault.ErrRange
	// ErrNotPrime is a composite modulus for a transform. The message names a factor.
	ErrNotPrime = fault.ErrNotPrime
	// ErrRoot is a length that does not divide q−1, or a root of the wrong order.
	ErrRoot = fault.ErrRoot
	// ErrMemory is a call that needs more memory than the system has available.
	ErrMemory = fault.ErrMemory
	// ErrOverflow is an exact coefficient that does not fit in an int64.
	ErrOverflow = errors.New("overflow")
)
