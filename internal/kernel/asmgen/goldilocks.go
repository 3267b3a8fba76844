package main

// goldilocksRing is arithmetic modulo q = 2⁶⁴ − 2³² + 1, with R = 2⁶⁴. A twiddle is
// w·R mod q, and its companion is the high half of that.
type goldilocksRing struct{ u goldilocksUnit }

type goldilocksUnit interface {
	halved
	both(a, b op) op
	// subMod is a − b, plus q if that is negative, for b ≤ q.
	subMod(a, b op) op
}

func newGoldilocks(u goldilocksUnit, tune tuning) field { return noSpare{u, goldilocksRing{u}, tune} }

func (goldilocksRing) twiddleOf(w, c op) twiddle   { return twiddle{w: w, c: c} }
func (r goldilocksRing) twiddleFrom(wR op) twiddle { return twiddle{w: wR, c: r.u.high(wR)} }
func (r goldilocksRing) unreduced(x op) op         { return unreducedByTopBit(r.u, r.u.both, x) }
func (r goldilocksRing) subMod(a, b op) op         { return r.u.subMod(a, b) }
func (r goldilocksRing) addMod(a, b op) op         { return r.subMod(a, r.u.minus(r.u.constant("q"), b)) }
func (r goldilocksRing) mulMod(a, b op) op         { return r.scaleMod(a, r.twiddleFrom(b)) }

// scaleMod is Montgomery's product. Write x·w = hi·2⁶⁴ + x₁·2³² + x₀, with hi < q. As 1/q is
// 2³² + 1 modulo R, the multiple of q that has the same low word has the high word
//
//	b = s₀·(2³² − 1) + x₀ − s₁,  where x₀ + x₁ = s₁·2³² + s₀.
//
// That is in [0, q): s₁ is 1 only if x₀ ≥ 1, and (2³² − 1)² + x₀ < q.
func (r goldilocksRing) scaleMod(x op, w twiddle) op {
	u, xHigh := r.u, r.u.high(x)
	carry, x0 := u.halves(u.mul32(x, w.w))
	carry, middle := u.halves(u.plus(u.mul32(xHigh, w.w), carry))
	hi := u.plus(u.mul32(xHigh, w.c), carry)
	carry, x1 := u.halves(u.plus(u.mul32(x, w.c), middle))
	hi = u.plus(hi, carry)
	s := u.plus(x0, x1)
	b := u.plus(u.mul32(s, u.constant("low32")), u.minus(x0, u.high(s)))
	return r.subMod(hi, b)
}

type goldilocks512 struct{ zmm }

func (u goldilocks512) subMod(a, b op) op {
	borrow := u.g.K()
	u.g.VPCMPUQ(imm(1), b, a, borrow)
	d := u.minus(a, b)
	u.g.VPADDQ(u.constant("q"), d, borrow, d)
	return d
}

type goldilocks256 struct{ ymm }

// subMod compares as signed numbers, with the top bits turned over. Adding q is
// subtracting 2³² − 1.
func (u goldilocks256) subMod(a, b op) op {
	turned := u.do3(u.g.VPXOR, u.constant("topBit"), a)
	borrow := u.do(u.g.VPCMPGTQ, turned, u.minus(turned, b))
	return u.minus(u.minus(a, b), u.high(borrow))
}
