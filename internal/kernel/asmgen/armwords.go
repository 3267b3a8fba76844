package main

// armWords is the general registers of arm64, for q < 2⁶². They are many, so constants stay in them.
type armWords struct{ gpr }

type armWordField struct {
	armWords
	harvey
}

func newARMScalar(g *gen) field {
	u := armWords{gpr{g}}
	return armWordField{u, newHarvey(u)}
}

// of applies an instruction of Go's assembler to the operands, in its order, and a fresh destination.
func (u armWords) of(opcode string, operands ...op) op {
	return u.g.own(native+opcode, operands, u.g.GP64())
}

func (armWords) tuning() tuning            { return tuning{layers: 2, tail: 2, columns: 1, blocks: 1} }
func (armWords) twiddleOf(w, c op) twiddle { return twiddle{w: w, c: c} }
func (u armWords) splat(from mem) op       { return u.load(from) }
func (u armWords) splatLane(from mem) op   { return u.load(from) }

func (u armWords) constant(name string) op {
	from := u.g.field(name)
	return u.g.hoist(name, func() op { return u.load(from) })
}

func (u armWords) plus(a, b op) op   { return u.of("ADD", b, a) }
func (u armWords) minus(a, b op) op  { return u.of("SUB", b, a) }
func (u armWords) down(x, m op) op   { return u.of("CSEL LO,", x, u.of("SUBS", m, x)) }
func (u armWords) up(x, m op) op     { return u.of("CSEL LO,", x, u.of("ADDS", m, x)) }
func (u armWords) mulLow(a, b op) op { return u.of("MUL", b, a) }

func (u armWords) mulHigh(addend, a, b op) op {
	if addend != nil {
		return u.plus(addend, u.of("UMULH", b, a))
	}
	return u.of("UMULH", b, a)
}

// mul takes two instructions for the remainder, as MSUB has fewer pipes than MUL.
func (u armWords) mul(y value, w twiddle) value {
	quotient := u.mulHigh(nil, y.op, w.c)
	return value{op: u.minus(u.mulLow(y.op, w.w), u.mulLow(quotient, u.constant("q"))), bound: 2}
}

func (u armWords) subFrom(a, b, m op) op {
	d := u.of("SUBS", b, a)
	return u.of("CSEL LO,", u.plus(d, m), d)
}

func (u armWords) borrows(a, b op) op {
	u.of("SUBS", b, a)
	return u.of("CSETM LO,")
}
