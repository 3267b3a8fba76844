package main

import "github.com/mmcloughlin/avo/reg"

// explicitCRTKernel emits kernel.ExplicitCRT.Reduce on whole vectors of AVX2. That type has the formulas and the bounds.
func explicitCRTKernel(g *gen) {
	u := ymm{g: g, size: 8}
	g.kernel("explicitCRT", "(dst, y0, y1, y2 []uint64, c *ExplicitCRT)", func() {
		dst, residues := g.base("dst"), []reg.Register{g.base("y0"), g.base("y1"), g.base("y2")}
		field := fieldOf("ExplicitCRT", g.Load(g.Param("c"), g.GP64()))
		row := func(name string, i int) mem { return field(name).Offset(32 * i) }
		magic := u.load(field("magic"))
		eachVector(g, u.lanes(), g.length("dst"), func(t reg.Register) {
			// The sum modulo 2⁶⁴ is low + 2³²·middle.
			var low, middle op = field("offset"), nil
			addProduct := func(x op, weight int, hasHighHalf bool) {
				cross := u.do(g.VPMULUDQ, row("high", weight), x)
				if hasHighHalf {
					cross = u.plus(cross, u.do(g.VPMULUDQ, row("low", weight), u.high(x)))
				}
				if middle != nil {
					cross = u.plus(cross, middle)
				}
				low, middle = u.plus(u.do(g.VPMULUDQ, row("low", weight), x), low), cross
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
			u.store(u.up(u.plus(low, u.do(g.VPSLLQ, imm(32), middle)), field("p")), at(dst, t, 8))
		})
	})
}
