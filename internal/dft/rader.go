package dft

import (
	"slices"

	"github.com/kummer/kummer/internal/cyclic"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/smooth"
	"github.com/kummer/kummer/modarith"
)

// halves is 2 if the long axis of a class is even, and 1 if not.
//
// Modulo x^(2h) − 1 is modulo x^h − 1 and x^h + 1. Those two convolutions, of
// (U_lo ± U_hi)/2 and V_lo ± V_hi, are formed over Z/pZ and run in turn, in half
// the memory. Their sum and difference are the result.
func (c *class) halves() int { return 2 - c.long%2 }

// PlanRader plans Rader's method, sections 4 to 6 of the paper, for an odd
// length with the given factors. ok is false if a short axis is out of reach.
func PlanRader(spec Spec, powers []modarith.PrimePower, res cyclic.Resources) (l Layout, ok bool) {
	if SharedPrime(powers) > smooth.MaxRadix {
		return l, false
	}
	l = Layout{Spec: spec, reused: res.Reused, slots: newSlots(Decompose(powers))}
	spare := l.extraWords()
	res.Words -= min(res.Words, spare)
	for i := range l.slots.classes {
		c := &l.slots.classes[i]
		s := spec.convolution(c.long/c.halves(), c.shortAxes())
		s.Rows *= len(l.slots.byClass[i])
		if spec.Span != 0 {
			// A value is a sum of at most gcd inputs. All in a slot have as many,
			// so they have one parity, and halving them leaves integers.
			s.Bound = min(s.Bound, spec.Span*c.gcd)
		}
		layout, ok := cyclic.Plan(s, res)
		if !ok {
			return l, false
		}
		l.add(layout, c.halves(), spare)
		// The side convolutions must not raise the peak.
		res.Words = min(res.Words, max(l.Convolutions[0].Words(), 1<<20))
	}
	l.Cost += 2 * l.movesCost()
	return l, true
}

// extraWords is the memory for the slots outside the rows.
func (l *Layout) extraWords() uint64 {
	words := uint64(l.Rows) * uint64(l.slots.extra)
	if l.Narrow {
		words = (words + 1) / 2
	}
	return (words + memory.Line - 1) &^ (memory.Line - 1)
}

// movesCost is the cost of the additions on either side of the convolutions.
func (l *Layout) movesCost() float64 {
	perValue := float64(len(l.slots.factors)+1) * cyclic.VectorCost(l.Narrow, l.Modulus)
	return float64(l.Rows) * (float64(l.N)*perValue + 40*float64(len(l.slots.before)+l.slots.classes[0].planes*len(l.slots.factors)))
}

type rader[T kernel.Word] struct {
	Layout
	ring            *kernel.Ring[T]
	outputs, inputs *order[T]
	roots           *kernel.Powers[T]
	convolutions    [][]convolution[T] // for each class, its halves
}

func newRader[T kernel.Word](team parallel.Team, l Layout, ring *kernel.Ring[T], root uint64) *rader[T] {
	r := &rader[T]{Layout: l, ring: ring, roots: kernel.NewPowers(ring, 1, root, uint64(l.N))}
	r.outputs, r.inputs = newOrders[T](l.N, l.slots)
	for class, layout := range l.Convolutions {
		engine := cyclic.NewEngine(layout, ring)
		var halves []convolution[T]
		for half := range l.slots.classes[class].halves() {
			halves = append(halves, newConvolution(team, engine, r.filter(class, half == 1), l.reused))
		}
		r.convolutions = append(r.convolutions, halves)
	}
	return r
}

// v sets dst to ω^k for the k from place (plane, t) of a class on.
func (r *rader[T]) v(dst []T, class, plane, t int) {
	r.outputs.within(dst, class, plane, t)
	r.roots.At(dst, dst)
}

func (r *rader[T]) filter(class int, negacyclic bool) cyclic.Filter[T] {
	c, combine := &r.slots.classes[class], r.ring.Plus
	if negacyclic {
		combine = r.ring.Minus
	}
	return cyclic.Filter[T]{Negacyclic: negacyclic, Fill: func(dst, spare []T, plane, t int) {
		if r.v(dst, class, plane, t); c.halves() == 2 {
			r.v(spare, class, plane, t+c.long/2)
			combine(dst, dst, spare)
		}
	}}
}

func (r *rader[T]) Inputs(dst []T, at int)  { r.inputs.fill(dst, at) }
func (r *rader[T]) Outputs(dst []T, at int) { r.outputs.fill(dst, at) }

func (r *rader[T]) Run(team parallel.Team, x []T, scratch []uint64) {
	extra, scratch := scratch[:r.extraWords()], scratch[r.extraWords():]
	m := &matrix[T]{rader: r, values: x, extra: memory.Cast[T](extra), scratch: scratch, half: r.ring.Const(r.ring.Q/2 + 1)}

	m.eachRow(team, m.prepare)
	for class, halves := range r.convolutions {
		slots := r.slots.byClass[class]
		for half, c := range halves {
			c.apply(team, cyclic.Rows[T]{Step: slots[0].long, At: func(i int) []T {
				return m.slot(i/len(slots), slots[i%len(slots)])[half*c.engine.Long:]
			}}, scratch)
		}
	}
	m.eachRow(team, m.finish)
}

func (r *rader[T]) Operands(row []T) (u, v []T) {
	c := &r.slots.classes[0]
	u, v = slices.Clone(row[:c.size()]), make([]T, c.size())
	r.outputs.fill(v, 0)
	r.roots.At(v, v)
	return u, v
}
