package main

import "github.com/mmcloughlin/avo/reg"

// ymm is AVX2.
type ymm struct {
	g    *gen
	size int
	// crowded leaves the constants in memory, for an arithmetic that needs all the registers.
	crowded bool
}

func (u ymm) lanes() int     { return 32 / u.size }
func (u ymm) laneBytes() int { return u.size }

func (u ymm) do(instruction func(...op), operands ...op) op {
	y := u.g.YMM()
	instruction(append(operands, y)...)
	return y
}

// do2, do3 and do4 are do for the instructions that have no masked form.
func (u ymm) do2(instruction func(a, dst op), a op) op {
	return u.do(func(o ...op) { instruction(o[0], o[1]) }, a)
}

func (u ymm) do3(instruction func(a, b, dst op), a, b op) op {
	return u.do(func(o ...op) { instruction(o[0], o[1], o[2]) }, a, b)
}

func (u ymm) do4(instruction func(a, b, c, dst op), a, b, c op) op {
	return u.do(func(o ...op) { instruction(o[0], o[1], o[2], o[3]) }, a, b, c)
}

func (u ymm) load(from mem) op {
	if u.g.mask != nil {
		return u.do3(u.g.VPMASKMOVD, from, u.g.mask)
	}
	return u.do2(u.g.VMOVDQU, from)
}

func (u ymm) store(x op, to mem) {
	if u.g.mask != nil {
		u.g.VPMASKMOVD(x, u.g.mask, to)
		return
	}
	u.g.VMOVDQU(x, to)
}

func (u ymm) splat(from mem) op { return u.do(u.g.VPBROADCASTQ, from) }

func (u ymm) splatLane(from mem) op {
	if u.size == 4 {
		return u.do(u.g.VPBROADCASTD, from)
	}
	return u.splat(from)
}

func (u ymm) constant(name string) op {
	from := u.g.field(name)
	if u.crowded {
		return from
	}
	return u.g.hoist(name, func() op { return u.splat(from) })
}

// held returns x in a register. Only one operand of an instruction may be in memory.
func (u ymm) held(x op) op {
	if from, inMemory := x.(mem); inMemory {
		return u.do2(u.g.VMOVDQU, from)
	}
	return x
}

func (u ymm) firstLanes(n reg.Register) op {
	dwords, x := u.g.GP64(), u.g.XMM()
	u.g.IMUL3Q(imm(u.size/4), n, dwords)
	u.g.VMOVQ(dwords, x)
	return u.do(u.g.VPCMPGTD, u.g.field("iota"), u.do(u.g.VPBROADCASTD, x))
}

// choose takes the lanes of negative where the top bit of sign is set.
func (u ymm) choose(sign, negative, otherwise op) op {
	return u.do4(u.g.VBLENDVPD, sign, negative, otherwise)
}

func (u ymm) plus(a, b op) op   { return u.do(u.g.VPADDQ, b, u.held(a)) }
func (u ymm) minus(a, b op) op  { return u.do(u.g.VPSUBQ, b, u.held(a)) }
func (u ymm) both(a, b op) op   { return u.do3(u.g.VPAND, b, a) }
func (u ymm) either(a, b op) op { return u.do3(u.g.VPOR, b, a) }
func (u ymm) high(x op) op      { return u.do(u.g.VPSRLQ, imm(32), x) }
func (u ymm) up(x, m op) op     { return u.choose(x, u.plus(x, m), x) }

func (u ymm) down(x, m op) op {
	less := u.minus(x, m)
	return u.choose(less, x, less)
}

func (u ymm) halves(x op) (hi, lo op) { return u.high(x), u.do3(u.g.VPAND, u.g.field("low32"), x) }

func (u ymm) signs(x op) reg.Register {
	bits := u.g.GP64()
	u.g.VMOVMSKPD(x, bits.As32())
	return bits
}

// swap exchanges halves between two vectors, and unpack exchanges lanes. Each
// is its own inverse.
func (u ymm) swap(a, b op) (x, y op) {
	return u.do4(u.g.VPERM2F128, imm(0x20), b, a), u.do4(u.g.VPERM2F128, imm(0x31), b, a)
}

func (u ymm) unpack(a, b op) (x, y op) { return u.do(u.g.VUNPCKLPD, b, a), u.do(u.g.VUNPCKHPD, b, a) }

func (u ymm) shuffle(step int, a, b op) (x, y op) {
	switch step {
	case 0:
		return u.swap(a, b)
	case 1:
		return u.unpack(a, b)
	}
	return u.swap(u.unpack(a, b))
}

func (u ymm) unshuffle(step int, x, y op) (a, b op) {
	if step == 2 {
		return u.unpack(u.swap(x, y))
	}
	return u.shuffle(step, x, y)
}

func (u ymm) spread(layer int, level mem, first int) op {
	if layer == 0 { // w₀ w₀ w₁ w₁
		return u.do(u.g.VPERMILPD, imm(0b1100), u.do2(u.g.VBROADCASTF128, entry(u, level, first)))
	}
	return u.load(entry(u, level, first))
}

func (u ymm) seldom(name string) op   { return u.g.field(name) }
func (u ymm) round(mode int, x op) op { return u.do3(u.g.VROUNDPD, imm(mode), x) }
func (u ymm) dwords() floatUnit       { return newYMM32(u.g) }

func (u ymm) productError(y, w, hi op) (e op, negated bool) {
	u.g.VFMSUB213PD(hi, w, y)
	return y, false
}
