package main

// A fullRing is arithmetic modulo a q that has the top bit of a lane set.
type fullRing interface {
	twiddleOf(w, c op) twiddle
	addMod(a, b op) op
	subMod(a, b op) op
	// scaleMod takes any x.
	scaleMod(x op, w twiddle) op
	mulMod(a, b op) op
	// twiddleFrom makes a twiddle from w·R mod q.
	twiddleFrom(wR op) twiddle
	both(a, b op) op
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

// unreduced sets the top bit where x ≥ q. That needs the top bit of x, and then q−1−x
// is negative exactly when it has its own.
func (f full) unreduced(x op) op { return f.both(x, f.minus(f.constant("qLess1"), x)) }
