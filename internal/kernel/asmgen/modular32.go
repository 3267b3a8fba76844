package main

// This file is the kernels of kernel.Ring32 that do arithmetic modulo q.

// A ring32 is 32-bit lanes with arithmetic modulo q.
type ring32 struct {
	unit32
	modular
	productReducer
}

// A productReducer divides the first and the second products by R, modulo q.
type productReducer interface {
	reduceFully(first, second op) op
	// reduce may leave a value that can only be multiplied, by a fully reduced one.
	reduce(first, second op) op
}

// A factor is a vector as an operand of the first and of the second products.
type factor struct{ first, second op }

func (m ring32) factorOf(x op) factor { return factor{x, m.second(x)} }

func (m ring32) factorAt(from mem) factor {
	if loads, ok := m.unit32.(secondLoader); ok {
		return factor{m.load(from), loads.loadSecond(from)}
	}
	return m.factorOf(m.load(from))
}

func (m ring32) products(a, b factor) (first, second op) {
	return m.mulFirst(a.first, b.first), m.mulSecond(a.second, b.second)
}

func (m ring32) mulMod(a, b op) op { return m.reduceFully(m.products(m.factorOf(a), m.factorOf(b))) }

// productOfThree takes fully reduced factors, and returns products that are still to be reduced.
func (m ring32) productOfThree(a, b, c factor) (first, second op) {
	return m.products(m.factorOf(m.reduce(m.products(a, b))), c)
}

// ring32Q31Kernels emits the modular kernels for q < 2³¹, where a sum cannot overflow and Shoup's product fits.
func ring32Q31Kernels(g *gen, u dwords) {
	modular32Kernels(g, ring32{u.dwordUnit, newOneSpare(u, tuning{}), u})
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
	elementwise(g, m, "voronoi2", "dst", "x", "w half", func(in []op, w []twiddle) []op {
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
		gatherPowers(g, u.(gatherUnit), m)
	}
}
