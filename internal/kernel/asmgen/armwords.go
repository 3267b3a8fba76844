package main

// armWords is the general registers of arm64. They are many, so constants stay in them. Only moduli from 2⁶² on
// have kernels here: for Harvey's butterflies the compiler's loops are as good.
type armWords struct{ gpr }

// of applies an instruction of Go's assembler to the operands, in its order, and a fresh destination.
func (u armWords) of(opcode string, operands ...op) op {
	return u.g.own(native+opcode, operands, u.g.GP64())
}

func (armWords) tuning() tuning          { return tuning{layers: 2, tail: 2, columns: 1, blocks: 1} }
func (u armWords) splat(from mem) op     { return u.load(from) }
func (u armWords) splatLane(from mem) op { return u.load(from) }

func (u armWords) constant(name string) op {
	from := u.g.field(name)
	return u.g.hoist(name, func() op { return u.load(from) })
}

func (u armWords) plus(a, b op) op   { return u.of("ADD", b, a) }
func (u armWords) minus(a, b op) op  { return u.of("SUB", b, a) }
func (u armWords) mulLow(a, b op) op { return u.of("MUL", b, a) }

func (u armWords) mulHigh(addend, a, b op) op {
	if addend != nil {
		return u.plus(addend, u.of("UMULH", b, a))
	}
	return u.of("UMULH", b, a)
}

func (u armWords) subFrom(a, b, m op) op {
	d := u.of("SUBS", b, a)
	return u.of("CSEL LO,", u.plus(d, m), d)
}

func (u armWords) borrows(a, b op) op {
	u.of("SUBS", b, a)
	return u.of("CSETM LO,")
}
