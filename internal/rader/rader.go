// Package rader is sections 4 to 6 of the paper: the DFTs of the rows of a matrix,
// of any odd length n, as convolutions. Package rader at the top of the module is its
// public face. For a prime n, and a generator z of the units modulo n,
//
//	Σ a[k]·ω^(k·z^t) = a[0] + Σ U[s]·V[t−s],  U[s] = a[z^−s],  V[s] = ω^(z^s).
//
// For a composite n the units are a long cyclic axis and short ones, the paper's e₁
// and e₂ (group.go). Each convolution goes to package convolve with that shape, in
// [Plan], and convolve keeps the short axes cyclic. The indices that share a factor
// with n make smaller convolutions (slots.go), with sums before and after (moves.go).
//
// The transform works in place and leaves a row in its own order (order.go), so a
// caller who can make inputs and use outputs in any order permutes nothing.
package rader

import (
	"github.com/kummer/kummer/internal/cyclic"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/mixedradix"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/word"
)

// runLength is the most values that a linear pass handles at a time.
const runLength = 1024

// halves is 2 if the long axis of a class is even, and 1 if not.
//
// Modulo x^(2h) − 1 is modulo x^h − 1 and x^h + 1. Those two convolutions, of
// (U_lo ± U_hi)/2 and V_lo ± V_hi, are formed over Z/pZ and run in turn, in half
// the memory. Their sum and difference are the result.
func (c *class) halves() int { return 2 - c.long%2 }

// A Layout is a planned transform.
type Layout struct {
	cyclic.Schedule
	slots *slots
}

// sideWords is the memory that the side convolutions may take however small the first is.
const sideWords = 1 << 20

// Plan plans the method for rows whose odd length has the given factors. Unless
// largestInput is 0, every input is one of −largestInput, −largestInput+2, …,
// largestInput, and smaller primes q will do. ok is false if a short axis is out of reach.
func Plan(m cyclic.Matrix, powers []word.PrimePower, largestInput uint64, res cyclic.Resources) (l Layout, ok bool) {
	if SharedPrime(powers) > mixedradix.MaxRadix {
		return l, false
	}
	return planOn(m, Decompose(powers), largestInput, res)
}

// spec returns the convolutions of a class, for so many slots in each row.
func (c *class) spec(m cyclic.Matrix, slots int, largestInput uint64) cyclic.Spec {
	s := m.Spec(c.long/c.halves(), c.shortAxes())
	s.Step, s.Rows = c.long, m.Rows*slots
	if largestInput != 0 {
		// A value is a sum of at most gcd inputs. All in a slot have as many,
		// so they have one parity, and halving them leaves integers.
		s.Bound = min(s.Bound, largestInput*c.gcd)
	}
	return s
}

// planOn is Plan for given axes.
func planOn(m cyclic.Matrix, factors []Factor, largestInput uint64, res cyclic.Resources) (l Layout, ok bool) {
	l = Layout{cyclic.Schedule{Matrix: m, Reused: res.Reused}, newSlots(factors)}
	spare := l.extraWords()
	res.Words -= min(res.Words, spare)
	for i := range l.slots.classes {
		c := &l.slots.classes[i]
		layout, ok := cyclic.Plan(c.spec(m, len(l.slots.byClass[i]), largestInput), res)
		if !ok {
			return l, false
		}
		l.Add(layout, c.halves(), spare)
		// The side convolutions must not raise the peak.
		res.Words = min(res.Words, max(l.Convolutions[0].Words(), sideWords))
	}
	l.Nanos += 2 * l.movesNanos()
	return l, true
}

// extraWords is the memory for the slots outside the rows.
func (l *Layout) extraWords() uint64 {
	words := (uint64(l.Rows)*uint64(l.slots.extra)*uint64(l.WordBits) + 63) / 64
	return (words + memory.Line - 1) &^ (memory.Line - 1)
}

// A DFT is a layout with its tables. It is immutable.
type DFT[T kernel.Word] struct {
	Layout
	ring            *kernel.Ring[T]
	outputs, inputs *order[T]
	roots           *powers[T]
	convolutions    [][]cyclic.Fixed[T] // for each class, its halves
}

// New builds the tables of a layout, for a root of order N.
func New[T kernel.Word](l Layout, ring *kernel.Ring[T], root uint64) *DFT[T] {
	r := &DFT[T]{Layout: l, ring: ring}
	r.outputs, r.inputs = newOrders[T](l.N, l.slots)
	r.roots = newPowers(r.outputs, ring, 1, root)
	for class, layout := range l.Convolutions {
		convolution := cyclic.New(layout, ring)
		var halves []cyclic.Fixed[T]
		for half := range l.slots.classes[class].halves() {
			halves = append(halves, convolution.Fix(r.filter(class, half == 1)))
		}
		r.convolutions = append(r.convolutions, halves)
	}
	return r
}

// Keep transforms every V into a store of KeptWords. A layout that was planned for reuse needs that before its first call.
func (r *DFT[T]) Keep(team parallel.Team, store memory.Stack, scratch []uint64) {
	for _, halves := range r.convolutions {
		for i := range halves {
			halves[i].Keep(team, &store, scratch)
		}
	}
}

func (r *DFT[T]) filter(class int, negacyclic bool) cyclic.Filter[T] {
	c, combine := &r.slots.classes[class], r.ring.Plus
	if negacyclic {
		combine = r.ring.Minus
	}
	return cyclic.Filter[T]{Negacyclic: negacyclic, Fill: func(dst, spare []T, plane, t int) {
		other, exponents := spare[:len(dst)], spare[len(dst):]
		r.roots.within(dst, exponents, class, plane, t)
		if c.halves() == 2 {
			r.roots.within(other, exponents, class, plane, t+c.long/2)
			combine(dst, dst, other)
		}
	}}
}

// Inputs sets dst to the indices of the inputs that a row must hold, from the given place on.
func (r *DFT[T]) Inputs(dst []T, at int) { r.inputs.fill(dst, at) }

// Outputs sets dst to the indices of the outputs that a row will hold, from the given place on.
func (r *DFT[T]) Outputs(dst []T, at int) { r.outputs.fill(dst, at) }

// Transform transforms the rows of x, with ScratchWords of scratch.
func (r *DFT[T]) Transform(team parallel.Team, x []T, scratch []uint64) {
	m := r.newMatrix(x, scratch)
	defer m.release()
	m.eachRow(team, preparing)
	for class, halves := range r.convolutions {
		for half, v := range halves {
			m.class, m.whichHalf = class, half
			v.Apply(team, cyclic.Rows[T]{Count: r.Rows * len(r.slots.byClass[class]), Finder: m}, m.scratch)
		}
	}
	m.eachRow(team, finishing)
}

// Row returns one of the operands U of the convolution in hand.
func (m *matrix[T]) Row(i int) []T {
	slots := m.slots.byClass[m.class]
	row, s := i, &slots[0]
	if len(slots) > 1 {
		row, s = i/len(slots), &slots[i%len(slots)]
	}
	return m.slot(row, *s)[m.whichHalf*s.long/2:]
}

// Operands takes a row to U of the largest convolution, whole, and returns that and V, which it makes in a spare row.
func (r *DFT[T]) Operands(row, spare []T) (u, v []T) {
	n := r.slots.classes[0].size()
	r.roots.fill(spare[:n], make([]T, runLength), 0)
	return row[:n:n], spare[:n:n]
}
