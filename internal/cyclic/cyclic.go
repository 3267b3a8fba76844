// Package cyclic convolves many rows U with one fixed V over Z/pZ, on a group with one long axis and some
// short ones: sections 4 to 6 of the paper. Packages rader and bluestein are built on it.
//
// [Plan] chooses a [Layout], with primes q from package crt, [New] builds its tables, and a [Filter] adds V.
// For each q, load.go lifts the rows and transforms their short axes, batch.go multiplies along the long
// axis, and finish.go goes back to Z/pZ.
package cyclic

import (
	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/crt"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/mixedradix"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/word"
)

// A Convolution is a [Layout] with its tables. It is immutable.
type Convolution[T kernel.Word] struct {
	Layout
	planes int
	ring   *kernel.Ring[T]
	ring32 *kernel.Ring32 // nil for 64-bit residues
	crt    *crt.Reducer[uint64]
	orders
	// For each prime: the DFTs along the short axes, and the constant by which the inverses are still to be multiplied.
	forward, inverse []*mixedradix.Axes
	scales           []kernel.Const
}

// New builds the tables of a layout over the ring of its modulus.
func New[T kernel.Word](l Layout, ring *kernel.Ring[T]) *Convolution[T] {
	e := &Convolution[T]{Layout: l, planes: l.Planes(), ring: ring}
	e.Step = max(l.Step, l.Long)
	if l.Primes == nil {
		return e
	}
	if l.WordBits == 32 {
		e.ring32 = kernel.NewRing32(uint32(l.Modulus))
	}
	e.crt = crt.NewBasis[uint64](l.Primes, l.shape.Log(), true).Reducer(l.Modulus)
	for i, modQ := range e.crt.Basis.Primes {
		scale := modQ.Field.Mul(modQ.WrapFactor(&l.shape), modQ.Field.Inv(uint64(e.planes)))
		e.scales = append(e.scales, modQ.Field.Const(modQ.Field.Mul(e.crt.Basis.Factors[i], scale)))
		e.forward = append(e.forward, shortAxes(modQ.Field, l.Short, false))
		e.inverse = append(e.inverse, shortAxes(modQ.Field, l.Short, true))
	}
	e.orders = newOrders(&e.Layout, e.forward[0])
	return e
}

// A Filter is a [Convolution] with its fixed operand V.
type Filter[T kernel.Word] struct {
	convolution *Convolution[T]
	negacyclic  bool
	fill        func(dst, spare []T, plane, t int)

	// Once kept, it has the transform of V, or for a direct convolution the matrix of V at t − s.
	kept      bool
	transform []uint64
	matrix    []kernel.Const
}

// Filter returns the convolution with a V. If negacyclic, the long axis wraps with a change of sign.
//
// fill sets dst to values [t, t+len(dst)) of a plane of V, at most [fft.MaxRun] of them. It may overwrite
// spare, which is twice as long. Calls come in any order, and at once from different threads.
func (e *Convolution[T]) Filter(negacyclic bool, fill func(dst, spare []T, plane, t int)) Filter[T] {
	return Filter[T]{convolution: e, negacyclic: negacyclic, fill: fill}
}

// Rows are the operands U, which their convolutions replace.
type Rows[T kernel.Word] struct {
	// Count is at most the rows of the layout.
	Count int
	// Values has the rows one after another, unless there is a Finder.
	Values []T
	Finder interface {
		// Row returns the memory of a row, from its first plane on.
		Row(i int) []T
	}
}

func (e *Convolution[T]) row(rows *Rows[T], i int) []T {
	if rows.Finder != nil {
		return rows.Finder.Row(i)
	}
	return rows.Values[i*e.planes*e.Step:]
}

// Keep transforms V for all later calls of Apply, into KeptWords that it takes from the store.
func (v *Filter[T]) Keep(team parallel.Team, store *memory.Stack, scratch []uint64) {
	e := v.convolution
	v.kept, v.transform = true, memory.Take[uint64](store, int(e.KeptWords))
	if e.Cosets > 0 {
		return
	}
	c := e.newCall(team, *v, Rows[T]{}, scratch)
	defer c.release()
	if e.Primes == nil {
		v.matrix = c.matrix()
		return
	}
	b := c.newBatch(team, c.workers, 0, e.loopNanos())
	for prime, modQ := range e.crt.Basis.Primes {
		b.prime, b.modQ = prime, modQ
		b.startV()
		if e.byPlane {
			b.keepByPlane(b.transformOfV(), e.polys(c.rest, e.planes))
			continue
		}
		b.forwardColumns(b.team, b.transformOfV(), e.Long)
		modQ.ForwardRows(team.Worth(cost.TransformLoops*b.loopWork), b.transformOfV())
	}
}

// Apply replaces every row by its convolution with V. Before [Filter.Keep], each call transforms V in KeptWords
// more of scratch. On one thread a kept V allocates nothing, unless it is lifted at random or Cosets is above 0.
func (v Filter[T]) Apply(team parallel.Team, rows Rows[T], scratch memory.Stack) {
	e := v.convolution
	if !v.kept {
		v.Keep(team, &scratch, scratch[e.KeptWords:])
	}
	c := e.newCall(team, v, rows, scratch)
	defer c.release()
	allRows := team.Worth(e.Nanos * float64(rows.Count) / float64(e.Rows))
	switch {
	case e.Primes == nil:
		parallel.Each(allRows, word.CeilDiv(rows.Count, e.width), directTasks[T]{c})
	case e.sideBySide > 1:
		allRows.For(word.CeilDiv(rows.Count, e.batch), func(worker, i int) {
			c.newBatch(team.Alone(), c.workers[worker:], i*e.batch, 0).convolve(worker)
		})
	default:
		for first := 0; first < rows.Count && !team.Stopped(); first += e.batch {
			c.newBatch(team, c.workers, first, e.loopNanos()*float64(min(e.batch, rows.Count-first))).convolve(0)
		}
	}
}
