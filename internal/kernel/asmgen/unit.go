package main

import (
	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A unit is a kind of register, seen as lanes of one size.
type unit interface {
	lanes() int
	laneBytes() int
	load(from mem) op
	store(x op, to mem)
	// splat repeats a 64-bit word across the register.
	splat(from mem) op
	// constant is a field of params in every lane.
	constant(name string) op
	// firstLanes returns the mask of the first n lanes, for a partial vector.
	firstLanes(n reg.Register) op
}

// integers is wrapping arithmetic on the 64-bit lanes of a unit.
type integers interface {
	unit
	plus(a, b op) op
	minus(a, b op) op
	halves(x op) (hi, lo op)
	// down takes [0, 2m) to [0, m), and up takes [−m, m) there, for m ≤ 2⁶³.
	down(x, m op) op
	up(x, m op) op
	either(a, b op) op
	// signs returns a word that is nonzero if any lane has its top bit set.
	signs(x op) reg.Register
}

// zmm is AVX-512.
type zmm struct {
	g    *gen
	size int
}

func (u zmm) lanes() int     { return 64 / u.size }
func (u zmm) laneBytes() int { return u.size }

// do applies an instruction to the operands and a fresh destination.
func (u zmm) do(instruction func(...op), operands ...op) op {
	z := u.g.ZMM()
	instruction(append(operands, z)...)
	return z
}

func (u zmm) load(from mem) op {
	if u.g.mask != nil {
		z := u.g.ZMM()
		u.g.VMOVDQU32_Z(from, u.g.mask, z)
		return z
	}
	return u.do(u.g.VMOVDQU64, from)
}

func (u zmm) store(x op, to mem) {
	if u.g.mask != nil {
		u.g.VMOVDQU32(x, u.g.mask, to)
		return
	}
	u.g.VMOVDQU64(x, to)
}

func (u zmm) splat(from mem) op { return u.do(u.g.VPBROADCASTQ, from) }

func (u zmm) constant(name string) op {
	from := u.g.field(name)
	return u.g.hoist(name, func() op { return u.splat(from) })
}

// maskOf returns an opmask register that holds bits.
func (u zmm) maskOf(bits reg.GPVirtual) op {
	k := u.g.K()
	u.g.KMOVW(bits.As32(), k)
	return k
}

func (u zmm) firstLanes(n reg.Register) op {
	bits := u.g.GP64()
	u.g.IMUL3Q(imm(u.size/4), n, reg.RCX)
	u.g.MOVQ(operand.U32(1), bits)
	u.g.SHLQ(reg.CL, bits)
	u.g.DECQ(bits)
	return u.maskOf(bits)
}

func (u zmm) plus(a, b op) op   { return u.do(u.g.VPADDQ, b, a) }
func (u zmm) minus(a, b op) op  { return u.do(u.g.VPSUBQ, b, a) }
func (u zmm) either(a, b op) op { return u.do(u.g.VPORQ, b, a) }
func (u zmm) larger(a, b op) op { return u.do(u.g.VPMAXUQ, b, a) }
func (u zmm) high(x op) op      { return u.do(u.g.VPSRLQ, imm(32), x) }
func (u zmm) down(x, m op) op   { return u.do(u.g.VPMINUQ, u.minus(x, m), x) }
func (u zmm) up(x, m op) op     { return u.do(u.g.VPMINUQ, u.plus(x, m), x) }

func (u zmm) halves(x op) (hi, lo op) { return u.high(x), u.do(u.g.VPANDQ, u.constant("low32"), x) }

func (u zmm) signs(x op) reg.Register {
	k, bits := u.g.K(), u.g.GP64()
	u.g.VPMOVQ2M(x, k)
	u.g.KMOVB(k, bits.As32())
	return bits
}

// permute returns the two vectors whose lane i is lane order(i) of a‖b.
func (u zmm) permute(name string, a, b op, order func(i int) int) (x, y op) {
	table := operand.NewDataAddr(operand.NewStaticSymbol(name), 0)
	if !u.g.hasGlobal(name) {
		u.g.StaticGlobal(name)
		u.g.DataAttributes(attr.RODATA | attr.NOPTR)
		for i := range 16 {
			u.g.AppendDatum(operand.U64(order(i)))
		}
	}
	first := u.g.hoist(name+"0", func() op { return u.do(u.g.VMOVDQU64, table) })
	second := u.g.hoist(name+"1", func() op { return u.do(u.g.VMOVDQU64, table.Offset(64)) })
	x = u.do(u.g.VMOVDQA64, a)
	u.g.VPERMT2Q(b, first, x)
	u.g.VPERMT2Q(b, second, a)
	return x, a
}

// The layers inside a vector all use the perfect shuffle. After l+1 of them,
// lane i works on block i mod 2^(l+1), so twiddles load without a shuffle, and
// the fourth restores the order.

func (u zmm) shuffle(_ int, a, b op) (x, y op) {
	return u.permute("zip", a, b, func(i int) int { return i/2 + i%2*8 })
}

func (u zmm) unshuffle(_ int, x, y op) (a, b op) {
	return u.permute("unzip", x, y, func(i int) int { return i%8*2 + i/8 })
}

func (u zmm) spread(layer int, level mem, first int) op {
	load := []func(...op){u.g.VBROADCASTI64X2, u.g.VBROADCASTI64X4, u.g.VMOVDQU64}[layer]
	return u.do(load, entry(level, first))
}

// ymm is AVX2.
type ymm struct {
	g    *gen
	size int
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

func (u ymm) constant(name string) op {
	from := u.g.field(name)
	return u.g.hoist(name, func() op { return u.splat(from) })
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

func (u ymm) plus(a, b op) op   { return u.do(u.g.VPADDQ, b, a) }
func (u ymm) minus(a, b op) op  { return u.do(u.g.VPSUBQ, b, a) }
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
		return u.do(u.g.VPERMILPD, imm(0b1100), u.do2(u.g.VBROADCASTF128, entry(level, first)))
	}
	return u.load(entry(level, first))
}

// gpr is the general registers, as vectors of one lane. They are few, so
// constants stay in memory.
type gpr struct{ g *gen }

func (gpr) lanes() int     { return 1 }
func (gpr) laneBytes() int { return 8 }

func (u gpr) copyOf(x op) op {
	r := u.g.GP64()
	u.g.MOVQ(x, r)
	return r
}

func (u gpr) do(instruction func(a, dst op), a, b op) op {
	r := u.copyOf(a)
	instruction(b, r)
	return r
}

func (u gpr) load(from mem) op   { return u.copyOf(from) }
func (u gpr) store(x op, to mem) { u.g.MOVQ(x, to) }
func (gpr) splat(from mem) op    { return from }

func (u gpr) constant(name string) op {
	from := u.g.field(name)
	return u.g.hoist(name, func() op {
		local := u.g.AllocLocal(8)
		u.g.MOVQ(u.copyOf(from), local)
		return local
	})
}

func (gpr) firstLanes(reg.Register) op { panic("one lane has no partial vector") }

func (u gpr) plus(a, b op) op   { return u.do(u.g.ADDQ, a, b) }
func (u gpr) minus(a, b op) op  { return u.do(u.g.SUBQ, a, b) }
func (u gpr) either(a, b op) op { return u.do(u.g.ORQ, a, b) }

func (u gpr) down(x, m op) op {
	r := u.minus(x, m)
	u.g.CMOVQCS(x, r)
	return r
}

func (u gpr) up(x, m op) op {
	r := u.plus(x, m)
	u.g.CMOVQCC(x, r)
	return r
}

func (u gpr) halves(x op) (hi, lo op) {
	return u.shifted(x, 32), u.do(u.g.ANDQ, x, u.constant("low32"))
}

func (u gpr) signs(x op) reg.Register { return u.shifted(x, 63).(reg.Register) }

func (u gpr) shifted(x op, right int) op {
	r := u.copyOf(x)
	u.g.SHRQ(imm(right), r)
	return r
}

func (gpr) shuffle(_ int, a, b op) (x, y op)   { return a, b }
func (gpr) unshuffle(_ int, x, y op) (a, b op) { return x, y }
func (gpr) spread(int, mem, int) op            { panic("one lane has no layers inside it") }
