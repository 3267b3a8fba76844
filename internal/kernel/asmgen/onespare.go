package main

// oneSpare is Harvey's arithmetic with one spare bit in place of two: 2q < R. The forward
// range is [0, 2q) and the inverse range [0, q).
type oneSpare struct {
	shoupUnit
	reduced
	tune tuning
}

func newOneSpare(m shoupUnit, tune tuning) oneSpare { return oneSpare{m, reduced{m}, tune} }

func (t oneSpare) tuning() tuning { return t.tune }

func (t oneSpare) larger(a, b op) op { return t.shoupUnit.(dwords).larger(a, b) }

func (t oneSpare) withOddLanes(w twiddle) twiddle { return laneTwiddle(t.shoupUnit, w.w, w.c) }

func (oneSpare) inForward(x op) value   { return value{op: x, bound: 2} }
func (oneSpare) inRadix(x op) value     { return value{op: x, bound: 2} }
func (oneSpare) inInverse(x op) value   { return value{op: x, bound: 1} }
func (oneSpare) fromReduced(x op) value { return value{op: x, bound: 1} }
func (oneSpare) toForward(x value) op   { return x.op }

func (t oneSpare) toInverse(x value) op {
	switch {
	case x.signed:
		return t.up(x.op, t.constant("q"))
	case x.bound > 1:
		return t.down(x.op, t.constant("q"))
	}
	return x.op
}

func (t oneSpare) toReduced(x value) op  { return t.toInverse(x) }
func (t oneSpare) addable(x value) value { return t.inInverse(t.toInverse(x)) }
func (t oneSpare) sum(x, y value) value  { return t.inForward(t.plus(t.toInverse(x), y.op)) }

func (t oneSpare) difference(x, y value) value {
	return t.inForward(t.minus(t.plus(x.op, t.constant("q")), y.op))
}

func (t oneSpare) mul(y value, w twiddle) value { return t.addable(t.shoupUnit.mul(y, w)) }

// product has 2q·q < q·R.
func (t oneSpare) product(a, b value) value {
	return t.addable(t.inForward(montgomery(t.shoupUnit, a.op, t.toInverse(b))))
}

func (t oneSpare) scaleMod(x op, w twiddle) op  { return t.mul(t.inForward(x), w).op }
func (t oneSpare) mulMod(a, b op) op            { return t.product(t.inInverse(a), t.inInverse(b)).op }
func (t oneSpare) twiddleFrom(wR value) twiddle { return shoupFrom(t.shoupUnit, wR.op) }

func (t oneSpare) forward(x, y value, w twiddle, next nextUse) (value, value) {
	x, y = t.addable(x), t.mul(y, w)
	if next == added || next == accumulated { // its reduction can add q as cheaply as subtract it
		return t.sum(x, y), value{op: t.minus(x.op, y.op), signed: true}
	}
	return t.sum(x, y), t.difference(x, y)
}

func (t oneSpare) inverse(x, y value, w twiddle, _ nextUse) (value, value) {
	diff := t.difference(x, y)
	return t.addable(t.sum(x, y)), t.mul(diff, w)
}
