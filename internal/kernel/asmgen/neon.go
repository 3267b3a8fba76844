package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/reg"
)

// neon is the 128-bit vectors of arm64. With lanes of 4 bytes it is a [dwordUnit], whose first and
// second products are those of the low and the high two lanes.
type neon struct {
	g    *gen
	size int
}

func (u neon) lanes() int     { return 16 / u.size }
func (u neon) laneBytes() int { return u.size }

// do applies an instruction of AVX2 that has one like it.
func (u neon) do(instruction func(...op), operands ...op) op {
	x := u.g.XMM()
	instruction(append(operands, x)...)
	return x
}

// of returns the result of a form on one or two operands, in the order of its mnemonic.
func (u neon) of(form string, operands ...op) op {
	if len(operands) == 2 {
		operands = ops(operands[1], operands[0])
	}
	return u.g.own(form, operands, u.g.XMM())
}

func (u neon) copyOf(x op) op {
	y := u.g.XMM()
	assign(u.g, y, x)
	return y
}

// inLanes returns the name of a form for the unit's lanes.
func (u neon) inLanes(mnemonic string) string {
	return mnemonic + map[int]string{4: ".4s", 8: ".2d"}[u.size]
}

// moved returns the bytes of a load or a store. There are no masks, so a partial vector goes a lane at a time.
func (u neon) moved() int {
	if u.g.mask != nil {
		return u.size
	}
	return 16
}

func (u neon) load(from mem) op           { return u.of(fmt.Sprint("load.", u.moved()), from) }
func (u neon) store(x op, to mem)         { u.g.own(fmt.Sprint("store.", u.moved()), ops(x), to) }
func (u neon) splat(from mem) op          { return u.of("splat.8", from) }
func (u neon) splatLane(from mem) op      { return u.of(fmt.Sprint("splat.", u.size), from) }
func (u neon) splatArgument(from mem) op  { return u.splatLane(from) }
func (neon) firstLanes(n reg.Register) op { return n }

func (u neon) constant(name string) op {
	from := u.g.field(name)
	return u.g.hoist(name, func() op { return u.splat(from) })
}

func (u neon) seldom(name string) op { return u.constant(name) }

func (u neon) plus(a, b op) op         { return u.of("add.2d", a, b) }
func (u neon) minus(a, b op) op        { return u.of("sub.2d", a, b) }
func (u neon) both(a, b op) op         { return u.of("and.16b", a, b) }
func (u neon) either(a, b op) op       { return u.of("orr.16b", a, b) }
func (u neon) high(x op) op            { return u.of("ushr.2d.32", x) }
func (u neon) halves(x op) (hi, lo op) { return u.high(x), u.both(x, u.constant("low32")) }
func (u neon) up(x, m op) op           { return u.plus(x, u.both(u.of("cmlt", x), m)) }
func (u neon) down(x, m op) op         { return u.up(u.minus(x, m), m) }

// any returns a word that is nonzero if any bit of x is.
func (u neon) any(x op) reg.Register {
	return u.g.own("umov.0", ops(u.of("umaxv", x)), u.g.GP64()).(reg.Register)
}

func (u neon) signs(x op) reg.Register {
	return u.any(u.of(fmt.Sprint(u.inLanes("ushr"), ".", 8*u.size-1), x))
}

// The layers inside a vector use the perfect shuffle, as those of [zmm] do.

func (u neon) zip(a, b op) (x, y op) {
	return u.of(u.inLanes("zip1"), a, b), u.of(u.inLanes("zip2"), a, b)
}

func (u neon) shuffle(_ int, a, b op) (x, y op) { return u.zip(a, b) }

func (u neon) unshuffle(_ int, x, y op) (a, b op) {
	return u.of(u.inLanes("uzp1"), x, y), u.of(u.inLanes("uzp2"), x, y)
}

func (u neon) spread(layer int, level mem, first int) op {
	if 2<<layer < u.lanes() {
		return u.splat(entry(u, level, first))
	}
	return u.load(entry(u, level, first))
}

func (u neon) round(mode int, x op) op {
	return u.of(map[int]string{toNearest: "frintn", toBelow: "frintm"}[mode], x)
}

// productError needs a copy of hi, as a fused product overwrites its addend. It has the other sign.
func (u neon) productError(y, w, hi op) (e op, negated bool) {
	return u.g.own("fmls.2d", ops(w, y), u.copyOf(hi)), true
}

func (u neon) dwords() floatUnit { return neon{u.g, 4} }

func (neon) second(x op) op { return x }
func (u neon) loadBoth(from mem) (first, second op) {
	x := u.load(from)
	return x, x
}
func (u neon) mulFirst(a, b op) op       { return u.of("umull", a, b) }
func (u neon) mulSecond(a, b op) op      { return u.of("umull2", a, b) }
func (u neon) mulLows(x, b op) op        { return u.mulFirst(u.of("xtn", x), b) }
func (u neon) everyLane(x op) op         { return u.of("trn1.4s", x, x) }
func (u neon) highs(first, second op) op { return u.of("uzp2.4s", first, second) }
func (u neon) lessProduct(x, a, b op) op { return u.g.own("mls.4s", ops(b, a), x) }

func (u neon) less(a, b op) op { return u.of("cmhi.4s", b, a) }

func (u neon) subFrom(a, b, m op) op {
	return u.of("add.4s", u.both(u.less(a, b), m), u.of("sub.4s", a, b))
}

func (u neon) ifBelow(a, b, yes, no op) op { return u.g.own("bsl.16b", ops(no, yes), u.less(a, b)) }

func (u neon) liftAbove(x, limit, delta op) op {
	return u.plus(x, u.both(u.of("cmhi.2d", x, limit), delta))
}

func (u neon) below(x, limit op) reg.Register { return u.any(u.less(x, limit)) }

func (u neon) storeLows(x op, to mem) { u.g.own("store.8", ops(u.of("xtn", x)), to) }

func (u neon) gather(table reg.Register, index op) op {
	x := u.copyOf(index)
	for lane := range u.lanes() {
		place := u.g.GP64()
		u.g.own(fmt.Sprint("umov.", lane), ops(index), place)
		u.g.LEAQ(at(table, place, 4), place)
		u.g.own(fmt.Sprint("ld1.", lane), ops(place), x)
	}
	return x
}

// transposeSquare moves a square of 32 bytes a side, as four of one vector.
func (u neon) transposeSquare(in, out func(i int) mem) {
	for quarter := range 4 {
		down, across := quarter/2, quarter%2
		x := make([]op, u.lanes())
		for i := range x {
			x[i] = u.load(in(down*len(x) + i).Offset(16 * across))
		}
		for i, row := range zipAll(x, u.zip) {
			u.store(row, out(across*len(x)+i).Offset(16*down))
		}
	}
}
