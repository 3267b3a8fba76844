// Package product is one product: of two polynomials modulo any integer ([Plan], [Multiplier]), of two
// integer polynomials ([Integers]), or of two big integers ([Naturals], [Wrapped]). Packages ntt and bigint are its public face.
//
// All of them run as a job (job.go), which has the windows, the wrap-around and the loop over the primes q.
// They differ only in how they read an operand modulo q, and in what they make of the residues.
// layout.go chooses the length of the transforms, and package crt the primes.
//
// For example, ntt.Convolve on two operands of 1025 terms, modulo 10⁹+7:
//
//	Short64       declines: it stops at 64 terms
//	Multiply64    calls NewPlan
//	linearLength  2049 coefficients are just over 2048, so the transforms have length 2048 and the last wraps around
//	basisFor      10⁹+7 has no root of order 2048, so package crt picks primes q whose product exceeds the sums:
//	              with AVX2, one of 30 bits and one of 50. 998244353 has the root, and would be the only prime
//	job.multiply  computes coefficient 2048 from the last terms alone, modulo each q; then, for each q, reads
//	              both operands and multiplies them modulo x²⁰⁴⁸ − 1; then takes coefficient 2048 off coefficient 0
//	largeCodec    puts the residues together modulo 10⁹+7, a run at a time
package product
