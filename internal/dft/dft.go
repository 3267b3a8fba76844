// Package dft turns the DFTs of the rows of a matrix over Z/pZ into
// convolutions, by Rader's method or Bluestein's.
//
// Both work in place and leave the order of a row to the method, so that a
// caller who can make inputs and use outputs in any order permutes nothing.
package dft

import (
	"github.com/kummer/kummer/internal/cyclic"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/parallel"
)

// A Spec is Rows DFTs of length N ≥ 2, modulo an odd prime.
type Spec struct {
	N, Rows int
	Modulus uint64
	// Narrow says that the residues are uint32.
	Narrow bool
	// Span, unless it is 0, promises that every input is one of −Span, −Span+2,
	// …, Span. Rader's method then needs smaller primes.
	Span uint64
}

// convolution returns a convolution of arbitrary residues.
func (s Spec) convolution(long int, short []int) cyclic.Spec {
	c := cyclic.Spec{Modulus: s.Modulus, Narrow: s.Narrow, Long: long, Short: short, Rows: s.Rows, Bound: s.Modulus - 1}
	if s.Narrow {
		c.Bound /= 2
	}
	return c
}

// A Layout is a planned DFT.
type Layout struct {
	Spec
	// Convolutions starts with the largest.
	Convolutions []cyclic.Layout
	// ScratchWords is the memory that a call needs, and KeptWords the memory that
	// the transform holds if it was planned for reuse.
	ScratchWords, KeptWords uint64
	// Cost estimates the nanoseconds on one thread.
	Cost float64

	reused bool
	slots  *slots // nil for Bluestein's method
}

// add takes on a convolution that runs count times, after spare words of scratch.
func (l *Layout) add(c cyclic.Layout, count int, spare uint64) {
	l.Convolutions = append(l.Convolutions, c)
	l.Cost += float64(count) * c.Cost
	if l.reused {
		l.KeptWords += uint64(count) * c.KeptWords
		l.ScratchWords = max(l.ScratchWords, spare+c.ScratchWords)
	} else {
		l.ScratchWords = max(l.ScratchWords, spare+c.Words())
	}
}

// Random reports whether any convolution uses the random lift.
func (l *Layout) Random() bool {
	for i := range l.Convolutions {
		if l.Convolutions[i].Random {
			return true
		}
	}
	return false
}

// A Transform is a layout with its tables. It is immutable.
type Transform[T kernel.Word] interface {
	// Inputs and Outputs set dst to the indices of the inputs that a row must
	// hold, and of the outputs that it will hold, from the given place on.
	Inputs(dst []T, at int)
	Outputs(dst []T, at int)
	// Run transforms the rows of x, with ScratchWords of scratch.
	Run(team parallel.Team, x []T, scratch []uint64)
	// Operands returns U and V of the largest convolution for one row, whole.
	Operands(row []T) (u, v []T)
}

// New builds the tables of a layout, for a root of order N. If the layout was
// planned for reuse, it transforms V on the team.
func New[T kernel.Word](team parallel.Team, l Layout, ring *kernel.Ring[T], root uint64) Transform[T] {
	if l.slots == nil {
		return newBluestein(team, l, ring, root)
	}
	return newRader(team, l, ring, root)
}

// A convolution is an engine and its V.
type convolution[T kernel.Word] struct {
	engine *cyclic.Engine[T]
	filter cyclic.Filter[T]
	kept   bool
}

func newConvolution[T kernel.Word](team parallel.Team, e *cyclic.Engine[T], v cyclic.Filter[T], keep bool) convolution[T] {
	if keep {
		v = e.Keep(team, v, memory.Words(int(e.KeptWords)), memory.Words(int(e.ScratchWords)))
	}
	return convolution[T]{e, v, keep}
}

func (c convolution[T]) apply(team parallel.Team, rows cyclic.Rows[T], scratch []uint64) {
	v := c.filter
	if !c.kept {
		store := scratch[:c.engine.KeptWords]
		scratch = scratch[len(store):]
		v = c.engine.Keep(team, v, store, scratch)
	}
	c.engine.Apply(team, v, rows, scratch)
}

// run is the most values that a linear pass handles at a time.
const run = 1024

// Identity is the transform of length 1.
type Identity[T kernel.Word] struct{}

// Inputs sets dst to 0, the only index.
func (Identity[T]) Inputs(dst []T, _ int) { clear(dst) }

// Outputs sets dst to 0, the only index.
func (Identity[T]) Outputs(dst []T, _ int) { clear(dst) }

// Run leaves x as it is.
func (Identity[T]) Run(parallel.Team, []T, []uint64) {}

// Operands returns the row and 1.
func (Identity[T]) Operands(row []T) (u, v []T) { return []T{row[0]}, []T{1} }
