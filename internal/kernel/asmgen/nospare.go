package main

// A noSpareRing is arithmetic modulo a q that may fill a lane.
type noSpareRing interface {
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

// noSpare is a field with no bit to spare, so nothing is lazy.
type noSpare struct {
	vectors
	noSpareRing
	tune tuning
}

func (f noSpare) tuning() tuning { return f.tune }

func (f noSpare) withOddLanes(w twiddle) twiddle {
	if odd, ok := f.noSpareRing.(interface{ withOddLanes(twiddle) twiddle }); ok {
		return odd.withOddLanes(w)
	}
	return w
}

func (noSpare) fromReduced(x op) value { return value{op: x, bound: 1} }
func (f noSpare) inForward(x op) value { return f.fromReduced(x) }
func (f noSpare) inRadix(x op) value   { return f.fromReduced(x) }
func (f noSpare) inInverse(x op) value { return f.fromReduced(x) }
func (noSpare) toForward(x value) op   { return x.op }
func (noSpare) toInverse(x value) op   { return x.op }
func (noSpare) toReduced(x value) op   { return x.op }
func (noSpare) addable(x value) value  { return x }

func (f noSpare) sum(x, y value) value         { return f.fromReduced(f.addMod(x.op, y.op)) }
func (f noSpare) difference(x, y value) value  { return f.fromReduced(f.subMod(x.op, y.op)) }
func (f noSpare) mul(y value, w twiddle) value { return f.fromReduced(f.scaleMod(y.op, w)) }
func (f noSpare) product(a, b value) value     { return f.fromReduced(f.mulMod(a.op, b.op)) }
func (f noSpare) twiddleFrom(wR value) twiddle { return f.noSpareRing.twiddleFrom(wR.op) }

func (f noSpare) forward(x, y value, w twiddle, _ nextUse) (value, value) {
	t := f.mul(y, w)
	return f.sum(x, t), f.difference(x, t)
}

func (f noSpare) inverse(x, y value, w twiddle, _ nextUse) (value, value) {
	diff := f.difference(x, y)
	return f.sum(x, y), f.mul(diff, w)
}

// unreducedByTopBit is for a q that has the top bit of a lane set. x ≥ q needs that bit of x, and then q−1−x
// is negative exactly when it has its own.
func unreducedByTopBit(u integers, both func(a, b op) op, x op) op {
	return both(x, u.minus(u.constant("qLess1"), x))
}

// montgomery64 is Montgomery's arithmetic on one word, for any odd q. A twiddle is w·R, and its companion w·R/q mod R.
type montgomery64 struct{ u wordUnit }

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

func newScalarQ64(u wordUnit) field { return noSpare{u, montgomery64{u}, u.tuning()} }

func (montgomery64) twiddleOf(w, c op) twiddle { return twiddle{w: w, c: c} }
func (r montgomery64) addMod(a, b op) op       { return r.subMod(a, r.u.minus(r.u.constant("q"), b)) }
func (r montgomery64) mulMod(a, b op) op       { return r.scaleMod(a, r.twiddleFrom(b)) }

func (r montgomery64) twiddleFrom(wR op) twiddle {
	return twiddle{w: wR, c: r.u.mulLow(wR, r.u.constant("qInv"))}
}

func (r montgomery64) subMod(a, b op) op { return r.u.subFrom(a, b, r.u.constant("q")) }

func (r montgomery64) scaleMod(x op, w twiddle) op {
	less := r.u.mulHigh(nil, r.u.constant("q"), r.u.mulLow(x, w.c))
	return r.subMod(r.u.mulHigh(nil, x, w.w), less)
}

func (r montgomery64) unreduced(x op) op { return r.u.borrows(r.u.constant("qLess1"), x) }
