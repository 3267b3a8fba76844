// Package rader is sections 4 to 6 of the paper: the DFTs of the rows of a matrix,
// of any odd length n, as convolutions. Package rader at the top of the module is its
// public face. For a prime n, and a generator z of the units modulo n,
//
//	Σ a[k]·ω^(k·z^t) = a[0] + Σ U[s]·V[t−s],  U[s] = a[z^−s],  V[s] = ω^(z^s).
//
// For a composite n the units are a long cyclic axis and short ones, the paper's e₁ and e₂ (group.go). [Plan] hands
// each convolution to package cyclic with its axes, and the short ones stay cyclic there. The indices that share a
// factor with n make smaller convolutions (operands.go), with sums before and after (additions.go).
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

// A Layout is a planned transform.
type Layout struct {
	cyclic.Schedule
	*structure
}

// minorWords is the memory that the convolutions after the first may take, however small the first is.
const minorWords = 1 << 20

// Plan plans the method for rows whose odd length has the given factors. Unless largestInput is 0, every input is one of
// −largestInput, −largestInput+2, …, largestInput, and smaller primes q will do. ok is false if a short axis is out of reach.
func Plan(m cyclic.Matrix, powers []word.PrimePower, largestInput uint64, res cyclic.Resources) (l Layout, ok bool) {
	if SharedPrime(powers) > mixedradix.MaxRadix {
		return l, false
	}
	return planOn(m, Decompose(powers), largestInput, res)
}

// spec returns the convolutions of a class, which has perRow operands in each row.
func (c *class) spec(m cyclic.Matrix, perRow int, largestInput uint64) cyclic.Spec {
	s := m.Spec(c.long/c.halves(), c.shortAxes())
	s.Step, s.Rows = c.long, m.Rows*perRow
	if largestInput != 0 {
		// A value is a sum of at most gcd inputs. All in an operand have as many,
		// so they have one parity, and halving them leaves integers.
		s.Bound = min(s.Bound, largestInput*c.gcd)
	}
	return s
}

func planOn(m cyclic.Matrix, factors []Factor, largestInput uint64, res cyclic.Resources) (l Layout, ok bool) {
	l = Layout{cyclic.Schedule{Matrix: m, Reused: res.Reused}, newStructure(factors)}
	spare := l.extraWords()
	res.Words -= min(res.Words, spare)
	for i := range l.classes {
		c := &l.classes[i]
		layout, ok := cyclic.Plan(c.spec(m, len(l.operands[i]), largestInput), res)
		if !ok {
			return l, false
		}
		l.Add(layout, c.halves(), spare)
		// The smaller convolutions must not raise the peak.
		res.Words = min(res.Words, max(l.Convolutions[0].Words(), minorWords))
	}
	l.Nanos += 2 * l.additionsNanos()
	return l, true
}

// extraWords is the memory for the operands outside the rows.
func (l *Layout) extraWords() uint64 {
	words := (uint64(l.Rows)*uint64(l.extraValues)*uint64(l.WordBits) + 63) / 64
	return (words + memory.Line - 1) &^ (memory.Line - 1)
}

// A DFT is a layout with its tables. It is immutable.
type DFT[T kernel.Word] struct {
	Layout
	ring            *kernel.Ring[T]
	outputs, inputs *order[T]
	roots           *powers[T]
	filters         [][]cyclic.Filter[T] // for each class, its halves
}

// New builds the tables of a layout, for a root of order N.
func New[T kernel.Word](l Layout, ring *kernel.Ring[T], root uint64) *DFT[T] {
	r := &DFT[T]{Layout: l, ring: ring, filters: make([][]cyclic.Filter[T], len(l.classes))}
	r.outputs, r.inputs = newOrders[T](l.N, l.structure)
	r.roots = newPowers(r.outputs, ring, 1, root)
	for class, layout := range l.Convolutions {
		convolution := cyclic.New(layout, ring)
		for half := range l.classes[class].halves() {
			r.filters[class] = append(r.filters[class], r.filter(convolution, class, half == 1))
		}
	}
	return r
}

// Keep transforms every V into a store of KeptWords. A layout that was planned for reuse needs Keep before its first call.
func (r *DFT[T]) Keep(team parallel.Team, store memory.Stack, scratch []uint64) {
	for _, halves := range r.filters {
		for i := range halves {
			halves[i].Keep(team, &store, scratch)
		}
	}
}

// filter gives the convolution of a class its V. With two halves, V is V_lo + V_hi, or if negacyclic V_lo − V_hi.
func (r *DFT[T]) filter(convolution *cyclic.Convolution[T], class int, negacyclic bool) cyclic.Filter[T] {
	c, combine := &r.classes[class], r.ring.Plus
	if negacyclic {
		combine = r.ring.Minus
	}
	return convolution.Filter(negacyclic, func(dst, spare []T, plane, t int) {
		other, exponents := spare[:len(dst)], spare[len(dst):]
		r.roots.within(dst, exponents, class, plane, t)
		if c.halves() == 2 {
			r.roots.within(other, exponents, class, plane, t+c.long/2)
			combine(dst, dst, other)
		}
	})
}

// Inputs sets dst to the indices of the inputs that a row must hold, from the given place on.
func (r *DFT[T]) Inputs(dst []T, at int) { r.inputs.eachRun(dst, at, r.inputs.within) }

// Outputs sets dst to the indices of the outputs that a row will hold, from the given place on.
func (r *DFT[T]) Outputs(dst []T, at int) { r.outputs.eachRun(dst, at, r.outputs.within) }

// Transform transforms the rows of x, with ScratchWords of scratch.
func (r *DFT[T]) Transform(team parallel.Team, x []T, scratch []uint64) {
	m := r.newMatrix(x, scratch)
	defer m.release()
	m.eachRow(team, beforeConvolutions)
	for class, halves := range r.filters {
		for half, v := range halves {
			m.class, m.whichHalf = class, half
			v.Apply(team, cyclic.Rows[T]{Count: r.Rows * len(r.operands[class]), Finder: m}, m.scratch)
		}
	}
	m.eachRow(team, afterConvolutions)
}

// Operands returns U and V of the largest convolution, not in halves. U is the start of the row, and V is made in spare.
func (r *DFT[T]) Operands(row, spare []T) (u, v []T) {
	n := r.classes[0].size()
	r.roots.fill(spare[:n], make([]T, runLength), 0)
	return row[:n:n], spare[:n:n]
}
