package main

import "github.com/mmcloughlin/avo/reg"

// This file is the kernels of kernel.Powers and kernel.PowerRows.

// rowValues is kernel.RowValues.
const rowValues = 16

// powerRows multiplies one row from each of three tables, for each exponent. It needs no gather.
func powerRows(g *gen, m ring32) {
	g.kernel("powerRows", "(dst, e, tables []uint32, digitBits int, p *params)", func() {
		dst, e, count, tables := g.base("dst"), g.base("e"), g.length("e"), g.base("tables")
		size, mask := g.GP64(), g.GP64()
		g.Load(g.Param("digitBits"), reg.RCX)
		g.MOVQ(imm32(4*rowValues), size)
		g.SHLQ(reg.CL, size)
		g.LEAQ(mem{Base: size, Disp: -1}, mask)
		g.Label("row")
		digits, table := g.GP64(), g.GP64()
		g.MOVL(mem{Base: e}, digits.As32())
		g.MOVQ(tables, table)
		var rows [3]mem
		for i := range rows {
			row := g.GP64()
			g.IMUL3Q(imm(4*rowValues), digits, row)
			g.ANDQ(mask, row)
			g.ADDQ(table, row)
			g.ADDQ(size, table)
			g.SHRQ(reg.CL, digits)
			rows[i] = mem{Base: row}
		}
		for offset := 0; offset < 4*rowValues; offset += 4 * m.lanes() {
			entry := func(i int) factor { return m.factorAt(rows[i].Offset(offset)) }
			m.store(m.reduceFully(m.productOfThree(entry(0), entry(1), entry(2))), mem{Base: dst, Disp: offset})
		}
		g.ADDQ(imm(4), e)
		g.ADDQ(imm(4*rowValues), dst)
		g.DECQ(count)
		g.JNZ(ref("row"))
	})
}

// A gatherUnit can look up a word for each lane.
type gatherUnit interface {
	dwordUnit
	gather(table reg.Register, index op) op
}

// gatherPowers multiplies one entry from each of two tables.
func gatherPowers(g *gen, u gatherUnit, m ring32) {
	g.kernel("power", "(dst, e, low, high []uint32, shift, mask uint32, p *params)", func() {
		dst, e, low, high := g.base("dst"), g.base("e"), g.base("low"), g.base("high")
		shift, mask := dword(g, u, "shift"), dword(g, u, "mask")
		eachVector(g, u.lanes(), g.length("dst"), func(i reg.Register) {
			v := u.load(at(e, i, 4))
			u.store(m.mulMod(u.gather(low, u.both(v, mask)), u.gather(high, u.do(g.VPSRLVD, shift, v))), at(dst, i, 4))
		})
	})
}

// digitPowers multiplies one entry for each five bits of the exponent. A table of
// 32 entries is two registers, so a look-up is a shuffle, and far cheaper than a gather.
func digitPowers(g *gen, u zmm32, m ring32, name string, vectors int) {
	g.kernel(name, "(dst, e, tables []uint32, p *params)", func() {
		dst, e, first, end := g.base("dst"), g.base("e"), g.base("tables"), g.length("tables")
		g.LEAQ(at(first, end, 4), end)
		eachVector(g, vectors*u.lanes(), g.length("dst"), func(i reg.Register) {
			table := g.GP64()
			g.MOVQ(first, table)
			lookUp := func(digits op) op {
				entry := u.load(mem{Base: table})
				g.VPERMT2D(mem{Base: table, Disp: 64}, digits, entry)
				g.VPSRLD(imm(5), digits, digits)
				return entry
			}
			digits, products := make([]op, vectors), make([]op, vectors)
			for k := range vectors {
				digits[k] = u.load(at(e, i, 4).Offset(64 * k))
				products[k] = lookUp(digits[k])
			}
			g.ADDQ(imm(128), table)
			g.Label("digit")
			g.schedule(32, 2, func() {
				for k := range vectors {
					assign(g, products[k], m.mulMod(products[k], lookUp(digits[k])))
				}
			})
			g.ADDQ(imm(128), table)
			g.CMPQ(table, end)
			g.JB(ref("digit"))
			for k := range vectors {
				u.store(products[k], at(dst, i, 4).Offset(64*k))
			}
		})
	})
}
