package main

import "github.com/mmcloughlin/avo/reg"

// gpr is the general registers, as vectors of one lane. They are few, so
// constants stay in memory.
type gpr struct{ g *gen }

func (gpr) lanes() int     { return 1 }
func (gpr) laneBytes() int { return 8 }

func (u gpr) copyOf(x op) op {
	r := u.g.GP64()
	u.g.MOVQ(x, r)
	return r
}

func (u gpr) do(instruction func(a, dst op), a, b op) op {
	r := u.copyOf(a)
	instruction(b, r)
	return r
}

func (u gpr) load(from mem) op    { return u.copyOf(from) }
func (u gpr) store(x op, to mem)  { u.g.MOVQ(x, to) }
func (gpr) splat(from mem) op     { return from }
func (gpr) splatLane(from mem) op { return from }

func (u gpr) constant(name string) op {
	from := u.g.field(name)
	return u.g.hoist(name, func() op {
		local := u.g.AllocLocal(8)
		u.g.MOVQ(u.copyOf(from), local)
		return local
	})
}

func (gpr) firstLanes(reg.Register) op { panic("one lane has no partial vector") }

func (u gpr) plus(a, b op) op   { return u.do(u.g.ADDQ, a, b) }
func (u gpr) minus(a, b op) op  { return u.do(u.g.SUBQ, a, b) }
func (u gpr) either(a, b op) op { return u.do(u.g.ORQ, a, b) }

func (u gpr) down(x, m op) op {
	r := u.minus(x, m)
	u.g.CMOVQCS(x, r)
	return r
}

func (u gpr) up(x, m op) op {
	r := u.plus(x, m)
	u.g.CMOVQCC(x, r)
	return r
}

func (u gpr) halves(x op) (hi, lo op) {
	return u.shifted(x, 32), u.do(u.g.ANDQ, x, u.constant("low32"))
}

func (u gpr) signs(x op) reg.Register { return u.shifted(x, 63).(reg.Register) }

func (u gpr) shifted(x op, right int) op {
	r := u.copyOf(x)
	u.g.SHRQ(imm(right), r)
	return r
}

func (gpr) shuffle(_ int, a, b op) (x, y op)   { return a, b }
func (gpr) unshuffle(_ int, x, y op) (a, b op) { return x, y }
func (gpr) spread(int, mem, int) op            { panic("one lane has no layers inside it") }

func (u gpr) subFrom(a, b, m op) op {
	d := u.minus(a, b)
	extra := u.copyOf(imm32(0)) // a move keeps the borrow
	u.g.CMOVQCS(m, extra)
	u.g.ADDQ(extra, d)
	return d
}

func (u gpr) borrows(a, b op) op {
	mask := u.minus(a, b)
	u.g.SBBQ(mask, mask)
	return mask
}
