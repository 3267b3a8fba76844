package main

import "github.com/mmcloughlin/avo/reg"

// chainValues is kernel.Chains.
const chainValues = 64

// chainVectors is the vectors in hand at a time.
const chainVectors = 4

// chains are the running products, in memory. If all are in hand they stay in registers
// meanwhile, as the way through memory takes half as long as a product.
type chains struct {
	ring32
	place mem
	held  []op
}

func newChains(m ring32, place mem) chains {
	c := chains{ring32: m, place: place}
	for v := 0; v < chainVectors && chainVectors*m.lanes() == chainValues; v++ {
		c.held = append(c.held, m.load(c.at(v)))
	}
	return c
}

func (c chains) at(vector int) mem { return c.place.Offset(4 * vector * c.lanes()) }

func (c chains) get(vector int) factor {
	if c.held != nil {
		return c.factorOf(c.held[vector])
	}
	return c.factorAt(c.at(vector))
}

func (c chains) set(g *gen, vector int, x op) {
	if c.held != nil {
		assign(g, c.held[vector], x)
		return
	}
	c.store(x, c.at(vector))
}

func (c chains) putBack() {
	for v, x := range c.held {
		c.store(x, c.at(v))
	}
}

// quotientKernels emits the kernels of kernel.Ring32.Quotients and WeightedSum, which describe them.
func quotientKernels(g *gen, m ring32) {
	chainKernel := func(name string, backwards bool, step func(x factor, k mem, chain factor) (newX op)) {
		g.kernel(name, "(x, k, powers, chains []uint32, p *params)", func() {
			x, k, powers, n := g.base("x"), g.base("k"), g.base("powers"), g.length("x")
			i, ones, chains := g.GP64(), m.constant("ones32"), newChains(m, mem{Base: g.base("chains")})
			g.XORL(i.As32(), i.As32())
			if backwards {
				g.LEAQ(mem{Base: n, Disp: -chainValues}, i)
			}
			g.Label("loop")
			for first := 0; first*m.lanes() < chainValues; first += chainVectors {
				g.schedule(g.vectorRegisters()-2, 4, func() {
					for v := first; v < first+chainVectors; v++ {
						place := func(base reg.Register) mem { return at(base, i, 4).Offset(4 * v * m.lanes()) }
						divisor, chain := m.do(g.VPMAXUD, ones, m.do(g.VPSUBD, ones, m.load(place(powers)))), chains.get(v)
						next := m.reduceFully(m.products(chain, m.factorOf(divisor)))
						m.store(step(m.factorAt(place(x)), place(k), chain), place(x))
						chains.set(g, v, next)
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
			chains.putBack()
		})
	}
	chainKernel("chainUp", false, func(x factor, k mem, chain factor) op { return m.reduce(m.productOfThree(x, m.factorAt(k), chain)) })
	chainKernel("chainDown", true, func(x factor, _ mem, chain factor) op { return m.reduceFully(m.products(x, chain)) })

	g.kernel("weightedSum", "(terms, x, y, k []uint32, sums []uint64, p *params)", func() {
		terms, x, y, k := g.base("terms"), g.base("x"), g.base("y"), g.base("k")
		wrapped, highs := m.load(g.field("zero")), m.load(g.field("zero"))
		eachVector(g, m.lanes(), g.length("terms"), func(i reg.Register) {
			term, index := m.reduceFully(m.products(m.factorAt(at(x, i, 4)), m.factorAt(at(y, i, 4)))), m.load(at(k, i, 4))
			m.store(term, at(terms, i, 4))
			weight := m.do(g.VPADDD, m.constant("ones32"), m.do(g.VPADDD, index, index))
			first, second := m.products(m.factorOf(term), m.factorOf(weight))
			g.VPADDQ(m.plus(first, second), wrapped, wrapped)
			g.VPADDQ(m.plus(m.high(first), m.high(second)), highs, highs)
		})
		sums := g.base("sums")
		m.store(wrapped, mem{Base: sums})
		m.store(highs, mem{Base: sums, Disp: 64})
	})
}
