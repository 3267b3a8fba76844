package bernoulli

import "github.com/kummer/kummer/internal/kernel"

// invertAll sets each x to numerator/x with one inversion, by multiplying the
// two halves of x together. The factors R of the products cancel. The spare
// room is as long as x, and one more for each halving.
func invertAll(ring *kernel.Ring32, x, spare []uint32, numerator uint64) {
	if len(x) == 1 {
		x[0] = uint32(ring.Mul(ring.Inv(uint64(x[0])), numerator))
		return
	}
	pairs := len(x) / 2
	lo, hi, products := x[:pairs], x[len(x)-pairs:], spare[:len(x)-pairs]
	ring.Product(products[:pairs], lo, hi)
	copy(products[pairs:], x[pairs:]) // the odd one out, if any
	invertAll(ring, products, spare[len(products):], numerator)
	copy(x[pairs:], products[pairs:])
	ring.Crosswise(lo, hi, products)
}
