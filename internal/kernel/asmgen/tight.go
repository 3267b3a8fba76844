package main

// tight is Harvey's arithmetic with one spare bit in place of two: 2q < R. Wide is
// [0, 2q) and narrow is fully reduced.
type tight struct {
	multiplier
	reduced
	tune tuning
}

func newTight(m multiplier, tune tuning) tight { return tight{m, reduced{m}, tune} }

func (t tight) tuning() tuning { return t.tune }

func (t tight) larger(a, b op) op { return t.multiplier.(dwords).larger(a, b) }

func (t tight) withOddLanes(w twiddle) twiddle { return laneTwiddle(t.multiplier, w.w, w.c) }

func (tight) wide(x op) value   { return value{op: x, bound: 2} }
func (tight) loose(x op) value  { return value{op: x, bound: 2} }
func (tight) narrow(x op) value { return value{op: x, bound: 1} }
func (tight) fresh(x op) value  { return value{op: x, bound: 1} }
func (tight) toWide(x value) op { return x.op }

func (t tight) toNarrow(x value) op {
	switch {
	case x.signed:
		return t.up(x.op, t.constant("q"))
	case x.bound > 1:
		return t.down(x.op, t.constant("q"))
	}
	return x.op
}

func (t tight) leave(x value) op      { return t.toNarrow(x) }
func (t tight) addable(x value) value { return t.narrow(t.toNarrow(x)) }
func (t tight) sum(x, y value) value  { return t.wide(t.plus(t.toNarrow(x), y.op)) }

func (t tight) difference(x, y value) value {
	return t.wide(t.minus(t.plus(x.op, t.constant("q")), y.op))
}

func (t tight) mul(y value, w twiddle) value { return t.addable(t.multiplier.mul(y, w)) }

// product has 2q·q < q·R.
func (t tight) product(a, b value) value {
	return t.addable(t.wide(montgomery(t.multiplier, a.op, t.toNarrow(b))))
}

func (t tight) scaleMod(x op, w twiddle) op  { return t.mul(t.wide(x), w).op }
func (t tight) mulMod(a, b op) op            { return t.product(t.narrow(a), t.narrow(b)).op }
func (t tight) twiddleFrom(wR value) twiddle { return shoupFrom(t.multiplier, wR.op) }

func (t tight) forward(x, y value, w twiddle, next fate) (value, value) {
	x, y = t.addable(x), t.mul(y, w)
	if next == added || next == accumulated { // its reduction can add q as cheaply as subtract it
		return t.sum(x, y), value{op: t.minus(x.op, y.op), signed: true}
	}
	return t.sum(x, y), t.difference(x, y)
}

func (t tight) inverse(x, y value, w twiddle, _ fate) (value, value) {
	diff := t.difference(x, y)
	return t.addable(t.sum(x, y)), t.mul(diff, w)
}
