// Package nat is what the algorithms of package bigint stand on: natural numbers in scratch, with the threads and the
// cancellation of a call ([Work]), products that keep their transforms ([Products]), division and the square root.
package nat

import "math/bits"

// WordsPer64 is the words of math/big in 64 bits.
const WordsPer64 = 64 / bits.UintSize

// Thresholds are the sizes, in words, at which one method overtakes another. No result depends on them.
type Thresholds struct {
	// Transforms is the least operand whose transform may be worth keeping.
	Transforms int
	// AlwaysTransforms, which only tests set, keeps the transforms from there on, whatever they are worth.
	AlwaysTransforms bool
	// Newton is the least divisor for a division by its reciprocal, and ShortQuotient the least quotient.
	Newton, ShortQuotient int
	// Piece is the longest quotient that math/big takes at once. Its divisors below Schoolbook take it linear time at any length.
	Piece, Schoolbook int
	// Reciprocal is the longest reciprocal that comes from one division, and at least 2.
	Reciprocal int
	// PerThread is the words that are worth one more thread.
	PerThread int
}

// Limit is a variable only so that tests can reach every method with small numbers.
var Limit = Thresholds{
	Transforms: 40 * WordsPer64,
	Newton:     240 * WordsPer64, ShortQuotient: 24 * WordsPer64, Reciprocal: 100 * WordsPer64,
	Piece: 1 << 11, Schoolbook: 40,
	PerThread: 1 << 11,
}
