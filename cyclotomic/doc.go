// Package cyclotomic checks the Kummer–Vandiver conjecture and the Iwasawa
// invariants of the p-th cyclotomic field, for odd primes p < 2³².
//
// [Verify] makes both checks for one irregular pair (p, r), and [VerifyPrime]
// makes them for every irregular index of p and draws the conclusion. The checks
// are sufficient conditions only: one that fails is [Inconclusive], and never a
// counterexample.
//
// No checksum guards the values of a [Report], and a wrong value nearly always
// passes the checks. [Recheck] computes them again by another route.
//
// [RelativeClassNumber] gives h⁻. A prime is irregular exactly when it divides its h⁻.
//
// A pair takes O(p) time and less than 64 MiB. Every function is safe for
// concurrent use.
//
// The sums and the walk over the units are in internal/voronoi.
package cyclotomic
