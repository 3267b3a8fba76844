// Package cyclic convolves many rows U with one fixed V over Z/pZ, on a group with one long axis and some
// short ones: sections 4 to 6 of the paper. Packages rader and bluestein are built on it.
//
// [Plan] chooses a [Layout], with primes q from package crt, and [New] builds its tables. For each q, load.go
// lifts the rows and transforms their short axes, batch.go multiplies along the long axis, and finish.go goes back to Z/pZ.
package cyclic

import (
	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/crt"
	"github.com/kummer/kummer/internal/fft"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/mixedradix"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/word"
)

// A Convolution is a [Layout] with its tables. It is immutable.
type Convolution[T kernel.Word] struct {
	Layout
	planes  int
	ring    *kernel.Ring[T]
	ring32  *kernel.Ring32 // nil for 64-bit residues
	reducer *crt.Reducer[uint64]
	orders
	// For each prime: the DFTs along the short axes, and the factor that the results of the inverses lack.
	forward, inverse []*mixedradix.Axes
	factors          []kernel.Const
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
	e.reducer = crt.NewBasis[uint64](l.Primes, l.shape.Log(), true).Reducer(l.Modulus)
	for i, modQ := range e.reducer.Basis.Primes {
		factor := modQ.Field.Mul(modQ.WrapFactor(&l.shape), modQ.Field.Inv(uint64(e.planes)))
		e.factors = append(e.factors, modQ.Field.Const(modQ.Field.Mul(e.reducer.Basis.Factors[i], factor)))
		e.forward, e.inverse = append(e.forward, shortAxes(modQ.Field, l.Short, false)), append(e.inverse, shortAxes(modQ.Field, l.Short, true))
	}
	e.orders = newOrders(&l, e.Step, e.forward[0])
	return e
}

// A Filter is the fixed operand V.
type Filter[T kernel.Word] struct {
	// Negacyclic makes the long axis wrap with a change of sign.
	Negacyclic bool
	// Fill sets dst to values [t, t+len(dst)) of a plane, at most [fft.MaxRun] of
	// them. It may overwrite spare, which is twice as long. Calls come in any order,
	// and at once from different threads.
	Fill func(dst, spare []T, plane, t int)

	kept []uint64
	// matrix is V at t − s, for a convolution from the definition.
	matrix []kernel.Const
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

// Keep returns v with its transform in store, of KeptWords, for all later calls of Apply.
func (e *Convolution[T]) Keep(team parallel.Team, v Filter[T], store, scratch []uint64) Filter[T] {
	if e.Cosets > 0 {
		return v
	}
	c := e.newCall(team, v, Rows[T]{}, scratch)
	defer c.release()
	if e.Primes == nil {
		v.matrix = e.matrix(&c.workers[0], &c.v)
		return v
	}
	v.kept = store[:e.KeptWords]
	b := c.newBatch(team, c.workers, 0, e.loopNanos())
	for prime, modQ := range e.reducer.Basis.Primes {
		b.prime, b.modQ = prime, modQ
		b.startV()
		kept := e.keptPolys(&v, prime)
		if e.byPlane {
			b.keepByPlane(kept, e.polys(c.rest, e.planes))
			continue
		}
		b.split(b.team, kept, e.Long)
		modQ.ForwardRows(team.Worth(cost.TransformLoops*b.unit), kept)
	}
	return v
}

func (e *Convolution[T]) keptPolys(v *Filter[T], prime int) fft.Polys[uint64] {
	return fft.Polys[uint64]{Shape: e.shape, Data: v.kept[prime*e.planes*e.keptStep():], Count: e.planes, Step: e.keptStep()}
}

// polys lays out the planes of a batch.
func (e *Convolution[T]) polys(data []uint64, count int) fft.Polys[uint64] {
	if e.byPlane {
		return fft.Polys[uint64]{Shape: e.shape, Data: data, Count: count, Step: e.unpaddedStep()}
	}
	return fft.In(e.shape, data, count)
}

// Apply replaces every row by its convolution with v, which has been through Keep.
// On one thread it allocates nothing, unless V is lifted at random or made in parts.
func (e *Convolution[T]) Apply(team parallel.Team, v Filter[T], rows Rows[T], scratch []uint64) {
	c := e.newCall(team, v, rows, scratch)
	defer c.release()
	whole := team.Worth(e.Nanos * float64(rows.Count) / float64(e.Rows))
	switch {
	case e.Primes == nil:
		parallel.Each(whole, word.CeilDiv(rows.Count, e.width), directTasks[T]{c})
	case e.sideBySide > 1:
		whole.For(word.CeilDiv(rows.Count, e.batch), func(worker, i int) {
			c.newBatch(team.Alone(), c.workers[worker:], i*e.batch, 0).convolve(worker)
		})
	default:
		for first := 0; first < rows.Count && !team.Stopped(); first += e.batch {
			c.newBatch(team, c.workers, first, e.loopNanos()*float64(min(e.batch, rows.Count-first))).convolve(0)
		}
	}
}
