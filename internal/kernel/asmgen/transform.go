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
	tune    tuning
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

// across emits the layers of butterflies between the vectors x, but for those
// already done. The fate of the results is last.
func (d direction) across(x []value, w func(layer, block int) twiddle, done int, last fate) {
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
			case !d.reverse && i%half >= half/2:
				next = multiplied
			case !d.reverse && i%half == 0:
				next = accumulated
			}
			x[top], x[top+half] = d.butterfly(x[top], x[top+half], t, next)
		}
	}
}

// inside emits the layers between the lanes of each vector, two vectors at a time.
// Unless ordered, the values stay as the last layer has them.
func (d direction) inside(x []value, ordered bool, level func(layer int) (words mem, first int)) {
	layers := bits.Len(uint(d.lanes())) - 1
	if layers == 0 {
		return
	}
	each := func(step func(pair int, a, b *value)) {
		for i := range len(x) / 2 {
			step(i, &x[2*i], &x[2*i+1])
		}
	}
	mix := func(shuffle func(int, op, op) (op, op), step int) {
		each(func(_ int, a, b *value) {
			a.op, b.op = shuffle(step, a.op, b.op)
			a.bound, a.dirty = max(a.bound, b.bound), a.dirty || b.dirty
			b.bound, b.dirty = a.bound, a.dirty
		})
	}
	butterflies := func(layer int, next fate) {
		words, start := level(layer)
		each(func(pair int, a, b *value) {
			first := start + pair*2<<layer
			w := d.twiddleOf(d.spread(layer, words, first), d.spread(layer, words.Offset(companion), first))
			*a, *b = d.butterfly(*a, *b, w, next)
		})
	}
	if d.reverse {
		if ordered {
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
			butterflies(layer, stored)
		} else {
			butterflies(layer, shuffled)
		}
	}
	if ordered {
		mix(d.shuffle, layers)
	}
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

// over returns rows with the same stride from another top.
func (r rows) over(g *gen, top reg.Register) rows {
	r.top = top
	if r.fifth != nil {
		r.fifth = g.GP64()
		g.LEAQ(at(top, r.stride, 4), r.fifth)
	}
	return r
}

func (r rows) advance(g *gen, words int) {
	g.ADDQ(imm(8*words), r.top)
	if r.fifth != nil {
		g.ADDQ(imm(8*words), r.fifth)
	}
}

// columns runs body on so many columns at a time, until the top row reaches end.
func (r rows) columns(g *gen, words int, end op, body func()) {
	g.Label("column")
	body()
	r.advance(g, words)
	g.CMPQ(r.top, end)
	g.JB(ref("column"))
}

// fetch reads some lines ahead in each row. The hardware alone falls behind on
// so many streams, once they come from beyond L2.
func (d direction) fetch(r rows, count int) {
	for i := 0; i < count && d.lanes() > 1; i++ {
		d.g.PREFETCHT0(r.row(i).Offset(512))
	}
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
		r.columns(g, d.tune.columns*d.lanes(), end, func() {
			d.fetch(r, 1<<layers)
			d.repeat(d.tune.columns, func(column int) {
				x := make([]value, 1<<layers)
				for i := range x {
					x[i] = d.in(r.row(i).Offset(8 * d.lanes() * column))
				}
				d.across(x, func(layer, block int) twiddle { return w[layer][block] }, 0, stored)
				for i := range x {
					d.store(d.out(x[i]), r.row(i).Offset(8*d.lanes()*column))
				}
			})
		})
		g.INCQ(j)
		g.DECQ(g.arg(g.Param("blocks")))
		g.JNZ(ref("block"))
	})
}

// first emits the top pass of block 0, from fully reduced integers. It stops
// before the first vector of columns in which one is not.
func (d direction) first() {
	g, layers := d.g, d.tune.layers
	g.kernel("first", "(dst, src []uint64, stride, width int, table []Group, p *params) int", func() {
		words := mem{Base: g.base("table")}
		var w []twiddle // w[j] is needed from j = 1 on, and 0 only in a third layer
		for j := range 1 << (layers - 1) {
			w = append(w, twiddle{})
			if j > 0 || layers > 2 {
				w[j] = broadcast(d, words, j)
			}
		}
		stride, end, top := g.Load(g.Param("stride"), g.GP64()), g.AllocLocal(8), g.base("src")
		g.SHLQ(imm(3), stride)
		t := g.Load(g.Param("width"), g.GP64())
		g.LEAQ(at(top, t, 8), t)
		g.MOVQ(t, end)
		in := newRows(g, 1<<layers, top, stride)
		out := in.over(g, g.base("dst"))
		in.columns(g, d.lanes(), end, func() {
			d.fetch(in, 1<<layers)
			raw := make([]op, 1<<layers)
			for i := range raw {
				raw[i] = d.load(in.row(i))
			}
			bad := d.signs(unreduced(d.field, raw...))
			g.TESTQ(bad, bad)
			g.JNZ(ref("stop"))
			x, quarter := make([]value, len(raw)), len(raw)/4
			for i := range quarter {
				for k, v := range d.firstTwo([4]op{raw[i], raw[i+quarter], raw[i+2*quarter], raw[i+3*quarter]}, w[1]) {
					x[i+k*quarter] = v
				}
			}
			d.across(x, func(_, block int) twiddle { return w[block] }, 2, stored)
			for i := range x {
				d.store(d.out(x[i]), out.row(i))
			}
			out.advance(g, d.lanes())
		})
		g.Label("stop")
		g.SUBQ(g.arg(g.Param("src").Base()), top)
		g.SHRQ(imm(3), top)
		g.Store(top, g.ReturnIndex(0))
	})
}

// repeat emits independent copies of some work, scheduled together.
func (d direction) repeat(count int, work func(i int)) {
	d.g.schedule(d.tune.registers, d.tune.perCycle, func() {
		for i := range count {
			work(i)
		}
	})
}

// tail emits the kernel for all the layers of consecutive small blocks.
func (d direction) tail(name string, ordered bool, finish func(value) op) {
	g, layers, blocks := d.g, d.tune.tail, d.tune.blocks
	g.kernel(name, "(x []uint64, j, ahead int, table []Group, p *params)", func() {
		start, end := g.base("x"), g.length("x")
		j, table := g.Load(g.Param("j"), g.GP64()), g.base("table")
		g.LEAQ(at(start, end, 8), end)
		vector := func(block, i int) mem { return mem{Base: start, Disp: (block<<layers + i) * 8 * d.lanes()} }

		// j is a multiple of blocks, so their twiddles lie together in each level.
		g.Label("block")
		if d.lanes() > 1 {
			ahead := g.Load(g.Param("ahead"), g.GP64())
			for line := 0; line < vector(blocks, 0).Disp; line += 64 {
				g.PREFETCHT1(at(start, ahead, 8).Offset(line))
			}
		}
		levels := map[int]mem{}
		words := func(layer int) mem {
			if _, ok := levels[layer]; !ok {
				levels[layer] = level(g, table, j, layer)
			}
			return levels[layer]
		}
		d.repeat(blocks, func(block int) {
			outer := func(layer, k int) twiddle { return broadcast(d, words(layer), block<<layer+k) }
			inner := func(layer int) (mem, int) { return words(layers + layer), block << (layers + layer) }
			x := make([]value, 1<<layers)
			for i := range x {
				x[i] = d.in(vector(block, i))
			}
			if d.reverse {
				d.inside(x, ordered, inner)
				d.across(x, outer, 0, stored)
			} else {
				d.across(x, outer, 0, shuffled)
				d.inside(x, ordered, inner)
			}
			for i := range x {
				d.store(finish(x[i]), vector(block, i))
			}
		})
		g.ADDQ(imm(blocks), j)
		g.ADDQ(imm(vector(blocks, 0).Disp), start)
		g.CMPQ(start, end)
		g.JB(ref("block"))
	})
}

// twist emits the kernel that multiplies column c of 8 rows by the cth power.
func (d direction) twist() {
	g := d.g
	g.kernel("twist", "(x []uint64, powers *[8]uint64, step Const, p *params)", func() {
		top, stride, end := g.base("x"), g.length("x"), g.GP64() // 8 bytes each, 8 rows
		g.LEAQ(at(top, stride, 1), end)
		power := d.fresh(d.load(mem{Base: g.Load(g.Param("powers"), g.GP64())}))
		step := constArg(g, d, "step")
		r := newRows(g, 8, top, stride)
		r.columns(g, d.lanes(), end, func() {
			d.repeat(1, func(int) {
				w := d.twiddleFrom(power)
				for i := range 8 {
					d.store(d.toNarrow(d.mul(d.wide(d.load(r.row(i))), w)), r.row(i))
				}
				assign(g, power.op, d.toNarrow(d.mul(power, step)))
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
		forward.pass("forward", layers)
		inverse.pass("inverse", layers)
	}
	forward.first()
	forward.tail("forwardTail[0]", false, forward.out)
	forward.tail("forwardTail[1]", true, f.leave)
	inverse.tail("inverseTail[0]", false, inverse.out)
	inverse.tail("inverseTail[1]", true, inverse.out)
	forward.twist()
}
