// Package convolve multiplies polynomials over Z/pZ, or over the integers, where p
// need not have the roots of unity for it. It lifts both operands to the integers,
// multiplies them modulo primes q that have those roots, and puts the results together:
//
//	W = CRT(U·V mod q₁, U·V mod q₂, …) mod p,  for q₁·q₂⋯ above the span of W.
//
// That is the last step of each of sections 3 to 6 of the paper. The package has these fronts:
//
//   - A [Product] is one product of two polynomials, [Integers] an exact one, and
//     [Naturals] one of two big integers. Package ntt is their public face.
//   - A [Multiplier] gives some coefficients of a few products. Package poly is built on it.
//   - A [Cyclic] convolves many rows U with one V, on a group with a long axis and
//     some short ones. Packages rader and bluestein are built on it.
//
// All state a demand and get their primes from choose.go, which has the bounds.
// primes.go finds the primes and keeps their tables, and crt.go puts residues together.
package convolve
