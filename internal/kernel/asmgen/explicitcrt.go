package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/reg"
)

// explicitCRTKernel emits kernel.ExplicitCRT.Reduce on whole vectors of AVX2. That type has the formulas and the bounds.
// The kernel for two primes is for a modulus up to 2³¹, where the low 32 bits of each product are enough.
func explicitCRTKernel(g *gen, name string, primes int) {
	u, isNarrow := ymm{g: g, size: 8}, primes == 2
	g.kernel(name, "(dst, y0, y1, y2 []uint64, c *ExplicitCRT)", func() {
		dst, residues := g.base("dst"), make([]reg.Register, primes)
		for i := range residues {
			residues[i] = g.base(fmt.Sprint("y", i))
		}
		field := fieldOf("ExplicitCRT", g.Load(g.Param("c"), g.GP64()))
		row := func(name string, i int) mem { return field(name).Offset(32 * i) }
		magic := u.load(field("magic"))
		eachVector(g, u.lanes(), g.length("dst"), func(t reg.Register) {
			// The sum modulo 2⁶⁴ is low + 2³²·middle.
			var low, middle op
			add := func(sum, x op) op {
				if sum == nil {
					return x
				}
				return u.plus(sum, x)
			}
			addProduct := func(x op, weight int, hasHighHalf bool) {
				if low = add(low, u.do(g.VPMULUDQ, row("low", weight), x)); isNarrow {
					return
				}
				if middle = add(middle, u.do(g.VPMULUDQ, row("high", weight), x)); hasHighHalf {
					middle = add(middle, u.do(g.VPMULUDQ, row("low", weight), u.high(x)))
				}
			}
			var floats []op
			sum := u.load(field("bias"))
			for i, base := range residues {
				y := u.load(at(base, t, 8))
				floats = append(floats, u.do(g.VSUBPD, magic, u.plus(y, magic)))
				g.VFMADD231PD(row("inverses", i), floats[i], sum)
				addProduct(y, i, true)
			}
			k := u.do(g.VADDPD, magic, sum)
			addProduct(k, 3, false)
			quotient := u.do(g.VMULPD, row("fractions", 3), u.do(g.VSUBPD, magic, k))
			for i, y := range floats {
				g.VFMADD231PD(row("fractions", i), y, quotient)
			}
			addProduct(u.do(g.VADDPD, magic, quotient), 4, true)
			if isNarrow { // the high half of p is 0, and that of low is masked off
				low = u.both(low, field("low32"))
				u.store(u.do(g.VPMINUD, low, u.do(g.VPADDD, field("p"), low)), at(dst, t, 8))
				return
			}
			u.store(u.up(u.plus(u.plus(low, field("offset")), u.do(g.VPSLLQ, imm(32), middle)), field("p")), at(dst, t, 8))
		})
	})
}
