package main

import "github.com/mmcloughlin/avo/reg"

// chainValues is kernel.Chains.
const chainValues = 64

// quotientKernels emits the kernels of kernel.Ring32.Quotients and WeighedSum, which describe them.
func quotientKernels(g *gen, m ring32) {
	const vectors = 4 // in hand at a time; with fewer lanes, the chains take turns in memory
	chainKernel := func(name string, backwards bool, step func(x op, k mem, chain op) (newX op)) {
		g.kernel(name, "(x, k, powers, chains []uint32, p *params)", func() {
			x, k, powers, chains, n := g.base("x"), g.base("k"), g.base("powers"), g.base("chains"), g.length("x")
			i, ones := g.GP64(), m.constant("ones32")
			g.XORL(i.As32(), i.As32())
			if backwards {
				g.LEAQ(mem{Base: n, Disp: -chainValues}, i)
			}
			g.Label("loop")
			for first := 0; first < chainValues; first += vectors * m.lanes() {
				g.schedule(g.vectorRegisters()-2, 4, func() {
					for v := range vectors {
						offset := 4 * (first + v*m.lanes())
						place := func(base reg.Register) mem { return at(base, i, 4).Offset(offset) }
						divisor := m.do(g.VPMAXUD, ones, m.do(g.VPSUBD, ones, m.load(place(powers))))
						chain := m.load(mem{Base: chains, Disp: offset})
						m.store(m.mulMod(chain, divisor), mem{Base: chains, Disp: offset})
						m.store(step(m.load(place(x)), place(k), chain), place(x))
					}
				})
			}
			if backwards {
				g.SUBQ(imm(chainValues), i)
				g.JAE(ref("loop"))
			} else {
				g.ADDQ(imm(chainValues), i)
				g.CMPQ(i, n)
				g.JB(ref("loop"))
			}
		})
	}
	chainKernel("chainUp", false, func(x op, k mem, chain op) op { return m.mulMod(m.mulMod(x, m.load(k)), chain) })
	chainKernel("chainDown", true, func(x op, _ mem, chain op) op { return m.mulMod(x, chain) })

	g.kernel("weigh", "(terms, x, y, k []uint32, sums []uint64, p *params)", func() {
		terms, x, y, k := g.base("terms"), g.base("x"), g.base("y"), g.base("k")
		wrapped, highs := m.load(g.field("zero")), m.load(g.field("zero"))
		whole(g, m.lanes(), g.length("terms"), func(i reg.Register) {
			term, index := m.mulMod(m.load(at(x, i, 4)), m.load(at(y, i, 4))), m.load(at(k, i, 4))
			m.store(term, at(terms, i, 4))
			weight := m.do(g.VPADDD, m.constant("ones32"), m.do(g.VPADDD, index, index))
			first, second := m.mulFirst(term, weight), m.mulSecond(m.second(term), m.second(weight))
			g.VPADDQ(m.plus(first, second), wrapped, wrapped)
			g.VPADDQ(m.plus(m.high(first), m.high(second)), highs, highs)
		})
		sums := g.base("sums")
		m.store(wrapped, mem{Base: sums})
		m.store(highs, mem{Base: sums, Disp: 64})
	})
}
