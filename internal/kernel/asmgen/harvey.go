package main

// shoupUnit is the part of Harvey's arithmetic that depends on the hardware.
// R is 2³², 2⁵² or 2⁶⁴, and at least 2q.
type shoupUnit interface {
	vectors
	twiddleOf(w, c op) twiddle
	// mul is Shoup's product, in [0, 2q), of any y < R.
	mul(y value, w twiddle) value
	mulLow(a, b op) op
	// mulHigh is addend + ⌊a·b/R⌋; the addend may be nil.
	mulHigh(addend, a, b op) op
}

// harvey is the lazy arithmetic of Harvey's "Faster arithmetic for
// number-theoretic transforms". The forward range is [0, 4q) and the inverse range [0, 2q), with 4q < R.
type harvey struct {
	reduced
	m shoupUnit
}

func newHarvey(m shoupUnit) harvey { return harvey{reduced{m}, m} }

func (h harvey) clean(x value) value {
	if x.dirty {
		u := h.m.(ifmaUnit)
		x.op, x.dirty = u.do(u.g.VPANDQ, u.constant("low52"), x.op), false
	}
	return x
}

func (harvey) inForward(x op) value   { return value{op: x, bound: 4} }
func (harvey) inInverse(x op) value   { return value{op: x, bound: 2} }
func (harvey) fromReduced(x op) value { return value{op: x, bound: 2} }

func (h harvey) toForward(x value) op { return h.clean(x).op }

func (h harvey) toInverse(x value) op {
	x = h.clean(x)
	switch {
	case x.signed:
		return h.m.up(x.op, h.m.constant("twoQ"))
	case x.bound > 2:
		return h.m.down(x.op, h.m.constant("twoQ"))
	}
	return x.op
}

func (h harvey) toReduced(x value) op { return h.m.down(h.toInverse(x), h.m.constant("q")) }

func (h harvey) sum(x, y value) value {
	return value{op: h.m.plus(h.toInverse(x), y.op), bound: 4, dirty: y.dirty}
}

func (h harvey) inRadix(x op) value    { return h.inForward(x) }
func (h harvey) addable(x value) value { return h.inInverse(h.toInverse(x)) }

func (h harvey) difference(x, y value) value {
	return h.inForward(h.m.minus(h.m.plus(x.op, h.m.constant("twoQ")), y.op))
}

// montgomery needs a·b < q·R. Both high words are then below q, and their
// difference is a·b/R, since the low words are equal.
func montgomery(m shoupUnit, a, b op) op {
	if whole, ok := m.(interface{ montgomery(a, b op) op }); ok {
		return whole.montgomery(a, b)
	}
	q := m.constant("q")
	k := m.mulLow(m.mulLow(a, b), m.constant("qInv"))
	return m.minus(m.mulHigh(q, a, b), m.mulHigh(nil, k, q))
}

// product has 2q·2q < q·R.
func (h harvey) product(a, b value) value {
	return h.inInverse(montgomery(h.m, h.toInverse(a), h.toInverse(b)))
}

func (h harvey) scaleMod(x op, w twiddle) op { return h.toReduced(h.m.mul(h.inForward(x), w)) }
func (h harvey) mulMod(a, b op) op           { return h.toReduced(h.inInverse(montgomery(h.m, a, b))) }

func (h harvey) twiddleFrom(wR value) twiddle { return shoupFrom(h.m, h.toReduced(wR)) }

// shoupFrom makes a twiddle from r = w·R mod q. As w·R = c·q + r, the residue modulo R gives
// c, and then w = ⌈c·q/R⌉ because 0 < r < R.
func shoupFrom(m shoupUnit, r op) twiddle {
	q, one := m.constant("q"), m.constant("one")
	if u, ok := m.(ifmaUnit); ok { // it takes c+1, and w = ⌊(c+1)·q/R⌋
		c := u.madd(u.g.VPMADD52LUQ, one, r, u.constant("negQInv"))
		return twiddle{w: u.mulHigh(q, c, q), c: c}
	}
	c := m.mulLow(r, m.constant("negQInv"))
	return laneTwiddle(m, m.mulHigh(one, c, q), c)
}

func (h harvey) forward(x, y value, w twiddle, next nextUse) (value, value) {
	a := h.toInverse(x)
	if u, ok := h.m.(ifmaUnit); ok && next == multiplied { // it ignores the top bits of a factor
		return u.forwardInPlace(value{op: u.plus(a, u.constant("q")), floor: 1, bound: 3}, y, w)
	}
	t := h.clean(h.m.mul(y, w))
	sum := h.inForward(h.m.plus(a, t.op))
	if next == added || next == accumulated { // its reduction can add 2q as cheaply as subtract it
		return sum, value{op: h.m.minus(a, t.op), signed: true}
	}
	return sum, h.difference(h.inInverse(a), t)
}

func (h harvey) inverse(x, y value, w twiddle, next nextUse) (value, value) {
	diff := h.m.minus(h.m.plus(x.op, h.m.constant("twoQ")), y.op)
	sum := h.toInverse(value{op: h.m.plus(x.op, y.op), bound: 4, dirty: x.dirty || y.dirty})
	t := h.m.mul(h.inForward(diff), w)
	if next == shuffled {
		t = h.clean(t)
	}
	return h.inInverse(sum), t
}

// firstTwo needs no reduction: four values below q add up to less than 4q.
func (h harvey) firstTwo(x [4]op, i twiddle) [4]value {
	m, q, twoQ := h.m, h.m.constant("q"), h.m.constant("twoQ")
	even, odd := m.plus(x[0], x[2]), m.plus(x[1], x[3])
	rest := m.minus(m.plus(x[0], q), x[2])
	t := h.clean(m.mul(h.inForward(m.minus(m.plus(x[1], q), x[3])), i)).op
	return [4]value{
		h.inForward(m.plus(even, odd)), h.inForward(m.minus(m.plus(even, twoQ), odd)),
		h.inForward(m.plus(rest, t)), h.inForward(m.minus(m.plus(rest, twoQ), t)),
	}
}
