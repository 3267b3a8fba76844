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
	*gen
	size int
}

func (u zmm) lanes() int     { return 64 / u.size }
func (u zmm) laneBytes() int { return u.size }

// do applies an instruction to the operands and a fresh destination.
func (u zmm) do(instruction func(...op), operands ...op) op {
	z := u.ZMM()
	instruction(append(operands, z)...)
	return z
}

func (u zmm) load(from mem) op {
	if u.mask != nil {
		z := u.ZMM()
		u.VMOVDQU32_Z(from, u.mask, z)
		return z
	}
	return u.do(u.VMOVDQU64, from)
}

func (u zmm) store(x op, to mem) {
	if u.mask != nil {
		u.VMOVDQU32(x, u.mask, to)
		return
	}
	u.VMOVDQU64(x, to)
}

func (u zmm) splat(from mem) op { return u.do(u.VPBROADCASTQ, from) }

func (u zmm) constant(name string) op {
	from := u.field(name)
	return u.hoist(name, func() op { return u.splat(from) })
}

// maskOf returns an opmask register that holds bits.
func (u zmm) maskOf(bits reg.GPVirtual) op {
	k := u.K()
	u.KMOVW(bits.As32(), k)
	return k
}

func (u zmm) firstLanes(n reg.Register) op {
	bits := u.GP64()
	u.IMUL3Q(imm(u.size/4), n, reg.RCX)
	u.MOVQ(operand.U32(1), bits)
	u.SHLQ(reg.CL, bits)
	u.DECQ(bits)
	return u.maskOf(bits)
}

func (u zmm) plus(a, b op) op   { return u.do(u.VPADDQ, b, a) }
func (u zmm) minus(a, b op) op  { return u.do(u.VPSUBQ, b, a) }
func (u zmm) either(a, b op) op { return u.do(u.VPORQ, b, a) }
func (u zmm) larger(a, b op) op { return u.do(u.VPMAXUQ, b, a) }
func (u zmm) high(x op) op      { return u.do(u.VPSRLQ, imm(32), x) }
func (u zmm) down(x, m op) op   { return u.do(u.VPMINUQ, u.minus(x, m), x) }
func (u zmm) up(x, m op) op     { return u.do(u.VPMINUQ, u.plus(x, m), x) }

func (u zmm) halves(x op) (hi, lo op) { return u.high(x), u.do(u.VPANDQ, u.constant("low32"), x) }

func (u zmm) signs(x op) reg.Register {
	k, bits := u.K(), u.GP64()
	u.VPMOVQ2M(x, k)
	u.KMOVB(k, bits.As32())
	return bits
}

// permute returns the two vectors whose lane i is lane order(i) of a‖b.
func (u zmm) permute(name string, a, b op, order func(i int) int) (x, y op) {
	table := operand.NewDataAddr(operand.NewStaticSymbol(name), 0)
	if !u.hasGlobal(name) {
		u.StaticGlobal(name)
		u.DataAttributes(attr.RODATA | attr.NOPTR)
		for i := range 16 {
			u.AppendDatum(operand.U64(order(i)))
		}
	}
	first := u.hoist(name+"0", func() op { return u.do(u.VMOVDQU64, table) })
	second := u.hoist(name+"1", func() op { return u.do(u.VMOVDQU64, table.Offset(64)) })
	x = u.do(u.VMOVDQA64, a)
	u.VPERMT2Q(b, first, x)
	u.VPERMT2Q(b, second, a)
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
	load := []func(...op){u.VBROADCASTI64X2, u.VBROADCASTI64X4, u.VMOVDQU64}[layer]
	return u.do(load, entry(level, first))
}

// ymm is AVX2.
type ymm struct {
	*gen
	size int
}

func (u ymm) lanes() int     { return 32 / u.size }
func (u ymm) laneBytes() int { return u.size }

func (u ymm) do(instruction func(...op), operands ...op) op {
	y := u.YMM()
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
	if u.mask != nil {
		return u.do3(u.VPMASKMOVD, from, u.mask)
	}
	return u.do2(u.VMOVDQU, from)
}

func (u ymm) store(x op, to mem) {
	if u.mask != nil {
		u.VPMASKMOVD(x, u.mask, to)
		return
	}
	u.VMOVDQU(x, to)
}

func (u ymm) splat(from mem) op { return u.do(u.VPBROADCASTQ, from) }

func (u ymm) constant(name string) op {
	from := u.field(name)
	return u.hoist(name, func() op { return u.splat(from) })
}

func (u ymm) firstLanes(n reg.Register) op {
	dwords, x := u.GP64(), u.XMM()
	u.IMUL3Q(imm(u.size/4), n, dwords)
	u.VMOVQ(dwords, x)
	return u.do(u.VPCMPGTD, u.field("iota"), u.do(u.VPBROADCASTD, x))
}

// choose takes the lanes of negative where the top bit of sign is set.
func (u ymm) choose(sign, negative, otherwise op) op {
	return u.do4(u.VBLENDVPD, sign, negative, otherwise)
}

func (u ymm) plus(a, b op) op   { return u.do(u.VPADDQ, b, a) }
func (u ymm) minus(a, b op) op  { return u.do(u.VPSUBQ, b, a) }
func (u ymm) either(a, b op) op { return u.do3(u.VPOR, b, a) }
func (u ymm) high(x op) op      { return u.do(u.VPSRLQ, imm(32), x) }
func (u ymm) up(x, m op) op     { return u.choose(x, u.plus(x, m), x) }

func (u ymm) down(x, m op) op {
	less := u.minus(x, m)
	return u.choose(less, x, less)
}

func (u ymm) halves(x op) (hi, lo op) { return u.high(x), u.do3(u.VPAND, u.field("low32"), x) }

func (u ymm) signs(x op) reg.Register {
	bits := u.GP64()
	u.VMOVMSKPD(x, bits.As32())
	return bits
}

// swap exchanges halves between two vectors, and unpack exchanges lanes. Each
// is its own inverse.
func (u ymm) swap(a, b op) (x, y op) {
	return u.do4(u.VPERM2F128, imm(0x20), b, a), u.do4(u.VPERM2F128, imm(0x31), b, a)
}

func (u ymm) unpack(a, b op) (x, y op) { return u.do(u.VUNPCKLPD, b, a), u.do(u.VUNPCKHPD, b, a) }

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
		return u.do(u.VPERMILPD, imm(0b1100), u.do2(u.VBROADCASTF128, entry(level, first)))
	}
	return u.load(entry(level, first))
}

// gpr is the general registers, as vectors of one lane. They are few, so
// constants stay in memory.
type gpr struct{ *gen }

func (gpr) lanes() int     { return 1 }
func (gpr) laneBytes() int { return 8 }

func (u gpr) copyOf(x op) op {
	r := u.GP64()
	u.MOVQ(x, r)
	return r
}

func (u gpr) do(instruction func(a, dst op), a, b op) op {
	r := u.copyOf(a)
	instruction(b, r)
	return r
}

func (u gpr) load(from mem) op   { return u.copyOf(from) }
func (u gpr) store(x op, to mem) { u.MOVQ(x, to) }
func (gpr) splat(from mem) op    { return from }

func (u gpr) constant(name string) op {
	from := u.field(name)
	return u.hoist(name, func() op {
		local := u.AllocLocal(8)
		u.MOVQ(u.copyOf(from), local)
		return local
	})
}

func (gpr) firstLanes(reg.Register) op { panic("one lane has no partial vector") }

func (u gpr) plus(a, b op) op   { return u.do(u.ADDQ, a, b) }
func (u gpr) minus(a, b op) op  { return u.do(u.SUBQ, a, b) }
func (u gpr) either(a, b op) op { return u.do(u.ORQ, a, b) }

func (u gpr) down(x, m op) op {
	r := u.minus(x, m)
	u.CMOVQCS(x, r)
	return r
}

func (u gpr) up(x, m op) op {
	r := u.plus(x, m)
	u.CMOVQCC(x, r)
	return r
}

func (u gpr) halves(x op) (hi, lo op) {
	return u.shifted(x, 32), u.do(u.ANDQ, x, u.constant("low32"))
}

func (u gpr) signs(x op) reg.Register { return u.shifted(x, 63).(reg.Register) }

func (u gpr) shifted(x op, right int) op {
	r := u.copyOf(x)
	u.SHRQ(imm(right), r)
	return r
}

func (gpr) shuffle(_ int, a, b op) (x, y op)   { return a, b }
func (gpr) unshuffle(_ int, x, y op) (a, b op) { return x, y }
func (gpr) spread(int, mem, int) op            { panic("one lane has no layers inside it") }
