package bluestein

import (
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/word"
)

// A chirp is the sequence a^(k(k−1)/2)·b^k.
type chirp[T kernel.Word] struct {
	ring  *kernel.Ring[T]
	a, b  *kernel.Powers[T]
	n     word.Modulus // a multiple of the orders of a and b
	first []T          // its first values, times R
}

func newChirp[T kernel.Word](ring *kernel.Ring[T], n int, a, b uint64) *chirp[T] {
	c := &chirp[T]{
		ring: ring, n: word.NewModulus(uint64(n)), first: make([]T, min(n, runLength)),
		a: kernel.NewPowers(ring, 1, a, uint64(n)), b: kernel.NewPowers(ring, 1, b, uint64(n)),
	}
	x := ring.R
	for k := range c.first {
		c.first[k] = T(x)
		x, b = ring.Mul(x, b), ring.Mul(b, a)
	}
	return c
}

// fill sets dst to factor times the values from k on: value k+i is value k
// times a^(k·i) times value i.
func (c *chirp[T]) fill(dst []T, from int, factor uint64) {
	k := uint64(from)
	value := c.ring.Mul(c.a.Of(c.n.Reduce(k*(k-1)/2)), c.b.Of(k))
	c.ring.Geometric(dst, c.ring.Mul(value, factor), c.a.Of(k))
	c.ring.Product(dst, dst, c.first)
}
