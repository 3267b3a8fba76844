package rader

import (
	"sort"

	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/word"
)

// An order lists the residues modulo n class by class. Place (plane, s) of a
// class holds ρ·u₀^s·u₁^s₁·u₂^s₂…, for generators u of the axes.
type order[T kernel.Word] struct {
	ring    *kernel.Ring[T] // modulo n
	classes []class
	rho     []uint64   // for each class
	short   [][]uint64 // the powers of each short generator
	long    *kernel.Powers[T]
	first   []T // the first powers of the long generator
}

// newOrders returns the orders of the outputs and of the inputs, whose generators are inverses of each other.
func newOrders[T kernel.Word](n int, s *structure) (outputs, inputs *order[T]) {
	ring := kernel.NewRing[T](uint64(n))
	// embed returns the residue that is x modulo one factor and 1 modulo the others.
	embed := func(f Factor, x uint64) uint64 { return word.CRT(x%f.Value(), f.Value(), 1, uint64(n)/f.Value()) }
	long, short, primes := uint64(1), make([]uint64, len(s.factors)), make([]uint64, len(s.factors))
	for i, f := range s.factors {
		z := embed(f, generator(f))
		long, short[i], primes[i] = ring.Mul(long, ring.Pow(z, f.E)), ring.Pow(z, f.D), embed(f, f.Prime)
	}
	// With ρ a product of these primes, ρ_α·ρ_β is exactly ρ_(α+β).
	rho := make([]uint64, len(s.classes))
	for c := range rho {
		rho[c] = 1
		for i, v := range s.classes[c].valuations {
			rho[c] = ring.Mul(rho[c], ring.Pow(primes[i], uint64(v)))
		}
	}
	build := func(direction func(uint64) uint64) *order[T] {
		o := &order[T]{ring: ring, classes: s.classes, rho: rho, first: make([]T, min(runLength, s.classes[0].long))}
		o.long = kernel.NewPowers(ring, 1, direction(long), uint64(s.classes[0].long))
		ring.Geometric(o.first, 1, direction(long))
		for i, f := range s.factors {
			powers, u := make([]uint64, f.E), direction(short[i])
			for k, x := 0, uint64(1); k < len(powers); k, x = k+1, ring.Mul(x, u) {
				powers[k] = x
			}
			o.short = append(o.short, powers)
		}
		return o
	}
	return build(func(u uint64) uint64 { return u }), build(ring.Inv)
}

func generator(f Factor) uint64 {
	g := word.PrimitiveRoot(f.Prime)
	if f.Exp > 1 && word.Order(g, f.Value()) != f.D*f.E {
		return g + f.Prime
	}
	return g
}

// at returns the residue at place (plane, s) of a class.
func (o *order[T]) at(class, plane, s int) uint64 {
	k := o.ring.Mul(o.rho[class], o.long.Of(uint64(s)))
	for i := len(o.short) - 1; plane > 0; i-- {
		e := o.classes[class].short[i]
		k, plane = o.ring.Mul(k, o.short[i][plane%e]), plane/e
	}
	return k
}

// within sets dst, at most a run, to the residues from place (plane, s) of a class on.
func (o *order[T]) within(dst []T, class, plane, s int) {
	o.ring.Scale(dst, o.first, o.ring.Const(o.at(class, plane, s)))
}

// eachRun cuts dst, which starts at a place in the row, into runs within one plane, and calls do with the place of each.
func (o *order[T]) eachRun(dst []T, at int, do func(run []T, class, plane, s int)) {
	for len(dst) > 0 {
		class := sort.Search(len(o.classes), func(c int) bool { return o.classes[c].at > at }) - 1
		c := &o.classes[class]
		plane, s := (at-c.at)/c.long, (at-c.at)%c.long
		n := min(len(dst), runLength, c.long-s)
		do(dst[:n], class, plane, s)
		dst, at = dst[n:], at+n
	}
}
