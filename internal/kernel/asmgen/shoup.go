package main

import "github.com/mmcloughlin/avo/reg"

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
	return tuning{layers: 3, tail: 3, columns: 1, blocks: 1, doubles: true, registers: 32, perCycle: 4}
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
	return value{op: u.addProduct(u.do(u.g.VMOVDQA64, u.constant("q")), y.op, w), bound: 2, dirty: true}
}

// addProduct adds Shoup's product to x, and overwrites y. The companion is rounded up,
// so the product is in (−q, q). The quotient k is added to y, which
// spares a register of zeros. So a twiddle holds w + q, and y·(w+q) − (y+k)·q is the product.
func (u ifmaUnit) addProduct(x, y op, w twiddle) op {
	u.g.VPMADD52LUQ(w.w, y, x)
	u.g.VPMADD52HUQ(w.c, y, y)
	u.g.VPMADD52LUQ(u.constant("negQ"), y, x)
	return x
}

// forwardInPlace is the forward butterfly for x ≥ q, with no spare register to clear.
func (u ifmaUnit) forwardInPlace(x, y value, w twiddle) (sum, difference value) {
	twice := u.plus(x.op, x.op)
	sum = value{op: u.addProduct(x.op, y.op, w), floor: x.floor - 1, bound: x.bound + 1, dirty: true}
	difference = sum
	difference.op = u.minus(twice, sum.op)
	return sum, difference
}

// halved is a vector unit whose 64-bit lanes multiply only their low halves.
type halved interface {
	vectors
	high(x op) op
	mul32(a, b op) op
}

func (u zmm) mul32(a, b op) op { return u.do(u.g.VPMULUDQ, b, a) }
func (u ymm) mul32(a, b op) op { return u.do(u.g.VPMULUDQ, b, a) }

// highByHalves is mulHigh for such a unit.
func highByHalves(u halved, addend, a, b op) op {
	aHigh, bHigh := u.high(a), u.high(b)
	carry, middle := u.halves(u.plus(u.mul32(aHigh, b), u.high(u.mul32(a, b))))
	hi := u.plus(u.plus(u.mul32(aHigh, bHigh), carry), u.high(u.plus(u.mul32(a, bHigh), middle)))
	if addend != nil {
		return u.plus(hi, addend)
	}
	return hi
}

// roughQuotient drops the carries from the low half of y·c. Shoup's quotient is then
// short by at most 2 more, so the remainder is below 4q < 2⁶⁴.
func roughQuotient(u halved, y, yHigh op, w twiddle) op {
	cross := u.plus(u.high(u.mul32(y, w.cHigh)), u.high(u.mul32(yHigh, w.c)))
	return u.plus(u.mul32(yHigh, w.cHigh), cross)
}

// avx512Unit is AVX-512 without IFMA, for q < 2⁶².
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
	return tuning{layers: 2, tail: 1, columns: 2, blocks: 4, registers: 30, perCycle: 4}
}
func (u avx512Unit) twiddleOf(w, c op) twiddle  { return twiddle{w: w, c: c, cHigh: u.high(c)} }
func (u avx512Unit) mulLow(a, b op) op          { return u.do(u.g.VPMULLQ, b, a) }
func (u avx512Unit) mulHigh(addend, a, b op) op { return highByHalves(u, addend, a, b) }

func (u avx512Unit) roughProduct(y op, w twiddle) op {
	quotient := roughQuotient(u, y, u.high(y), w)
	return u.minus(u.mulLow(y, w.w), u.mulLow(quotient, u.constant("q")))
}

func (u avx512Unit) mul(y value, w twiddle) value {
	return value{op: u.down(u.roughProduct(y.op, w), u.constant("twoQ")), bound: 2}
}

// avx2Unit is AVX2 on integers, for q < 2⁶². It has no product of 64 bits at all.
type avx2Unit struct{ ymm }

func newAVX2(g *gen) field {
	u := avx2Unit{ymm{g, 8, true}}
	return avx2Field{u, newHarvey(u)}
}

type avx2Field struct {
	avx2Unit
	harvey
}

func (avx2Unit) tuning() tuning {
	return tuning{layers: 2, tail: 2, columns: 2, blocks: 2, registers: 15, perCycle: 4, reloads: true}
}

func (u avx2Unit) twiddleOf(w, c op) twiddle {
	return twiddle{w: w, c: c, wHigh: u.high(w), cHigh: u.high(c)}
}

func (u avx2Unit) toHigh(x op) op { return u.do(u.g.VPSLLQ, imm(32), x) }

func (u avx2Unit) mulLow(a, b op) op {
	b = u.held(b)
	return u.plus(u.mul32(a, b), u.toHigh(u.plus(u.mul32(u.high(a), b), u.mul32(a, u.high(b)))))
}

func (u avx2Unit) mulHigh(addend, a, b op) op { return highByHalves(u, addend, a, u.held(b)) }

func (u avx2Unit) mul(y value, w twiddle) value {
	q, yHigh := u.constant("q"), u.high(y.op)
	k := roughQuotient(u, y.op, yHigh, w)
	cross := u.plus(u.mul32(yHigh, w.w), u.mul32(y.op, w.wHigh))
	low := u.minus(u.mul32(y.op, w.w), u.mul32(k, q))
	cross = u.minus(cross, u.plus(u.mul32(u.high(k), q), u.mul32(k, u.constant("qHigh"))))
	return value{op: u.down(u.plus(low, u.toHigh(cross)), u.constant("twoQ")), bound: 2}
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
