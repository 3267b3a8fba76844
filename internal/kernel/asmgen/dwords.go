package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// dwords is integers in 32-bit lanes, and Shoup's product on them with R = 2³².
type dwords struct {
	dwordUnit
	g *gen
}

// A dwordUnit has the parts of dwords that differ between AVX2 and AVX-512. Its own
// plus and minus are on 64-bit lanes.
type dwordUnit interface {
	unit32
	halves(x op) (hi, lo op)
	either(a, b op) op
	both(a, b op) op
	signs(x op) reg.Register
	shuffle(step int, a, b op) (x, y op)
	unshuffle(step int, x, y op) (a, b op)
	spread(layer int, level mem, first int) op
}

func (u dwords) plus(a, b op) op   { return u.do(u.g.VPADDD, b, a) }
func (u dwords) minus(a, b op) op  { return u.do(u.g.VPSUBD, b, a) }
func (u dwords) mulLow(a, b op) op { return u.do(u.g.VPMULLD, b, a) }
func (u dwords) mul32(a, b op) op  { return u.do(u.g.VPMULUDQ, b, a) }
func (u dwords) larger(a, b op) op { return u.do(u.g.VPMAXUD, b, a) }
func (u dwords) down(x, m op) op   { return u.do(u.g.VPMINUD, u.minus(x, m), x) }
func (u dwords) up(x, m op) op     { return u.do(u.g.VPMINUD, u.plus(x, m), x) }

func (dwords) twiddleOf(w, c op) twiddle { return twiddle{w: w, c: c, cHigh: c} }

func (u dwords) withOddLanes(w twiddle) twiddle {
	w.cHigh = u.high(w.c)
	return w
}

func (u dwords) mulHigh(addend, a, b op) op {
	return u.plus(u.highs(u.mul32(a, b), u.mul32(u.high(a), u.high(b))), addend)
}

func (u dwords) mul(y value, w twiddle) value {
	quotient := u.highs(u.mul32(y.op, w.c), u.mul32(u.high(y.op), w.cHigh))
	return value{op: u.minus(u.mulLow(y.op, w.w), u.mulLow(quotient, u.constant("q"))), bound: 2}
}

// montgomery is a·b/R in (0, 2q), for a·b < q·R.
func (u dwords) montgomery(a, b op) op { return u.reduce(u.mul32(a, b), u.mul32(u.high(a), u.high(b))) }

// reduce is the same for the whole products of the even and the odd lanes. It subtracts in 64-bit lanes, where the low halves cancel.
func (u dwords) reduce(even, odd op) op {
	q := u.constant("q")
	cancel := func(t op) op { return u.dwordUnit.minus(t, u.mul32(u.mul32(t, u.constant("qInv")), q)) }
	return u.plus(u.highs(cancel(even), cancel(odd)), q)
}

// lazy32 is the field for q < 2³⁰.
type lazy32 struct {
	dwords
	harvey
	tune tuning
}

func (f lazy32) tuning() tuning { return f.tune }

func newLazy32(u dwords, tune tuning) field { return lazy32{u, newHarvey(u), tune} }

// newFull32 returns the field for 2³¹ < q < 2³².
func newFull32(u dwords, tune tuning) field {
	return full{u, fullRing32{montgomery32{u.dwordUnit, u.g}, u}, tune}
}

type fullRing32 struct {
	montgomery32
	dwords dwords
}

func (r fullRing32) unreduced(x op) op { return unreducedByTopBit(r.dwords, r.dwords.both, x) }

func (r fullRing32) withOddLanes(w twiddle) twiddle {
	w.wHigh, w.cHigh = r.high(w.w), r.high(w.c)
	return w
}

func (r fullRing32) twiddleFrom(wR op) twiddle {
	return laneTwiddle(r, wR, r.dwords.mulLow(wR, r.constant("qInv")))
}

func (u zmm32) signs(x op) reg.Register {
	k, bits := u.g.K(), u.g.GP64()
	u.g.VPMOVD2M(x, k)
	u.g.KMOVW(k, bits.As32())
	return bits
}

func (u ymm32) signs(x op) reg.Register {
	bits := u.g.GP64()
	u.g.VMOVMSKPS(x, bits.As32())
	return bits
}

// Once the halves of two vectors are exchanged, each half is a block, and AVX2 has
// the perfect shuffle within halves.

func (u ymm32) zip(a, b op) (x, y op) { return u.do(u.g.VPUNPCKLDQ, b, a), u.do(u.g.VPUNPCKHDQ, b, a) }

func (u ymm32) unzip(x, y op) (a, b op) {
	return u.do(u.g.VSHUFPS, operand.U8(0x88), y, x), u.do(u.g.VSHUFPS, operand.U8(0xdd), y, x)
}

func (u ymm32) shuffle(step int, a, b op) (x, y op) {
	switch step {
	case 0:
		return u.swap(a, b)
	case 3:
		return u.swap(u.zip(a, b))
	}
	return u.zip(a, b)
}

func (u ymm32) unshuffle(step int, x, y op) (a, b op) {
	switch step {
	case 0:
		return u.swap(x, y)
	case 3:
		return u.unzip(u.swap(x, y))
	}
	return u.unzip(x, y)
}

func (u ymm32) spread(layer int, level mem, first int) op {
	if layer == 0 { // w₀ w₀ w₀ w₀ w₁ w₁ w₁ w₁
		return u.do4(u.g.VPBLENDD, operand.U8(0xf0), u.splatLane(entry(u, level, first+1)), u.splatLane(entry(u, level, first)))
	}
	// Then w₀ w₁ w₀ w₁ w₂ w₃ w₂ w₃, and all eight in order, as for pairs of lanes.
	return u.ymm.spread(layer-1, level, first)
}

// high leaves garbage in the high halves, which no product reads. A shuffle runs on more ports than a shift.
func (u dwords) high(x op) op { return u.do(u.g.VPSHUFD, operand.U8(0xf5), x) }
