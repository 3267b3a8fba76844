package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/reg"
)

// This file is the top passes of a transform, which take and give fully reduced integers.

// topRows returns the rows of an argument and of dst, and the place that holds the end of the top one.
func (d direction) topRows(source string, layers int) (in, out rows, end op) {
	g := d.g
	stride, end, top := g.Load(g.Param("stride"), g.GP64()), g.spareWord(), g.base(source)
	g.SHLQ(imm(log2(d.laneBytes())), stride)
	t := g.Load(g.Param("width"), g.GP64())
	g.LEAQ(at(top, t, d.laneBytes()), t)
	g.MOVQ(t, end)
	in = newRows(g, 1<<layers, top, stride)
	return in, in.over(g, g.base("dst")), end
}

// first emits the top pass of block 0 or 1, from fully reduced integers. It stops
// before the first vector of columns in which one is not.
func (d direction) first(layers, j int) {
	g := d.g
	g.kernel(fmt.Sprintf("first[%d][%d]", layers, j), "(dst, src "+words(d)+", stride, width int, table []Group, p *params) int", func() {
		table := mem{Base: g.hoist("table", func() op { return g.base("table") }).(reg.Register)}
		w := func(layer, block int) twiddle {
			index := j<<layer + block
			if d.tune.reloads {
				return broadcast(d, table, index)
			}
			return g.hoistTwiddle(index, func() twiddle { return broadcast(d, table, index) })
		}
		in, out, end := d.topRows("src", layers)
		in.columns(g, d.bytes(1), end, func() {
			d.fetch(in, 1<<layers)
			loaded := make([]op, 1<<layers)
			for i := range loaded {
				loaded[i] = d.load(in.row(i))
			}
			bad := d.signs(unreduced(d.field, loaded...))
			g.TESTQ(bad, bad)
			g.JNZ(ref("stop"))
			d.repeat(1, func(int) {
				x, done := d.firstValues(loaded, j, w)
				d.across(x, w, done, stored)
				for i := range x {
					d.store(d.out(x[i]), out.row(i))
				}
			})
			out.advance(g, imm(d.bytes(1)))
		})
		g.Label("stop")
		g.SUBQ(g.arg(g.Param("src").Base()), in.top)
		g.SHRQ(imm(log2(d.laneBytes())), in.top)
		g.Store(in.top, g.ReturnIndex(0))
	})
}

// firstOfHalf emits the top two layers of block 0, from any words, where the upper half is zero and the top layer is a copy.
func (d direction) firstOfHalf(f fma) {
	g := d.g
	g.kernel("firstOfHalf", "(dst, src "+words(d)+", stride, width int, table []Group, p *params)", func() {
		i := broadcast(d, mem{Base: g.base("table")}, 1)
		in, out, end := d.topRows("src", 2)
		in.columns(g, d.bytes(d.tune.columns), end, func() {
			d.fetch(in, 2)
			d.repeat(d.tune.columns, func(column int) {
				offset := d.bytes(column)
				a, b := f.fromWord(d.load(in.row(0).Offset(offset))), f.fromWord(d.load(in.row(1).Offset(offset)))
				d.store(d.out(d.sum(a, b)), out.row(0).Offset(offset))
				d.store(d.out(d.difference(a, b)), out.row(1).Offset(offset))
				t := d.mul(b, i)
				d.store(d.out(d.sum(a, t)), out.row(2).Offset(offset))
				d.store(d.out(d.difference(a, t)), out.row(3).Offset(offset))
			})
			out.advance(g, imm(d.bytes(d.tune.columns)))
		})
	})
}

// last emits the top pass of an inverse transform, to scaled and fully reduced integers. The
// scale goes into the top layer, whose two multipliers are arguments.
func (d direction) last(layers int) {
	g := d.g
	g.kernel(fmt.Sprintf("last[%d]", layers), "(dst, x "+words(d)+", stride, width, j int, table []Group, ofSum, ofDifference Const, p *params)", func() {
		w := d.twiddles(g.arg(g.Param("j")), 1, layers)
		in, out, end := d.topRows("x", layers)
		in.columns(g, d.bytes(1), end, func() {
			d.fetch(in, 1<<layers)
			d.repeat(1, func(int) {
				x, half := make([]value, 1<<layers), 1<<layers/2
				for i := range x {
					x[i] = d.in(in.row(i))
				}
				for side := range 2 {
					d.across(x[side*half:][:half], func(layer, block int) twiddle { return w(layer+1, side<<layer+block) }, 0, stored)
				}
				for i := range half {
					a, b := d.addable(x[i]), d.addable(x[half+i])
					sum, difference := d.sum(a, b), d.difference(a, b)
					d.store(d.toReduced(d.mul(sum, constArg(g, d, "ofSum"))), out.row(i))
					d.store(d.toReduced(d.mul(difference, constArg(g, d, "ofDifference"))), out.row(half+i))
				}
			})
			out.advance(g, imm(d.bytes(1)))
		})
	})
}

// firstValues makes values of the fully reduced rows of block j, and returns how many layers it has done on the way.
func (d direction) firstValues(loaded []op, j int, w func(layer, block int) twiddle) (x []value, done int) {
	x, quarter := make([]value, len(loaded)), len(loaded)/4
	if j != 0 {
		for i := range x {
			x[i] = d.fromReduced(loaded[i])
		}
		return x, 0
	}
	if len(loaded) == 2 {
		a, b := d.fromReduced(loaded[0]), d.fromReduced(loaded[1])
		return []value{d.sum(a, b), d.difference(a, b)}, 1
	}
	for i := range quarter {
		for k, v := range firstTwo(d.field, [4]op{loaded[i], loaded[i+quarter], loaded[i+2*quarter], loaded[i+3*quarter]}, w(1, 1)) {
			x[i+k*quarter] = v
		}
	}
	return x, 2
}

// firstTwo emits the top two layers of block 0 for any field, by its own method if it is a [firstTwoLayers].
func firstTwo(f field, x [4]op, i twiddle) [4]value {
	if quick, ok := f.(firstTwoLayers); ok {
		return quick.firstTwo(x, i)
	}
	a, b, c, d := f.fromReduced(x[0]), f.fromReduced(x[1]), f.fromReduced(x[2]), f.fromReduced(x[3])
	even, rest := f.addable(f.sum(a, c)), f.addable(f.difference(a, c))
	odd, t := f.addable(f.sum(b, d)), f.mul(f.difference(b, d), i)
	return [4]value{f.sum(even, odd), f.difference(even, odd), f.sum(rest, t), f.difference(rest, t)}
}
