package main

import "github.com/mmcloughlin/avo/reg"

// multiplier is the part of Harvey's arithmetic that depends on the hardware.
// With R = 2⁵² or 2⁶⁴, it needs 4q < R.
type multiplier interface {
	integers
	twiddleOf(w, c op) twiddle
	// mul is Shoup's product, in [0, 2q), of any y < R.
	mul(y value, w twiddle) value
	mulLow(a, b op) op
	// mulHigh is addend + ⌊a·b/R⌋; the addend may be nil.
	mulHigh(addend, a, b op) op
}

// harvey is the lazy arithmetic of Harvey's "Faster arithmetic for
// number-theoretic transforms". Wide is [0, 4q) and narrow is [0, 2q).
type harvey struct {
	reduced
	m multiplier
}

func newHarvey(m multiplier) harvey { return harvey{reduced{m}, m} }

func (h harvey) clean(x value) value {
	if x.dirty {
		u := h.m.(ifmaUnit)
		x.op, x.dirty = u.do(u.g.VPANDQ, u.constant("low52"), x.op), false
	}
	return x
}

func (harvey) wide(x op) value   { return value{op: x, bound: 4} }
func (harvey) narrow(x op) value { return value{op: x, bound: 2} }
func (harvey) fresh(x op) value  { return value{op: x, bound: 2} }

func (h harvey) toWide(x value) op { return h.clean(x).op }

func (h harvey) toNarrow(x value) op {
	x = h.clean(x)
	switch {
	case x.signed:
		return h.m.up(x.op, h.m.constant("twoQ"))
	case x.bound > 2:
		return h.m.down(x.op, h.m.constant("twoQ"))
	}
	return x.op
}

func (h harvey) leave(x value) op { return h.m.down(h.toNarrow(x), h.m.constant("q")) }

func (h harvey) sum(x, y value) value {
	return value{op: h.m.plus(h.toNarrow(x), y.op), bound: 4, dirty: y.dirty}
}

// montgomery needs a·b < q·R. Both high words are then below q, and their
// difference is a·b/R, since the low words are equal.
func (h harvey) montgomery(a, b op) value {
	q := h.m.constant("q")
	k := h.m.mulLow(h.m.mulLow(a, b), h.m.constant("qInv"))
	return h.narrow(h.m.minus(h.m.mulHigh(q, a, b), h.m.mulHigh(nil, k, q)))
}

// product has 2q·2q < q·R.
func (h harvey) product(a, b value) value { return h.montgomery(h.toNarrow(a), h.toNarrow(b)) }

func (h harvey) scaleMod(x op, w twiddle) op { return h.leave(h.m.mul(h.wide(x), w)) }
func (h harvey) mulMod(a, b op) op           { return h.leave(h.montgomery(a, b)) }

// twiddleFrom uses w·R = c·q + r with r = w·R mod q. Modulo R that gives c, and
// then w = ⌈c·q/R⌉ because 0 < r < R.
func (h harvey) twiddleFrom(wR value) twiddle {
	c := h.m.mulLow(h.leave(wR), h.m.constant("negQInv"))
	return h.m.twiddleOf(h.m.mulHigh(h.m.constant("one"), c, h.m.constant("q")), c)
}

func (h harvey) forward(x, y value, w twiddle, next fate) (value, value) {
	a := h.toNarrow(x)
	t := h.m.mul(y, w)
	if next != multiplied { // IFMA ignores the top bits of a factor
		t = h.clean(t)
	}
	sum := value{op: h.m.plus(a, t.op), bound: 4, dirty: t.dirty}
	if next == added || next == accumulated { // its reduction can add 2q as cheaply as subtract it
		return sum, value{op: h.m.minus(a, t.op), signed: true}
	}
	return sum, value{op: h.m.minus(h.m.plus(a, h.m.constant("twoQ")), t.op), bound: 4, dirty: t.dirty}
}

func (h harvey) inverse(x, y value, w twiddle, next fate) (value, value) {
	diff := h.m.minus(h.m.plus(x.op, h.m.constant("twoQ")), y.op)
	sum := h.toNarrow(value{op: h.m.plus(x.op, y.op), bound: 4, dirty: x.dirty || y.dirty})
	t := h.m.mul(h.wide(diff), w)
	if next == shuffled {
		t = h.clean(t)
	}
	return h.narrow(sum), t
}

// firstTwo needs no reduction: four values below q add up to a wide one.
func (h harvey) firstTwo(x [4]op, i twiddle) [4]value {
	m, q, twoQ := h.m, h.m.constant("q"), h.m.constant("twoQ")
	even, odd := m.plus(x[0], x[2]), m.plus(x[1], x[3])
	rest := m.minus(m.plus(x[0], q), x[2])
	t := h.clean(m.mul(h.wide(m.minus(m.plus(x[1], q), x[3])), i)).op
	return [4]value{
		h.wide(m.plus(even, odd)), h.wide(m.minus(m.plus(even, twoQ), odd)),
		h.wide(m.plus(rest, t)), h.wide(m.minus(m.plus(rest, twoQ), t)),
	}
}

// ifmaUnit multiplies 52-bit lanes, for q < 2⁵⁰.
type ifmaUnit struct{ zmm }

func newIFMA(g *gen) field {
	u := ifmaUnit{zmm{g, 8}}
	return ifmaField{u, newHarvey(u)}
}

type ifmaField struct {
	ifmaUnit
	harvey
}

func (ifmaUnit) tuning() tuning {
	return tuning{layers: 3, tail: 3, columns: 1, blocks: 1, registers: 32, perCycle: 2}
}
func (ifmaUnit) twiddleOf(w, c op) twiddle { return twiddle{w: w, c: c} }

func (u ifmaUnit) madd(instruction func(...op), addend, a, b op) op {
	if addend == nil {
		addend = u.constant("zero")
	}
	z := u.do(u.g.VMOVDQA64, addend)
	instruction(b, a, z)
	return z
}

func (u ifmaUnit) mulLow(a, b op) op          { return u.madd(u.g.VPMADD52LUQ, nil, a, b) }
func (u ifmaUnit) mulHigh(addend, a, b op) op { return u.madd(u.g.VPMADD52HUQ, addend, a, b) }

func (u ifmaUnit) mul(y value, w twiddle) value {
	quotient := u.mulHigh(nil, y.op, w.c)
	t := u.mulLow(y.op, w.w)
	u.g.VPMADD52LUQ(u.constant("negQ"), quotient, t)
	return value{op: t, bound: 2, dirty: true}
}

// avx512Unit builds 64-bit products from 32-bit ones, for q < 2⁶².
type avx512Unit struct{ zmm }

func newAVX512(g *gen) field {
	u := avx512Unit{zmm{g, 8}}
	return avx512Field{u, newHarvey(u)}
}

type avx512Field struct {
	avx512Unit
	harvey
}

func (avx512Unit) tuning() tuning {
	return tuning{layers: 2, tail: 2, columns: 1, blocks: 2, registers: 32, perCycle: 2}
}
func (u avx512Unit) twiddleOf(w, c op) twiddle { return twiddle{w: w, c: c, cHigh: u.high(c)} }
func (u avx512Unit) mulLow(a, b op) op         { return u.do(u.g.VPMULLQ, b, a) }
func (u avx512Unit) mul32(a, b op) op          { return u.do(u.g.VPMULUDQ, b, a) }

func (u avx512Unit) mulHigh(addend, a, b op) op {
	aHigh, bHigh := u.high(a), u.high(b)
	carry, middle := u.halves(u.plus(u.mul32(aHigh, b), u.high(u.mul32(a, b))))
	hi := u.plus(u.plus(u.mul32(aHigh, bHigh), carry), u.high(u.plus(u.mul32(a, bHigh), middle)))
	if addend != nil {
		return u.plus(hi, addend)
	}
	return hi
}

// mul drops the carries from the low half of y·c. The quotient is then short by
// at most 2 more, so the remainder is below 4q < 2⁶⁴.
func (u avx512Unit) mul(y value, w twiddle) value {
	yHigh := u.high(y.op)
	cross := u.plus(u.high(u.mul32(y.op, w.cHigh)), u.high(u.mul32(yHigh, w.c)))
	quotient := u.plus(u.mul32(yHigh, w.cHigh), cross)
	t := u.minus(u.mulLow(y.op, w.w), u.mulLow(quotient, u.constant("q")))
	return value{op: u.down(t, u.constant("twoQ")), bound: 2}
}

// scalarUnit needs nothing beyond the first amd64 processors, for q < 2⁶².
type scalarUnit struct{ gpr }

func newScalar(g *gen) field {
	u := scalarUnit{gpr{g}}
	return scalarField{u, newHarvey(u)}
}

type scalarField struct {
	scalarUnit
	harvey
}

func (scalarUnit) tuning() tuning            { return tuning{layers: 2, tail: 2, columns: 1, blocks: 1} }
func (scalarUnit) twiddleOf(w, c op) twiddle { return twiddle{w: w, c: c} }

func (u scalarUnit) mulLow(a, b op) op {
	r := u.copyOf(a)
	u.g.IMULQ(b, r)
	return r
}

func (u scalarUnit) mulHigh(addend, a, b op) op {
	u.g.MOVQ(b, reg.RAX)
	u.g.MULQ(a)
	if addend != nil {
		u.g.ADDQ(addend, reg.RDX)
	}
	return u.copyOf(reg.RDX)
}

func (u scalarUnit) mul(y value, w twiddle) value {
	u.g.MOVQ(w.c, reg.RAX)
	u.g.MULQ(y.op)
	u.g.IMULQ(w.w, y.op)
	u.g.IMULQ(u.constant("q"), reg.RDX)
	u.g.SUBQ(reg.RDX, y.op)
	return value{op: y.op, bound: 2}
}
