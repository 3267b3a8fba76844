package main

import (
	"fmt"
	"math/bits"
)

// direction is a forward or an inverse transform.
type direction struct {
	field
	g       *gen
	reverse bool
	tune    tuning
}

// bytes returns the size of a number of vectors.
func (d direction) bytes(vectors int) int { return vectors * d.lanes() * d.laneBytes() }

// twiddles returns the twiddles of the top layers of block j, from the given layer on, by layer and block within it.
func (d direction) twiddles(j op, from, layers int) func(layer, block int) twiddle {
	levels, held := make([]mem, layers), make([][]twiddle, layers)
	for layer := from; layer < layers; layer++ {
		levels[layer] = level(d.g, d, d.g.arg(d.g.Param("table").Base()), j, layer)
		for block := 0; block < 1<<layer && !d.tune.reloads; block++ {
			held[layer] = append(held[layer], broadcast(d, levels[layer], block))
		}
	}
	return func(layer, block int) twiddle {
		if d.tune.reloads {
			return broadcast(d, levels[layer], block)
		}
		return held[layer][block]
	}
}

func (d direction) in(from mem) value {
	if d.reverse {
		return d.inInverse(d.load(from))
	}
	x := d.inForward(d.load(from))
	x.from = &from
	return x
}

func (d direction) out(x value) op {
	if d.reverse {
		return d.toInverse(x)
	}
	return d.toForward(x)
}

// copyOf returns x in a register of its own.
func (d direction) copyOf(x value) value {
	x.op = d.either(x.op, x.op)
	return x
}

// one is the twiddle of a butterfly that only adds and subtracts.
var one twiddle

func (d direction) butterfly(x, y value, w twiddle, next nextUse) (value, value) {
	if w == one {
		sum, difference := network{field: d.field}.both(&x, &y)
		return *sum, *difference
	}
	if d.reverse {
		return d.inverse(x, y, w, next)
	}
	return d.forward(x, y, w, next)
}

// across emits the layers of butterflies between the vectors x, from layer
// done on. last is the use of the results: if shuffled, they go on through all the layers inside.
func (d direction) across(x []value, w func(layer, block int) twiddle, done int, last nextUse) {
	layers := bits.Len(uint(len(x))) - 1
	for step := done; step < layers; step++ {
		layer := step
		if d.reverse {
			layer = layers - 1 - step
		}
		half := len(x) >> (layer + 1)
		var t twiddle
		for i := range len(x) / 2 {
			top := i/half*2*half + i%half
			if i%half == 0 {
				t = w(layer, i/half)
			}
			next := added
			switch {
			case step == layers-1:
				next = last
			case d.reverse && top&(2*half) == 0:
				next = minuend
			case d.reverse:
				next = subtrahend
			case i%half >= half/2:
				next = multiplied
			case i%half == 0:
				next = accumulated
			}
			if !d.reverse {
				x[top] = d.prepared(x[top], i%half, half, last)
			}
			if x[top+half].op == nil { // a zero
				x[top+half] = d.copyOf(x[top])
				continue
			}
			x[top], x[top+half] = d.butterfly(x[top], x[top+half], t, next)
		}
	}
}

// prepared readies the vector at a place in the top half of a block, for a [preparer].
func (d direction) prepared(x value, place, half int, last nextUse) value {
	p, ok := d.field.(preparer)
	layers := 1 + log2(half) - bits.Len(uint(place))
	switch {
	case !ok:
		return x
	case place > 0:
		return p.prepare(x, layers, multiplied)
	case last == shuffled:
		layers += log2(d.lanes())
	}
	return p.prepare(x, layers, last)
}

// fetch reads some lines ahead in each row. The hardware alone falls behind on
// this number of streams, once they come from beyond L2.
func (d direction) fetch(r rows, count int) {
	for i := 0; i < count && d.bytes(1) >= 32; i++ {
		d.g.PREFETCHT0(r.row(i).Offset(512))
	}
}

// pass emits the kernel for the top layers of consecutive blocks. finish gives what is stored of a result.
func (d direction) pass(name string, layers int, finish func(value) op) {
	g := d.g
	g.kernel(fmt.Sprintf("%s[%d]", name, layers), "(x "+words(d)+", stride, width, blocks, j int, table []Group, p *params)", func() {
		// The outer loop keeps its state in the arguments, to spare registers.
		start, j := g.arg(g.Param("x").Base()), g.arg(g.Param("j"))
		stride := g.Load(g.Param("stride"), g.GP64())
		g.SHLQ(imm(log2(d.laneBytes())), stride)
		end := g.spareWord()

		g.Label("block")
		w := d.twiddles(j, 0, layers)
		top, t := g.base("x"), g.Load(g.Param("width"), g.GP64())
		g.LEAQ(at(top, t, d.laneBytes()), t)
		g.MOVQ(t, end)
		g.LEAQ(at(top, stride, 1<<layers), t)
		g.MOVQ(t, start)

		r := newRows(g, 1<<layers, top, stride)
		r.columns(g, d.bytes(d.tune.columns), end, func() {
			d.fetch(r, 1<<layers)
			d.repeat(d.tune.columns, func(column int) {
				x := make([]value, 1<<layers)
				for i := range x {
					x[i] = d.in(r.row(i).Offset(d.bytes(column)))
				}
				d.across(x, w, 0, stored)
				for i := range x {
					d.store(finish(x[i]), r.row(i).Offset(d.bytes(column)))
				}
			})
		})
		g.INCQ(j)
		g.DECQ(g.arg(g.Param("blocks")))
		g.JNZ(ref("block"))
	})
}

// narrow returns the direction with one vector of columns in an iteration of a pass.
func (d direction) narrow() direction {
	d.tune.columns = 1
	return d
}

// repeat emits independent copies of some work, scheduled together.
func (d direction) repeat(count int, work func(i int)) {
	d.g.schedule(d.tune.registers, d.tune.perCycle, func() {
		for i := range count {
			work(i)
		}
	})
}

// twist emits the kernel that multiplies column c of 8 rows by the cth power.
func (d direction) twist() {
	g := d.g
	g.kernel("twist", "(x, powers "+words(d)+", step Const, p *params)", func() {
		top, stride, end := g.base("x"), g.length("x"), g.GP64()
		if d.laneBytes() == 4 {
			g.SHRQ(imm(1), stride) // the bytes in an eighth of x
		}
		g.LEAQ(at(top, stride, 1), end)
		power := d.fromReduced(d.load(mem{Base: g.base("powers")}))
		r := newRows(g, 8, top, stride)
		r.columns(g, d.bytes(1), end, func() {
			d.repeat(1, func(int) {
				w := d.twiddleFrom(d.copyOf(power))
				// The next iteration waits for this, so it goes first.
				assign(g, power.op, d.toInverse(d.mul(power, constArg(g, d, "step"))))
				for i := range 8 {
					d.store(d.toInverse(d.mul(d.in(r.row(i)), w)), r.row(i))
				}
			})
		})
	})
}

func transformKernels(g *gen, f field) {
	t := f.tuning()
	fmt.Fprintf(&g.table, "k.lanes, k.columns, k.blocks, k.layers, k.tailLog = %d, %d, %d, %d, %d\n",
		f.lanes(), f.lanes()*t.columns, t.blocks, t.layers, t.tail+bits.Len(uint(f.lanes()))-1)
	forward, inverse := direction{f, g, false, t}, direction{f, g, true, t}
	for layers := 1; layers <= t.layers; layers++ {
		forward.pass("forward", layers, forward.out)
		inverse.pass("inverse", layers, inverse.out)
		forward.first(layers, 0)
		forward.first(layers, 1)
		if f.lanes() > 1 { // the general registers are too few
			inverse.last(layers)
			forward.narrow().pass("forwardBottom", layers, f.toReduced)
		}
		if f.lanes() > 1 && t.columns > 1 {
			inverse.narrow().pass("inverseBottom", layers, inverse.out)
		}
	}
	blocksOf4Kernel(g, f)
	tailKernels(g, f, "Tail", t)
	if t.doubles {
		t.blocks *= 2
		tailKernels(g, f, "DoubleTail", t)
	}
	forward.twist()
}
