package main

// This file is those kernels of kernel.Ring32 that do arithmetic modulo q.

// A ring32 is 32-bit lanes with such an arithmetic.
type ring32 struct {
	unit32
	modular
}

// tightRing32Kernels emits them again for q < 2³¹, where a sum cannot overflow and Shoup's product fits.
func tightRing32Kernels(g *gen, u dwords) {
	modular32Kernels(g, ring32{u.dwordUnit, newTight(u, tuning{})})
}

func modular32Kernels(g *gen, m ring32) {
	u := m.unit32
	ringKernels(g, m)
	elementwise(g, m, "voronoi", "dst", "x", "w ratio", func(in []op, w []twiddle) []op {
		// The high word of y·ratio, from the two halves of ratio.
		y, ratio := m.scaleMod(in[0], w[0]), w[1].w
		low, high := u.everyLane(ratio), u.everyLane(u.high(ratio))
		top := func(mul func(a, b op) op, y op) op { return u.plus(mul(y, high), u.high(mul(y, low))) }
		f := u.highs(top(u.mulFirst, y), top(u.mulSecond, u.second(y)))
		return ops(m.subMod(u.do(g.VPADDD, f, f), w[1].c))
	})
	elementwise(g, m, "side", "dst", "x", "w half", func(in []op, w []twiddle) []op {
		y := m.scaleMod(in[0], w[0])
		return ops(u.ifBelow(w[1].w, y, m.constant("ones32"), m.constant("qLess1")))
	})
	elementwise(g, m, "halves", "sum diff", "x y", "half", func(in []op, w []twiddle) []op {
		mean := m.scaleMod(m.addMod(in[0], in[1]), w[0])
		return ops(mean, m.subMod(mean, in[1]))
	})
	quotientKernels(g, m)
	powerRows(g, m)
	elementwise(g, m, "crosswise", "a b", "x y z", "", func(in []op, _ []twiddle) []op {
		return ops(m.mulMod(in[1], in[2]), m.mulMod(in[0], in[2]))
	})
	if z, ok := u.(zmm32); ok {
		digitPowers(g, z, m, "digitPower64", 4)
		digitPowers(g, z, m, "digitPower16", 1)
	} else {
		gatherPowers(g, u.(gatherer), m)
	}
}
