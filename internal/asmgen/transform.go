package main

import (
	"fmt"
	"math/bits"

	"github.com/mmcloughlin/avo/reg"
)

// The twiddle table is groups of 8 multipliers followed by their 8 companions.
const companion = 64

// level returns the place of twiddle j<<l, the first that block j needs l layers down.
func level(g *gen, table, j op, l int) mem {
	index := g.GP64()
	g.MOVQ(j, index)
	if l >= 3 {
		g.SHLQ(imm(l+4), index)
	} else {
		inGroup := g.GP64()
		if l > 0 {
			g.SHLQ(imm(l), index)
		}
		g.MOVQ(index, inGroup)
		g.ANDQ(imm(-8), index)
		g.ADDQ(inGroup, index)
		g.SHLQ(imm(3), index)
	}
	g.ADDQ(table, index)
	return mem{Base: index}
}

// entry is the kth twiddle from the start of a level.
func entry(level mem, k int) mem { return level.Offset(k/8*128 + k%8*8) }

func broadcast(f field, level mem, k int) twiddle {
	return f.twiddleOf(f.splat(entry(level, k)), f.splat(entry(level, k).Offset(companion)))
}

// direction is a forward or an inverse transform.
type direction struct {
	field
	g       *gen
	reverse bool
	ways    int
}

func (d direction) in(from mem) value {
	if d.reverse {
		return d.narrow(d.load(from))
	}
	return d.wide(d.load(from))
}

func (d direction) out(x value) op {
	if d.reverse {
		return d.toNarrow(x)
	}
	return d.toWide(x)
}

func (d direction) butterfly(x, y value, w twiddle, next fate) (value, value) {
	if d.reverse {
		return d.inverse(x, y, w, next)
	}
	return d.forward(x, y, w, next)
}

// across emits all the layers of butterflies between the vectors x. The fate
// of the results is last.
func (d direction) across(x []value, w func(layer, block int) twiddle, last fate) {
	layers := bits.Len(uint(len(x))) - 1
	for step := range layers {
		layer := step
		if d.reverse {
			layer = layers - 1 - step
		}
		half := len(x) >> (layer + 1)
		twiddles := make([]twiddle, 1<<layer)
		for block := range twiddles {
			twiddles[block] = w(layer, block)
		}
		d.g.interleave(len(x)/2, d.ways, func(i int) {
			block, top := i/half, i/half*2*half+i%half
			next := added
			if step == layers-1 {
				next = last
			} else if !d.reverse && i%half >= half/2 {
				next = multiplied
			}
			x[top], x[top+half] = d.butterfly(x[top], x[top+half], twiddles[block], next)
		})
	}
}

// inside emits the layers between the lanes of each vector, two vectors at a time.
func (d direction) inside(x []value, level func(layer int) mem) {
	layers := bits.Len(uint(d.lanes())) - 1
	if layers == 0 {
		return
	}
	each := func(step func(pair int, a, b *value)) {
		d.g.interleave(len(x)/2, d.ways, func(i int) { step(i, &x[2*i], &x[2*i+1]) })
	}
	mix := func(shuffle func(int, op, op) (op, op), step int) {
		each(func(_ int, a, b *value) {
			a.op, b.op = shuffle(step, a.op, b.op)
			a.bound = max(a.bound, b.bound)
			b.bound = a.bound
		})
	}
	butterflies := func(layer int, next fate) {
		words := level(layer)
		each(func(pair int, a, b *value) {
			first := pair * 2 << layer
			w := d.twiddleOf(d.spread(layer, words, first), d.spread(layer, words.Offset(companion), first))
			*a, *b = d.butterfly(*a, *b, w, next)
		})
	}
	if d.reverse {
		mix(d.unshuffle, layers)
		for layer := layers - 1; layer >= 0; layer-- {
			butterflies(layer, shuffled)
			mix(d.unshuffle, layer)
		}
		return
	}
	for layer := range layers {
		mix(d.shuffle, layer)
		if layer == layers-1 {
			butterflies(layer, stored)
		} else {
			butterflies(layer, shuffled)
		}
	}
	mix(d.shuffle, layers)
}

// rows addresses up to 8 rows a stride apart, and advances them together.
type rows struct {
	top, fifth, stride, triple reg.Register
}

func newRows(g *gen, count int, top, stride reg.Register) rows {
	r := rows{top: top, stride: stride}
	if count > 2 {
		r.triple = g.GP64()
		g.LEAQ(at(stride, stride, 2), r.triple)
	}
	if count > 4 {
		r.fifth = g.GP64()
		g.LEAQ(at(top, stride, 4), r.fifth)
	}
	return r
}

func (r rows) row(i int) mem {
	base := r.top
	if i >= 4 {
		base = r.fifth
	}
	return []mem{{Base: base}, at(base, r.stride, 1), at(base, r.stride, 2), at(base, r.triple, 1)}[i%4]
}

// columns runs body on each vector of columns until the top row reaches end.
func (r rows) columns(g *gen, u unit, end op, body func()) {
	g.Label("column")
	body()
	g.ADDQ(imm(8*u.lanes()), r.top)
	if r.fifth != nil {
		g.ADDQ(imm(8*u.lanes()), r.fifth)
	}
	g.CMPQ(r.top, end)
	g.JB(ref("column"))
}

// pass emits the kernel for the top layers of consecutive blocks.
func (d direction) pass(name string, layers int) {
	g := d.g
	g.kernel(fmt.Sprintf("%s[%d]", name, layers), "(x []uint64, stride, width, blocks, j int, table []Group, p *params)", func() {
		// The outer loop keeps its state in the arguments, to spare registers.
		start, j := g.arg(g.Param("x").Base()), g.arg(g.Param("j"))
		stride := g.Load(g.Param("stride"), g.GP64())
		g.SHLQ(imm(3), stride)
		end := g.AllocLocal(8)

		g.Label("block")
		var w [][]twiddle
		for layer := range layers {
			words := level(g, g.arg(g.Param("table").Base()), j, layer)
			w = append(w, nil)
			for block := range 1 << layer {
				w[layer] = append(w[layer], broadcast(d, words, block))
			}
		}
		top, t := g.base("x"), g.Load(g.Param("width"), g.GP64())
		g.LEAQ(at(top, t, 8), t)
		g.MOVQ(t, end)
		g.LEAQ(at(top, stride, 1<<layers), t)
		g.MOVQ(t, start)

		r := newRows(g, 1<<layers, top, stride)
		r.columns(g, d, end, func() {
			x := make([]value, 1<<layers)
			for i := range x {
				x[i] = d.in(r.row(i))
			}
			d.across(x, func(layer, block int) twiddle { return w[layer][block] }, stored)
			for i := range x {
				d.store(d.out(x[i]), r.row(i))
			}
		})
		g.INCQ(j)
		g.DECQ(g.arg(g.Param("blocks")))
		g.JNZ(ref("block"))
	})
}

// tail emits the kernel for all the layers of consecutive small blocks.
func (d direction) tail(name string, finish func(value) op) {
	g, layers := d.g, d.tuning().tail
	g.kernel(name, "(x []uint64, j int, table []Group, p *params)", func() {
		block, end := g.base("x"), g.length("x")
		j, table := g.Load(g.Param("j"), g.GP64()), g.base("table")
		g.LEAQ(at(block, end, 8), end)
		vector := func(i int) mem { return mem{Base: block, Disp: i * 8 * d.lanes()} }

		var words mem
		outer := func(layer, k int) twiddle {
			if k == 0 {
				words = level(g, table, j, layer)
			}
			return broadcast(d, words, k)
		}
		inner := func(layer int) mem { return level(g, table, j, layers+layer) }

		g.Label("block")
		x := make([]value, 1<<layers)
		for i := range x {
			x[i] = d.in(vector(i))
		}
		if d.reverse {
			d.inside(x, inner)
			d.across(x, outer, stored)
		} else {
			d.across(x, outer, stored)
			d.inside(x, inner)
		}
		g.interleave(len(x), d.ways, func(i int) { d.store(finish(x[i]), vector(i)) })
		g.INCQ(j)
		g.ADDQ(imm(len(x)*8*d.lanes()), block)
		g.CMPQ(block, end)
		g.JB(ref("block"))
	})
}

// twist emits the kernel that multiplies column c of 8 rows by the cth power.
func twist(g *gen, f field) {
	g.kernel("twist", "(x []uint64, powers *[8]uint64, step Const, p *params)", func() {
		top, stride, end := g.base("x"), g.length("x"), g.GP64() // 8 bytes each, 8 rows
		g.LEAQ(at(top, stride, 1), end)
		power := f.enter(f.load(mem{Base: g.Load(g.Param("powers"), g.GP64())}))
		step := constArg(g, f, "step")
		r := newRows(g, 8, top, stride)
		r.columns(g, f, end, func() {
			w := f.twiddleFrom(f.narrow(power))
			g.interleave(8, f.tuning().passWays, func(i int) {
				f.store(f.toNarrow(f.mul(f.wide(f.load(r.row(i))), w)), r.row(i))
			})
			assign(g, power, f.toNarrow(f.mul(f.narrow(power), step)))
		})
	})
}

func transformKernels(g *gen, f field) {
	t := f.tuning()
	fmt.Fprintf(&g.table, "k.lanes, k.layers, k.tailLog = %d, %d, %d\n", f.lanes(), t.layers, t.tail+bits.Len(uint(f.lanes()))-1)
	forward, inverse := direction{f, g, false, t.passWays}, direction{f, g, true, t.passWays}
	for layers := 1; layers <= t.layers; layers++ {
		forward.pass("forward", layers)
		inverse.pass("inverse", layers)
	}
	forward.ways, inverse.ways = t.tailWays, t.tailWays
	forward.tail("forwardTail", forward.out)
	forward.tail("finalTail", f.leave)
	inverse.tail("inverseTail", inverse.out)
	twist(g, f)
}
