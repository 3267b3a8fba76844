package fft

import "github.com/kummer/kummer/internal/kernel"

// A Near is [Prime.Forward] and [Prime.Inverse] for one length that stays in L1, with
// all the choices made beforehand. It is immutable.
type Near[T kernel.Word] struct {
	prime   *Prime[T]
	routine kernel.Routine[T]
	top     kernel.Pass
	scaling kernel.Scaling
}

// NewNear returns the transforms of block j, or nil if their length n is too long, or shorter than a tail.
func NewNear[T kernel.Word](p *Prime[T], n, j int) *Near[T] {
	if n < p.MinTail() || !isNear[T](n) {
		return nil
	}
	var passes []kernel.Pass
	for size, layers := n, p.topLayers(n); layers > 0; layers = p.nextLayers(log2(size) - p.TailLog()) {
		passes = append(passes, kernel.Pass{Layers: layers, Stride: size >> layers, Width: size >> layers, Blocks: n / size, J: j * n / size})
		size >>= layers
	}
	near := &Near[T]{p, p.NewRoutine(n, j, passes, p.forward.table, p.inverse.table), kernel.Pass{Width: n, J: j}, p.lastScaling(log2(n), p.topLayers(n), j, 1)}
	if passes != nil {
		near.top = passes[0]
	}
	return near
}

// Forward is [Prime.Forward].
func (n *Near[T]) Forward(dst, src []T) {
	if done := n.routine.First(dst, src); done < n.top.Width {
		n.prime.firstPass(dst, src, n.top.Layers, n.top.J, done, n.top.Width)
	}
	n.routine.Rest(dst)
}

// Inverse is [Prime.Inverse].
func (n *Near[T]) Inverse(dst, src []T) {
	p := n.prime
	load(p.Field, dst, src)
	n.routine.UndoRest(dst)
	if n.top.Layers == 0 {
		p.Leave(dst, dst, n.scaling.OfSum)
	} else {
		p.Last(dst, dst, &n.top, p.inverse.table, &n.scaling)
	}
}
