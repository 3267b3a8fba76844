package product

import (
	"github.com/kummer/kummer/internal/fft"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/modulo"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/word"
)

// Cyclics is [Wrapped] for polynomials: products modulo x^Len − 1, and sums of two, by transforms that the caller keeps.
// Those lie in the slots of one store, which starts on a cache line. It is immutable.
type Cyclics[W kernel.Word] struct {
	plan Plan[W]
	Len  int
}

// A slotSum is the sum of the product of the first two slots and that of the last two.
type slotSum struct {
	slots [4]uint8
	isSet bool
}

// NewCyclics plans products whose Len is a power of two, and at least the given length. A coefficient of a result adds up
// at most the given terms.
func NewCyclics[W kernel.Word](modulus uint64, length, terms, threads int) (c Cyclics[W]) {
	c.Len = 1 << max(word.CeilLog2(length), fft.MinLog[W]())
	c.plan.kind, c.plan.mod = Cyclic, modulo.For(modulus)
	c.plan.useBasis(basisFor(modulus, c.Len, terms, false), transforms{length: c.Len, terms: c.Len, wraps: true}, threads)
	return c
}

// SlotWords returns the memory of one transform.
func (c *Cyclics[W]) SlotWords() uint64 { return c.plan.words32() + c.plan.words64() }

// Transform sets a slot to the transform of x, which has up to Len terms.
func (c *Cyclics[W]) Transform(team parallel.Team, store []uint64, slot int, x []W) {
	p, store := c.plan, store[uint64(slot)*c.SlotWords():][:c.SlotWords()]
	if len(x) == 0 {
		clear(store) // a lazy zero in every set of kernels
		return
	}
	p.keep(team, store, x)
}

// Multiply sets dst to the first coefficients of x times slot 0. x has from 1 to Len terms, and may overlap dst.
func (c *Cyclics[W]) Multiply(team parallel.Team, dst, x []W, store []uint64) error {
	p := c.plan
	p.kept = store
	return p.coefficients(team, dst, x, nil, 0)
}

// Sum sets dst to the coefficients, from the given one on, of the product of the first two slots plus that of the last two.
func (c *Cyclics[W]) Sum(team parallel.Team, dst []W, from int, store []uint64, slots [4]uint8) error {
	p := c.plan
	p.kept, p.sum = store, slotSum{slots, true}
	return p.coefficients(team, dst, nil, nil, from)
}

// sumIn returns the operands of a plan's sum, modulo its primes on words of type T.
func sumIn[T, W kernel.Word](p *Plan[W]) fft.Sum[T] {
	var x [4][]T
	for i, slot := range p.sum.slots {
		x[i] = memory.Cast[T](p.keptFor(p.kept[uint64(slot)*(p.words32()+p.words64()):], kernel.Bits[T]()))
	}
	return fft.Sum[T]{A: x[0], B: x[1], C: x[2], D: x[3]}
}
