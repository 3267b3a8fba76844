package main

import (
	"fmt"
	"math/bits"

	"github.com/mmcloughlin/avo/reg"
)

// This file is the last pass of a transform, which goes on inside the vectors.

// An ending is how a tail leaves its values: whether in order, their fate after the last forward layer, and what is stored of them.
type ending struct {
	ordered bool
	last    fate
	finish  func(value) op
	// factors, if not nil, makes an inverse tail start from the product of x and another argument.
	factors trimmer
}

// inside emits the layers between the lanes of each vector, two vectors at a time.
// Unless ordered, the values stay as the last layer has them, and may be quartics.
func (d direction) inside(x []value, e ending, level func(layer int) (entries mem, first int)) {
	layers := bits.Len(uint(d.lanes())) - 1
	if layers == 0 {
		return
	}
	if _, _, ok := quarticsOf(d.field); ok && !e.ordered {
		layers -= quarticLog
	}
	each := func(step func(pair int, a, b *value)) {
		for i := range len(x) / 2 {
			step(i, &x[2*i], &x[2*i+1])
		}
	}
	mix := func(shuffle func(int, op, op) (op, op), step int) {
		each(func(_ int, a, b *value) {
			a.op, b.op = shuffle(step, a.op, b.op)
			a.floor, a.bound, a.dirty = min(a.floor, b.floor), max(a.bound, b.bound), a.dirty || b.dirty
			b.floor, b.bound, b.dirty = a.floor, a.bound, a.dirty
		})
	}
	butterflies := func(layer int, next fate) {
		entries, start := level(layer)
		each(func(pair int, a, b *value) {
			*a, *b = d.butterfly(*a, *b, spreadTwiddle(d.field, layer, entries, start+pair*2<<layer), next)
		})
	}
	if d.reverse {
		if e.ordered {
			mix(d.unshuffle, layers)
		}
		for layer := layers - 1; layer >= 0; layer-- {
			butterflies(layer, shuffled)
			mix(d.unshuffle, layer)
		}
		return
	}
	for layer := range layers {
		mix(d.shuffle, layer)
		if layer == layers-1 {
			butterflies(layer, e.last)
		} else {
			butterflies(layer, shuffled)
		}
	}
	if e.ordered {
		mix(d.shuffle, layers)
	}
}

// tail emits the kernel for all the layers of consecutive small blocks.
func (d direction) tail(name string, e ending) {
	g, layers, blocks := d.g, d.tune.tail, d.tune.blocks
	operands := "x"
	if e.factors != nil {
		operands = "x, y"
	}
	g.kernel(name, "("+operands+" "+words(d)+", j, ahead int, table []Group, p *params)", func() {
		start, end := g.base("x"), g.length("x")
		j, table := g.Load(g.Param("j"), g.GP64()), g.base("table")
		g.LEAQ(at(start, end, d.laneBytes()), end)
		vector := func(block, i int) mem { return mem{Base: start, Disp: d.bytes(block<<layers + i)} }
		in := d.in
		if e.factors != nil {
			toY := g.base("y")
			g.SUBQ(start, toY)
			in = func(from mem) value {
				return d.narrow(d.toNarrow(e.factors.trimmedProduct(d.load(from), d.load(at(start, toY, 1).Offset(from.Disp)))))
			}
		}

		// j is a multiple of blocks, so their twiddles lie together in each level.
		g.Label("block")
		if d.lanes() > 1 {
			load := func() op { return g.Load(g.Param("ahead"), g.GP64()) }
			var ahead reg.Register
			if g.target == arm64 { // it has a register to spare
				ahead = g.hoist("ahead", load).(reg.Register)
			} else {
				ahead = load().(reg.Register)
			}
			for line := 0; line < vector(blocks, 0).Disp; line += 64 {
				g.PREFETCHT1(at(start, ahead, d.laneBytes()).Offset(line))
			}
		}
		levels := map[int]mem{}
		levelOf := func(layer int) mem {
			if _, ok := levels[layer]; !ok {
				levels[layer] = level(g, d, table, j, layer)
			}
			return levels[layer]
		}
		d.repeat(blocks, func(block int) {
			outer := func(layer, k int) twiddle { return broadcast(d, levelOf(layer), block<<layer+k) }
			inner := func(layer int) (mem, int) { return levelOf(layers + layer), block << (layers + layer) }
			x := make([]value, 1<<layers)
			for i := range x {
				x[i] = in(vector(block, i))
			}
			if d.reverse {
				d.inside(x, e, inner)
				d.across(x, outer, 0, stored)
			} else {
				d.across(x, outer, 0, shuffled)
				d.inside(x, e, inner)
			}
			for i := range x {
				d.store(e.finish(x[i]), vector(block, i))
			}
		})
		g.ADDQ(imm(blocks), j)
		g.ADDQ(imm(vector(blocks, 0).Disp), start)
		g.CMPQ(start, end)
		g.JB(ref("block"))
	})
}

// tailKernels emits those of both directions, numbered as kernel.Order.
func tailKernels(g *gen, f field, name string, t tuning) {
	forward, inverse := direction{f, g, false, t}, direction{f, g, true, t}
	endings := []ending{{finish: forward.out}, {ordered: true, finish: f.leave}}
	if _, _, ok := quarticsOf(f); ok {
		endings[0].finish = f.leave
	}
	if tr, ok := f.(trimmer); ok {
		endings[0] = ending{last: multiplied, finish: tr.untrimmed}
		endings = append(endings, ending{last: multiplied, finish: tr.trim})
		inverse.tail("product"+name, ending{finish: inverse.out, factors: tr})
	} else {
		inverse.tail("inverse"+name+"[0]", ending{finish: inverse.out})
	}
	for order, e := range endings {
		forward.tail(fmt.Sprintf("forward%s[%d]", name, order), e)
	}
	inverse.tail("inverse"+name+"[1]", ending{ordered: true, finish: inverse.out})
}
