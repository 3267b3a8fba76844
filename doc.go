// Package kummer is the map of a library of number-theoretic transforms, with
// irregular primes built on top. It holds no code. Imports point down this list.
//
// Irregular primes, after Hart, Harvey and Ong, "Irregular primes to two billion":
//
//   - [github.com/kummer/kummer/cyclotomic] verifies the Kummer–Vandiver
//     conjecture and the Iwasawa invariants of a prime, and computes its relative class number.
//   - [github.com/kummer/kummer/bernoulli] computes Bernoulli numbers modulo a
//     prime, and its irregular indices, also for a quadratic character; and exact ones.
//
// Transforms and products:
//
//   - [github.com/kummer/kummer/bigint] is division, roots, conversion, GCD and more
//     on big integers.
//   - [github.com/kummer/kummer/poly] is power series, division, the GCD, roots,
//     evaluation and interpolation modulo a prime.
//   - [github.com/kummer/kummer/goodthomas] is the DFT of any length, in any
//     number of dimensions, with the method chosen for the caller.
//   - [github.com/kummer/kummer/rader] and [github.com/kummer/kummer/bluestein]
//     are the two ways to make a DFT a convolution.
//   - [github.com/kummer/kummer/ntt] is power-of-two, truncated and mixed-radix
//     transforms, polynomial products modulo any integer, and products of big integers.
//   - [github.com/kummer/kummer/modarith] is modular arithmetic on words and
//     slices, primes, factors and roots of unity.
//
// The command is in cmd/kummer, short programs are in examples, and the manual is in
// docs. To read the code, start with docs/architecture.md.
package kummer
