package bigint

import "math/bits"

// wordsPer64 is the words of math/big in 64 bits.
const wordsPer64 = 64 / bits.UintSize

// thresholds are the sizes, in words, at which one method overtakes another. No result depends on them.
type thresholds struct {
	// transforms is the least operand whose transform may be worth keeping.
	transforms int
	// alwaysTransforms, which only tests set, keeps the transforms from there on, whatever they are worth.
	alwaysTransforms bool
	// newton is the least divisor for a division by its reciprocal, and shortQuotient the least quotient.
	newton, shortQuotient int
	// piece is the longest quotient that math/big takes at once. Its divisors below schoolbook take it linear time at any length.
	piece, schoolbook int
	// reciprocal is the longest reciprocal that comes from one division, and at least 2.
	reciprocal int
	// sqrt is the longest number whose root math/big takes.
	sqrt int
	// pow is the longest power that is left to the products of math/big.
	pow int
	// text is the longest number that math/big prints.
	text int
	// textLeaf and parseLeaf are the most words that are converted by products with one word. They are at least 16.
	textLeaf, parseLeaf int
	// productLeaf is the most words that are multiplied one factor after another, and crtLeaf the most moduli that need no tree.
	productLeaf, crtLeaf int
	// gcd is the longest operand of the GCD of math/big, and at least 4.
	gcd int
	// halfGCD is the longest operand that a half-GCD reduces by Lehmer's steps alone, and at least 4. lehmerGCD is that of a GCD.
	halfGCD, lehmerGCD int
	// leanGCD is the longest operand of a GCD whose memory does not matter.
	leanGCD int
	// unchecked is the most words that go to math/big in a GCD or a copy, with no check of the memory.
	unchecked int
	// perThread is the words that are worth one more thread.
	perThread int
}

// limit is a variable only so that tests can reach every method with small numbers. "bench/peers -only bigint-short" shows its steps.
var limit = thresholds{
	transforms: 40 * wordsPer64,
	newton:     240 * wordsPer64, shortQuotient: 24 * wordsPer64, reciprocal: 100 * wordsPer64,
	piece: 1 << 11, schoolbook: 40,
	sqrt: 22 * wordsPer64, pow: 400 * wordsPer64,
	text: 400 * wordsPer64, textLeaf: 150, parseLeaf: 150,
	productLeaf: 128, crtLeaf: 32,
	gcd: 32, halfGCD: 200, lehmerGCD: 600, leanGCD: 1 << 21,
	unchecked: 1 << 12, perThread: 1 << 11,
}
