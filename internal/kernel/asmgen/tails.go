package main

import (
	"fmt"
	"slices"
)

// This file is the last pass of a transform, which goes on inside the vectors.

// An ending is how a tail leaves its values: whether in order, their use after the last forward layer, and what is stored of them.
type ending struct {
	ordered bool
	last    nextUse
	finish  func(value) op
	// withProduct, if not nil, makes an inverse tail start from the product of x and another argument.
	withProduct productInTail
	fetches     lines
}

// A block is one block in an iteration of a tail.
type block struct {
	index int // within the iteration
	x     []value
	// level is the twiddles of the iteration in a layer, and factor loads a vector of the other argument.
	level  func(layer int) mem
	factor func(i int) op
}

// A tailStep is one or more layers on a block.
type tailStep func(b block)

// acrossStep is all the layers between its vectors.
func (d direction) acrossStep(b block) {
	last := shuffled
	if d.reverse {
		last = stored
	}
	d.across(b.x, func(layer, k int) twiddle { return broadcast(d, b.level(layer), b.index<<layer+k) }, 0, last)
}

// mix shuffles the lanes of each two vectors.
func mix(x []value, shuffle func(int, op, op) (op, op), step int) {
	for i := 0; i < len(x); i += 2 {
		a, b := &x[i], &x[i+1]
		a.op, b.op = shuffle(step, a.op, b.op)
		a.floor, a.bound, a.dirty = min(a.floor, b.floor), max(a.bound, b.bound), a.dirty || b.dirty
		b.floor, b.bound, b.dirty = a.floor, a.bound, a.dirty
	}
}

// insideSteps returns a step for each layer between the lanes of a vector, from the top down. They take two vectors at a time.
// Unless ordered, the values stay as the last layer has them, and may be blocks of four coefficients.
func (d direction) insideSteps(e ending) (steps []tailStep) {
	layers := log2(d.lanes())
	if _, _, ok := blocksOf4In(d.field); ok && !e.ordered {
		layers -= skippedLayers
	}
	for layer := range layers {
		isLast, next := layer == layers-1, shuffled
		if isLast && !d.reverse {
			next = e.last
		}
		steps = append(steps, func(b block) {
			switch {
			case !d.reverse:
				mix(b.x, d.shuffle, layer)
			case isLast && e.ordered:
				mix(b.x, d.unshuffle, layers)
			}
			entries := b.level(d.tune.tail + layer)
			for i := 0; i < len(b.x); i += 2 {
				w := spreadTwiddle(d.field, layer, entries, (b.index<<d.tune.tail+i)<<layer)
				b.x[i], b.x[i+1] = d.butterfly(b.x[i], b.x[i+1], w, next)
			}
			switch {
			case d.reverse:
				mix(b.x, d.unshuffle, layer)
			case isLast && e.ordered:
				mix(b.x, d.shuffle, layers)
			}
		})
	}
	return steps
}

// tailSteps returns all the steps in their order.
func (d direction) tailSteps(e ending) []tailStep {
	steps := append([]tailStep{d.acrossStep}, d.insideSteps(e)...)
	if e.withProduct != nil {
		steps = append(steps, func(b block) {
			for i, x := range b.x {
				b.x[i] = d.inInverse(d.toInverse(e.withProduct.tailProduct(x.op, b.factor(i))))
			}
		})
	}
	if d.reverse {
		slices.Reverse(steps)
	}
	return steps
}

// tail emits the kernel for all the layers of consecutive small blocks.
func (d direction) tail(name string, e ending) {
	operands := "x"
	if e.withProduct != nil {
		operands = "x, y"
	}
	loops := [][]tailStep{d.tailSteps(e)}
	if d.tune.loopPerStep {
		loops = slices.Collect(slices.Chunk(loops[0], 1))
	}
	d.g.kernel(name, "("+operands+" "+words(d)+", j, ahead int, table []Group, p *params)", func() {
		var left []value
		for i, steps := range loops {
			d.g.section(func() { left = tailLoop{d, e, i, len(loops)}.emit(steps, left) })
		}
	})
}

// tailKernels emits the tails of both directions, numbered as kernel.Order.
func tailKernels(g *gen, f field, name string, t tuning) {
	forward, inverse := direction{f, g, false, t}, direction{f, g, true, t}
	endings := []ending{{finish: forward.out}, {ordered: true, finish: f.toReduced}}
	if _, _, ok := blocksOf4In(f); ok {
		endings[0].finish = f.toReduced
	}
	if tr, ok := f.(productInTail); ok {
		// The two tails of a product share the fetching, as memory cannot keep up with one.
		endings[0] = ending{last: multiplied, finish: tr.firstOperand, fetches: lines{0, 1}}
		endings = append(endings, ending{last: multiplied, finish: tr.secondOperand})
		inverse.tail("product"+name, ending{finish: inverse.out, withProduct: tr, fetches: lines{1, 1}})
	} else {
		inverse.tail("inverse"+name+"[0]", ending{finish: inverse.out})
	}
	for order, e := range endings {
		forward.tail(fmt.Sprintf("forward%s[%d]", name, order), e)
	}
	inverse.tail("inverse"+name+"[1]", ending{ordered: true, finish: inverse.out})
}
