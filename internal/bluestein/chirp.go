package bluestein

import (
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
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

// fill sets dst to scale times the values from k = from on: value k+i is value k times a^(k·i) times value i.
func (c *chirp[T]) fill(dst []T, from int, scale uint64) {
	k := uint64(from)
	value := c.ring.Mul(c.a.Of(c.n.Reduce(k*(k-1)/2)), c.b.Of(k))
	c.ring.Geometric(dst, c.ring.Mul(value, scale), c.a.Of(k))
	c.ring.Product(dst, dst, c.first)
}

// rowsPerTask rows share the making of a run of a chirp.
const rowsPerTask = 256

// chirping multiplies the rows of x by a chirp. A task is one run in rowsPerTask rows.
type chirping[T kernel.Word] struct {
	chirp   *chirp[T]
	columns int
	x       []T
	scratch []uint64
}

func (c chirping[T]) Do(worker, task int) {
	runs := word.CeilDiv(c.columns, runLength)
	first, from := task/runs*rowsPerTask, task%runs*runLength
	run := memory.Cast[T](c.scratch[worker*runLength:])[:min(runLength, c.columns-from)]
	c.chirp.fill(run, from, c.chirp.ring.R)
	for row := first; row < min(first+rowsPerTask, len(c.x)/c.columns); row++ {
		values := c.x[row*c.columns+from:][:len(run)]
		c.chirp.ring.Product(values, values, run)
	}
}
