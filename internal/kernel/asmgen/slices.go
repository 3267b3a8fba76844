package main

import (
	"fmt"
	"strings"

	"github.com/mmcloughlin/avo/reg"
)

// eachVector loops over the whole vectors in n lanes, with i the first lane of each.
// It leaves the number of lanes left over in n.
func eachVector(g *gen, lanes int, n reg.Register, body func(i reg.Register)) (end reg.Register) {
	i, last := g.GP64(), g.GP64()
	g.XORL(i.As32(), i.As32())
	g.MOVQ(n, last)
	g.ANDQ(imm(lanes-1), n)
	g.SUBQ(n, last)
	g.JZ(ref("rest"))
	g.Label("loop")
	body(i)
	g.ADDQ(imm(lanes), i)
	g.CMPQ(i, last)
	g.JB(ref("loop"))
	g.Label("rest")
	return i
}

func at(base, i reg.Register, size int) mem { return mem{Base: base, Index: i, Scale: uint8(size)} }

// elementwise emits a kernel that maps input slices to output slices, lane by
// lane, for any length. Its arguments are named in outs, ins and consts.
func elementwise(g *gen, u residues, field, outs, ins, consts string, body func(in []op, w []twiddle) []op) {
	list := func(names string) string { return strings.Join(strings.Fields(names), ", ") }
	signature := fmt.Sprintf("(%s []uint%d, ", list(outs+" "+ins), 8*u.laneBytes())
	if consts != "" {
		signature += list(consts) + " Const, "
	}
	g.kernel(field, signature+"p *params)", func() {
		bases := func(names string) (regs []reg.Register) {
			for _, name := range strings.Fields(names) {
				regs = append(regs, g.base(name))
			}
			return regs
		}
		dst, src := bases(outs), bases(ins)
		var w []twiddle
		for _, name := range strings.Fields(consts) {
			w = append(w, constArg(g, u, name))
		}
		step := func(i reg.Register) {
			var in []op
			for _, base := range src {
				in = append(in, u.load(at(base, i, u.laneBytes())))
			}
			for k, x := range body(in, w) {
				u.store(x, at(dst[k], i, u.laneBytes()))
			}
		}
		n := g.length(strings.Fields(outs)[0])
		i := eachVector(g, u.lanes(), n, step)
		if u.lanes() > 1 {
			g.TESTQ(n, n)
			g.JZ(ref("done"))
			g.mask = u.firstLanes(n)
			if g.target == arm64 {
				g.Label("lane")
				step(i)
				g.INCQ(i)
				g.DECQ(n)
				g.JNZ(ref("lane"))
			} else {
				step(i)
			}
			g.mask = nil
			g.Label("done")
		}
	})
}

func constArg(g *gen, u residues, name string) twiddle {
	arg := g.Param(name)
	return u.twiddleOf(u.splat(g.arg(arg.Field("w"))), u.splat(g.arg(arg.Field("c"))))
}

func ops(x ...op) []op { return x }

// ringKernels emits the operations on fully reduced slices.
func ringKernels(g *gen, r residues) {
	sumDiff := func(x, y op) []op { return ops(r.addMod(x, y), r.subMod(x, y)) }
	elementwise(g, r, "add", "dst", "x y", "", func(in []op, _ []twiddle) []op { return ops(r.addMod(in[0], in[1])) })
	elementwise(g, r, "sub", "dst", "x y", "", func(in []op, _ []twiddle) []op { return ops(r.subMod(in[0], in[1])) })
	elementwise(g, r, "mul", "dst", "x y", "", func(in []op, _ []twiddle) []op { return ops(r.mulMod(in[0], in[1])) })
	elementwise(g, r, "sumDiff", "sum diff", "x y", "", func(in []op, _ []twiddle) []op { return sumDiff(in[0], in[1]) })
	elementwise(g, r, "offset", "dst", "x", "w", func(in []op, w []twiddle) []op { return ops(r.addMod(in[0], w[0].w)) })
	elementwise(g, r, "scale", "dst", "x", "w", func(in []op, w []twiddle) []op { return ops(r.scaleMod(in[0], w[0])) })
	elementwise(g, r, "mulAdd", "dst", "x y", "w", func(in []op, w []twiddle) []op {
		return ops(r.addMod(in[0], r.scaleMod(in[1], w[0])))
	})
	elementwise(g, r, "butterfly", "sum diff", "x y", "w", func(in []op, w []twiddle) []op {
		return sumDiff(in[0], r.scaleMod(in[1], w[0]))
	})
}

// fieldKernels emits everything for one arithmetic.
func fieldKernels(g *gen, f field) {
	ringKernels(g, f)
	lazyKernels(g, f)

	combine := func(in []op, w []twiddle) []op {
		return ops(f.toReduced(f.sum(f.mul(f.fromReduced(in[0]), w[0]), f.mul(f.fromReduced(in[1]), w[1]))))
	}
	elementwise(g, f, "combine", "dst", "x y", "a b", combine)
	// The other arithmetics can scale a whole word by 1.
	switch f.(type) {
	case fma, ifmaField:
		elementwise(g, f, "reduce", "dst", "x", "one two32", func(in []op, w []twiddle) []op {
			hi, lo := f.halves(in[0])
			return combine(ops(lo, hi), w)
		})
		// With q above 2³², the low half needs no reduction of its own.
		elementwise(g, f, "reduceLarge", "dst", "x", "two32", func(in []op, w []twiddle) []op {
			hi, lo := f.halves(in[0])
			return ops(f.toReduced(f.sum(f.fromReduced(lo), f.mul(f.fromReduced(hi), w[0]))))
		})
	}
	if f.lanes() > 1 {
		copyKernels(g, f)
		tileKernels(g, f)
	}
	g.kernel("unreduced", "(x "+words(f)+", p *params) uint64", func() {
		x, seen := g.base("x"), f.load(g.field("zero"))
		eachVector(g, f.lanes(), g.length("x"), func(i reg.Register) {
			v := f.load(at(x, i, f.laneBytes()))
			assign(g, seen, f.either(seen, unreduced(f, v)))
		})
		g.Store(f.signs(seen), g.ReturnIndex(0))
	})
}

// lazyKernels emits what depends on the ranges of lazy values.
func lazyKernels(g *gen, f field) {
	transformKernels(g, f)
	if f.lanes() > 1 { // the general registers are too few
		radixKernels(g, f)
	}
	if floats, ok := f.(fma); ok {
		elementwise(g, f, "toLazy", "dst", "x", "", func(in []op, _ []twiddle) []op { return ops(f.fromReduced(in[0]).op) })
		elementwise(g, f, "loadWords", "dst", "x", "", func(in []op, _ []twiddle) []op {
			return ops(floats.within(floats.fromWord(in[0]), centeredBound).op)
		})
		direction{f, g, false, f.tuning()}.firstOfHalf(floats)
		elementwise(g, f, "center", "dst", "x", "", func(in []op, _ []twiddle) []op {
			return ops(floats.within(f.inRadix(in[0]), centeredBound).op)
		})
		elementwise(g, f, "addCentered", "dst", "x y", "", func(in []op, _ []twiddle) []op {
			return ops(floats.within(f.sum(f.inInverse(in[0]), f.inInverse(in[1])), centeredBound).op)
		})
		elementwise(g, f, "pointwiseCentered", "dst", "x y", "", func(in []op, _ []twiddle) []op {
			return ops(floats.within(f.product(value{op: in[0], bound: centeredBound}, value{op: in[1], bound: centeredBound}), centeredBound).op)
		})
	}
	switch f.(type) {
	case fma, ifmaField, ifmaQ48:
		fusedTopKernels(g, f)
	}
	lazySums(g, f)
	elementwise(g, f, "scaleAndReduce", "dst", "x", "w", func(in []op, w []twiddle) []op {
		return ops(f.toReduced(f.mul(f.inRadix(in[0]), w[0])))
	})
	elementwise(g, f, "pointwise", "dst", "x y", "", func(in []op, _ []twiddle) []op {
		return ops(f.toInverse(f.product(f.inForward(in[0]), f.inForward(in[1]))))
	})
	elementwise(g, f, "mulAddLazy", "dst", "x y", "w", func(in []op, w []twiddle) []op {
		return ops(f.toInverse(f.sum(f.inForward(in[0]), f.mul(f.inForward(in[1]), w[0]))))
	})
	if f.lanes() > 1 {
		elementwise(g, f, "crossButterfly", "lo hi", "x y", "w", func(in []op, w []twiddle) []op {
			x := f.inInverse(in[0])
			hi := f.inInverse(f.toInverse(f.sum(x, f.mul(f.inInverse(in[1]), w[0]))))
			return ops(f.toInverse(f.sum(x, hi)), hi.op)
		})
		elementwise(g, f, "crossButterflyZero", "lo hi", "x", "", func(in []op, _ []twiddle) []op {
			return ops(f.toInverse(f.sum(f.inInverse(in[0]), f.inInverse(in[0]))), in[0])
		})
	}
	elementwise(g, f, "scaleLazy", "dst", "x", "w", func(in []op, w []twiddle) []op {
		return ops(f.toInverse(f.mul(f.inForward(in[0]), w[0])))
	})
}

// lazySums emits the sums that go from the inverse range to the radix range.
func lazySums(g *gen, f field) {
	n := network{field: f}
	term := func(x op) *value {
		v := f.inInverse(x)
		return &v
	}
	elementwise(g, f, "addLazy", "dst", "x y", "", func(in []op, _ []twiddle) []op { return ops(n.add(term(in[0]), term(in[1])).op) })
	if _, isReduced := f.(noSpare); isReduced || f.laneBytes() != 8 {
		return
	}
	elementwise(g, f, "subLazy", "dst", "x y", "", func(in []op, _ []twiddle) []op { return ops(n.sub(term(in[0]), term(in[1])).op) })
	type operation func(x, y *value) *value
	for subtracted, how := range []struct{ inner, outer operation }{{n.add, n.add}, {n.sub, n.add}, {n.add, n.sub}} {
		elementwise(g, f, fmt.Sprintf("sumOfFour[%d]", subtracted), "dst", "a b c d", "", func(in []op, _ []twiddle) []op {
			first := n.add(term(in[0]), term(in[1]))
			return ops(how.outer(first, how.inner(term(in[2]), term(in[3]))).op)
		})
	}
}

// unreduced sets the top bit of the lanes in which any x is not below q.
func unreduced(f field, x ...op) op {
	if own, ok := f.(noSpare); ok && len(x) == 1 {
		return own.unreduced(x[0])
	}
	if len(x) == 1 {
		return f.either(x[0], f.minus(f.constant("qLess1"), x[0]))
	}
	if u, ok := f.(interface{ larger(a, b op) op }); ok {
		return unreduced(f, append([]op{u.larger(x[0], x[1])}, x[2:]...)...)
	}
	return f.either(unreduced(f, x[1:]...), unreduced(f, x[0]))
}

// assign copies a register into one that a loop carries.
func assign(g *gen, dst, src op) {
	if dst.(reg.Register).Kind() == reg.KindGP {
		g.MOVQ(src, dst)
		return
	}
	g.VMOVAPD(src, dst)
}
