package bigint

import "github.com/kummer/kummer/internal/nat"

// thresholds are the sizes, in words, at which one method overtakes another. No result depends on them.
type thresholds struct {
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
	// wholeTree is the most moduli whose product tree is kept whole. A larger one keeps its top two levels.
	wholeTree int
	// gcd is the longest operand of the GCD of math/big, and at least 4.
	gcd int
	// halfGCD is the longest operand that a half-GCD reduces by Lehmer's steps alone, and at least 4. lehmerGCD is that of a GCD.
	halfGCD, lehmerGCD int
	// leanGCD is the longest operand of a GCD whose memory does not matter.
	leanGCD int
	// unchecked is the most words that go to math/big in a GCD or a copy, with no check of the memory.
	unchecked int
}

// limit is a variable only so that tests can reach every method with small numbers. "bench/peers -only bigint-short" shows its steps.
var limit = thresholds{
	sqrt: 22 * nat.WordsPer64, pow: 400 * nat.WordsPer64,
	text: 400 * nat.WordsPer64, textLeaf: 150, parseLeaf: 150,
	productLeaf: 128, crtLeaf: 32, wholeTree: 1 << 18,
	gcd: 32, halfGCD: 200, lehmerGCD: 600, leanGCD: 1 << 21,
	unchecked: 1 << 12,
}
