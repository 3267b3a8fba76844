package main

import "fmt"

// roomy is IFMA for q < 2⁴⁸, where a factor may reach 16q. Wide is [0, 12q) and
// narrow is [0, 4q), both with garbage above bit 52. Three layers then need one
// reduction in place of twelve.
type roomy struct{ ifmaField }

func newRoomy(g *gen) field { return roomy{newIFMA(g).(ifmaField)} }

const (
	roomyFactor = 16
	roomyWide   = 12
	roomyNarrow = 4
)

func (roomy) wide(x op) value   { return value{op: x, bound: roomyWide, dirty: true} }
func (roomy) narrow(x op) value { return value{op: x, bound: roomyNarrow, dirty: true} }

// multiple returns the least k·q in params that has k ≥ atLeast, and k.
func (r roomy) multiple(atLeast float64) (op, float64) {
	for i, k := range []float64{1, 2, 4, 6, 8} {
		if k >= atLeast {
			return r.constant([]string{"q", "twoQ", "fourQ", "sixQ", "eightQ"}[i]), k
		}
	}
	panic(fmt.Sprintf("a value may reach %g q, which is past 52 bits", 2*atLeast))
}

// within halves the range of x until it is within the bound.
func (r roomy) within(x value, bound float64) value {
	for x.bound > bound {
		m, k := r.multiple(x.bound / 2)
		x = value{op: r.down(r.clean(x).op, m), bound: k}
	}
	return x
}

func (r roomy) toWide(x value) op   { return r.within(x, roomyWide).op }
func (r roomy) toNarrow(x value) op { return r.within(x, roomyNarrow).op }
func (r roomy) leave(x value) op    { return r.clean(r.within(x, 1)).op }

func (r roomy) loose(x op) value      { return r.wide(x) }
func (r roomy) addable(x value) value { return r.within(x, roomyWide/2) }

func (r roomy) sum(x, y value) value {
	return value{op: r.plus(x.op, y.op), bound: x.bound + y.bound, dirty: x.dirty || y.dirty}
}

func (r roomy) difference(x, y value) value {
	m, k := r.multiple(y.bound)
	return value{op: r.minus(r.plus(x.op, m), y.op), bound: x.bound + k, dirty: x.dirty || y.dirty}
}

func (r roomy) mul(y value, w twiddle) value {
	require(y, roomyFactor)
	return r.ifmaUnit.mul(y, w)
}

// product has ⌊6q·6q/2⁵²⌋ < 2.25q, and adds q.
func (r roomy) product(a, b value) value {
	return value{op: montgomery(r.m, r.within(a, 6).op, r.within(b, 6).op), bound: 3.25}
}

func (r roomy) twiddleFrom(wR value) twiddle {
	wR.dirty = true // from its second turn on
	return r.harvey.twiddleFrom(wR)
}

func (r roomy) forward(x, y value, w twiddle, next fate) (value, value) {
	room := map[fate]float64{stored: roomyWide, accumulated: roomyWide - 2, added: roomyFactor - 2, multiplied: roomyFactor, shuffled: roomyFactor}
	x, t := r.within(x, room[next]-2), r.mul(y, w)
	return r.sum(x, t), r.difference(x, t)
}

func (r roomy) inverse(x, y value, w twiddle, _ fate) (value, value) {
	diff := r.difference(x, y)
	return r.within(r.sum(x, y), roomyFactor/2), r.mul(diff, w)
}
