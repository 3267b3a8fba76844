// Package modarith is modular arithmetic on words and slices, and the
// elementary number theory that transforms need.
//
// [Modulus] adds and multiplies modulo any q from 2 to 2⁶⁴−1, one word or one
// slice at a time, and [Modulus32] on 32-bit words. The slice operations run in vector
// assembly where the CPU has it. [Shoup] multiplies many words by one constant, and [Montgomery] suits
// long chains of products modulo an odd q. [IsPrime], [Factor], [Order],
// [PrimitiveRoot], [RootOfUnity], [CRT] and [PrimeBelow] take any uint64.
//
// Inputs need not be reduced, and results always are. Every type is immutable,
// and must come from its constructor. Everything here is safe for concurrent use. Nothing runs in constant
// time, so keep secrets away from it.
//
// The arithmetic itself is in internal/word, and that on slices in internal/kernel.
package modarith

import (
	"github.com/kummer/kummer/internal/fault"
)

// The errors of this package wrap one of these, for [errors.Is]. An error with
// the same name in another package of the module is the same value.
var (
	// ErrRange is a number outside the range that a function states.
	ErrRange = fault.ErrRange
	// ErrNotPrime is a modulus that has to be prime and is not.
	ErrNotPrime = fault.ErrNotPrime
	// ErrLength is a slice of the wrong length.
	ErrLength = fault.ErrLength
	// ErrRoot is a root of unity that does not exist or has the wrong order.
	ErrRoot = fault.ErrRoot
	// ErrMemory is a result that the system has no room for.
	ErrMemory = fault.ErrMemory
	// ErrNotInvertible is a number that shares a factor with the modulus.
	ErrNotInvertible = fault.ErrNotInvertible
)
