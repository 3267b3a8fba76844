package kernel

// Chains divides the length of the slices in [Ring32.Quotients] and [Ring32.WeightedSum].
const Chains = 64

// QuotientWords is the scratch of [Ring32.Quotients].
const QuotientWords = 2 * Chains

// Quotients sets x to factor·x·k/(power − 1), for a prime Q. All are in [0, Q), and the powers are not 0. A divisor
// of 0 counts as 1. It takes one inversion: each of the [Chains] multiplies its divisors together
// on the way up, and takes them off the inverse of its product on the way down.
func (r *Ring32) Quotients(x, k, powers, scratch []uint32, factor uint64) {
	n, chains := len(x), scratch[:Chains]
	if n == 0 || n%Chains != 0 {
		panic("kernel: quotients of partial chains")
	}
	for i := range chains {
		chains[i] = 1
	}
	r.k.chainUp(x, k[:n], powers[:n], chains, r.p)
	r.invertAll(chains, scratch[Chains:QuotientWords], r.Mul(factor, r.Mul(r.R, r.R)))
	r.k.chainDown(x, k, powers, chains, r.p)
}

// invertAll sets each x to numerator/x, by multiplying the two halves of x together. The
// factors R of the products cancel. The length is a power of two, and the spare room as long.
func (r *Ring32) invertAll(x, spare []uint32, numerator uint64) {
	if len(x) == 1 {
		x[0] = uint32(r.Mul(r.Inv(uint64(x[0])), numerator))
		return
	}
	lo, hi, products := x[:len(x)/2], x[len(x)/2:], spare[:len(x)/2]
	r.Product(products, lo, hi)
	r.invertAll(products, spare[len(products):], numerator)
	r.k.crosswise(lo, hi, lo, hi, products, r.p)
}

// WeightedSum sets terms = x·y/R, and returns the sum of x·y·(2k+1). All are in [0, Q), and so is 2k+1.
// It overwrites 16 words of scratch.
func (r *Ring32) WeightedSum(terms, x, y, k []uint32, scratch []uint64) uint64 {
	n, sums := len(terms), scratch[:16]
	if n%Chains != 0 {
		panic("kernel: a sum of partial chains")
	}
	clear(sums)
	r.k.weightedSum(terms, x[:n], y[:n], k[:n], sums, r.p)
	// The lanes have the sum modulo 2⁶⁴, and then the sum of the high halves alone.
	var wrapped, highs uint64
	for lane := range 8 {
		wrapped += sums[lane]
		highs += sums[8+lane]
	}
	sum := r.Add(r.Mul(r.Reduce(highs), r.Reduce(1<<32)), r.Reduce(wrapped-highs<<32))
	return r.Mul(sum, r.R)
}
