package main

// A fullRing is arithmetic modulo a q that may fill a lane.
type fullRing interface {
	twiddleOf(w, c op) twiddle
	addMod(a, b op) op
	subMod(a, b op) op
	// scaleMod takes any x.
	scaleMod(x op, w twiddle) op
	mulMod(a, b op) op
	// twiddleFrom makes a twiddle from w·R mod q.
	twiddleFrom(wR op) twiddle
	// unreduced sets the top bit where x ≥ q.
	unreduced(x op) op
}

// full is a field with no bit to spare, so nothing is lazy.
type full struct {
	vectors
	fullRing
	tune tuning
}

func (f full) tuning() tuning { return f.tune }

func (f full) withOddLanes(w twiddle) twiddle {
	if odd, ok := f.fullRing.(interface{ withOddLanes(twiddle) twiddle }); ok {
		return odd.withOddLanes(w)
	}
	return w
}

func (full) fresh(x op) value      { return value{op: x, bound: 1} }
func (f full) wide(x op) value     { return f.fresh(x) }
func (f full) loose(x op) value    { return f.fresh(x) }
func (f full) narrow(x op) value   { return f.fresh(x) }
func (full) toWide(x value) op     { return x.op }
func (full) toNarrow(x value) op   { return x.op }
func (full) leave(x value) op      { return x.op }
func (full) addable(x value) value { return x }

func (f full) sum(x, y value) value         { return f.fresh(f.addMod(x.op, y.op)) }
func (f full) difference(x, y value) value  { return f.fresh(f.subMod(x.op, y.op)) }
func (f full) mul(y value, w twiddle) value { return f.fresh(f.scaleMod(y.op, w)) }
func (f full) product(a, b value) value     { return f.fresh(f.mulMod(a.op, b.op)) }
func (f full) twiddleFrom(wR value) twiddle { return f.fullRing.twiddleFrom(wR.op) }

func (f full) forward(x, y value, w twiddle, _ fate) (value, value) {
	t := f.mul(y, w)
	return f.sum(x, t), f.difference(x, t)
}

func (f full) inverse(x, y value, w twiddle, _ fate) (value, value) {
	diff := f.difference(x, y)
	return f.sum(x, y), f.mul(diff, w)
}

// unreducedByTopBit is for a q that has the top bit of a lane set. x ≥ q needs that bit of x, and then q−1−x
// is negative exactly when it has its own.
func unreducedByTopBit(u integers, both func(a, b op) op, x op) op {
	return both(x, u.minus(u.constant("qLess1"), x))
}

// fullWords is Montgomery's arithmetic on one word, for any odd q. A twiddle is w·R, and its companion w·R/q mod R.
type fullWords struct{ u wordUnit }

// A wordUnit is the general registers.
type wordUnit interface {
	vectors
	mulLow(a, b op) op
	mulHigh(addend, a, b op) op
	tuning() tuning
	// subFrom is a−b, plus m if that borrows. borrows is all ones if it does, and else 0.
	subFrom(a, b, m op) op
	borrows(a, b op) op
}

func newFullScalar(u wordUnit) field { return full{u, fullWords{u}, u.tuning()} }

func (fullWords) twiddleOf(w, c op) twiddle { return twiddle{w: w, c: c} }
func (r fullWords) addMod(a, b op) op       { return r.subMod(a, r.u.minus(r.u.constant("q"), b)) }
func (r fullWords) mulMod(a, b op) op       { return r.scaleMod(a, r.twiddleFrom(b)) }

func (r fullWords) twiddleFrom(wR op) twiddle {
	return twiddle{w: wR, c: r.u.mulLow(wR, r.u.constant("qInv"))}
}

func (r fullWords) subMod(a, b op) op { return r.u.subFrom(a, b, r.u.constant("q")) }

func (r fullWords) scaleMod(x op, w twiddle) op {
	less := r.u.mulHigh(nil, r.u.constant("q"), r.u.mulLow(x, w.c))
	return r.subMod(r.u.mulHigh(nil, x, w.w), less)
}

func (r fullWords) unreduced(x op) op { return r.u.borrows(r.u.constant("qLess1"), x) }
