package main

import "fmt"

// ifmaQ48 is IFMA for q < 2⁴⁸. Three layers need one or two reductions in place of twelve.
//
// Only a factor must not be negative, and a product or a reduction can start from any multiple of q
// for nothing. So the butterflies track both ends of a range, and seldom add q to make a difference positive.
type ifmaQ48 struct {
	fourSpare
	u ifmaUnit
}

func newIFMAQ48(g *gen) field {
	u := ifmaUnit{zmm{g, 8}}
	r := fourSpare{tunedUnit: u, harvey: newHarvey(u), forwardBound: 14, addableBound: 6, inverseBound: 4, garbage: true}
	r.shortcut = func(x value) value { return u.reduce(x, 0) }
	return ifmaQ48{r, u}
}

// reduce returns x in [floor·q, (floor+2)·q), as a product by 1 whose quotient starts from −floor.
func (u ifmaUnit) reduce(x value, floor float64) value {
	requireFactor(x)
	quotient := u.splat(u.g.field("countDown").Offset(8 * int(1+floor)))
	u.g.VPMADD52HUQ(u.constant("cOfOne"), x.op, quotient)
	u.g.VPMADD52LUQ(u.constant("negQ"), quotient, x.op)
	return value{op: x.op, floor: floor, bound: floor + 2, dirty: true}
}

func requireFactor(x value) {
	require(x, factorBound)
	if x.floor < 0 {
		panic(fmt.Sprintf("a factor may fall to %g q", x.floor))
	}
}

// raise adds k·q, which may be negative, and keeps x.
func (r ifmaQ48) raise(x value, k float64) value {
	if k < 0 {
		x.op = r.minus(x.op, r.times(-k))
	} else {
		x.op = r.plus(x.op, r.times(k))
	}
	x.floor, x.bound = x.floor+k, x.bound+k
	return x
}

func (r ifmaQ48) firstOperand(x value) op  { return r.toForward(x) }
func (r ifmaQ48) secondOperand(y value) op { return r.within(y, 2).op }

func (r ifmaQ48) tailProduct(x, y op) value {
	return r.product(r.inForward(x), value{op: y, bound: 2, dirty: true})
}

// prepare gives x room for a product in (−q, q) from each layer.
func (r ifmaQ48) prepare(x value, layers int, then nextUse) value {
	room, limit := float64(layers), float64(factorBound)
	if then == stored {
		limit = r.forwardBound
	}
	switch lack := max(room-x.floor, 0); {
	case x.bound+lack+room > limit:
		return r.u.reduce(x, room)
	case lack > 0:
		return r.raise(x, lack)
	}
	return x
}

func (r ifmaQ48) forward(x, y value, w twiddle, _ nextUse) (value, value) {
	requireFactor(y)
	return r.u.forwardInPlace(x, y, w)
}

// inverse leaves a minuend above a subtrahend of the same kind, with their sum from 0 up.
func (r ifmaQ48) inverse(x, y value, w twiddle, next nextUse) (value, value) {
	high, low := x, y
	switch overlap := y.bound - x.floor; {
	case overlap <= 0:
	case next == subtrahend:
		y = r.raise(y, -overlap)
		low = y
	case next == minuend:
		x = r.raise(x, overlap)
		high = x
	default:
		high = r.raise(x, overlap)
	}
	difference := value{op: r.minus(high.op, low.op), floor: high.floor - low.bound, bound: high.bound - low.floor}
	sum := value{op: r.plus(x.op, y.op), floor: x.floor + y.floor, bound: x.bound + y.bound, dirty: true}
	floor := map[nextUse]float64{minuend: 1, subtrahend: -1}[next]
	if sum.bound-sum.floor > factorBound/2 {
		sum = r.u.reduce(sum, floor)
	}
	requireFactor(difference)
	product := r.u.addProduct(r.u.do(r.u.g.VMOVDQA64, r.times(floor+1)), difference.op, w)
	return sum, value{op: product, floor: floor, bound: floor + 2, dirty: true}
}
