package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// This file is the 32-bit lanes of AVX-512 and AVX2.

// evenOdd is the products of both. The first are of the even lanes, and the second of the odd ones, moved down.
type evenOdd struct {
	emit  *gen
	apply func(instruction func(...op), operands ...op) op
}

func (u evenOdd) mulFirst(a, b op) op  { return u.apply(u.emit.VPMULUDQ, b, a) }
func (u evenOdd) mulSecond(a, b op) op { return u.mulFirst(a, b) }
func (u evenOdd) mulLows(x, b op) op   { return u.mulFirst(x, b) }
func (evenOdd) everyLane(x op) op      { return x }

// second leaves garbage in the odd lanes, which no product reads. A shuffle runs on more ports than a shift.
func (u evenOdd) second(x op) op { return u.apply(u.emit.VPSHUFD, operand.U8(0xf5), x) }

func (u evenOdd) loadSecond(from mem) op               { return u.apply(u.emit.VMOVSHDUP, from) }
func (u evenOdd) loadBoth(from mem) (first, second op) { return from, u.loadSecond(from) }

func (u evenOdd) lessProduct(x, a, b op) op {
	return u.apply(u.emit.VPSUBD, u.apply(u.emit.VPMULLD, b, a), x)
}

func (u evenOdd) splatArgument(from mem) op {
	word, x := u.emit.GP32(), u.emit.XMM()
	u.emit.MOVL(from, word)
	u.emit.VMOVD(word, x)
	return u.apply(u.emit.VPBROADCASTD, x)
}

// A secondLoader gets the odd lanes by loads, which are cheaper than shuffles.
type secondLoader interface {
	// loadSecond is second for a vector in memory.
	loadSecond(from mem) op
	// spreadSecond is second for what spread has returned.
	spreadSecond(layer int, level mem, first int, spread op) op
}

func (u zmm32) spreadSecond(layer int, level mem, first int, _ op) op {
	switch layer {
	case 0:
		return u.splatLane(entry(u, level, first+1))
	case log2(u.lanes()) - 1:
		return u.loadSecond(entry(u, level, first))
	}
	return u.spread(layer, level.Offset(4), first) // its last lane is not used, and lies within the group
}

func (u ymm32) spreadSecond(layer int, level mem, first int, spread op) op {
	switch layer {
	case 0:
		return spread
	case 1:
		return u.second(spread)
	}
	return u.loadSecond(entry(u, level, first))
}

type zmm32 struct {
	zmm
	evenOdd
}

func newZMM32(g *gen) zmm32 {
	u := zmm{g, 4}
	return zmm32{u, evenOdd{g, u.do}}
}

func (u zmm32) highs(even, odd op) op {
	evens := u.g.hoist("evens", func() op {
		bits := u.g.GP64()
		u.g.MOVQ(operand.U32(0x5555), bits)
		return u.maskOf(bits)
	})
	u.g.VPSHUFD(operand.U8(0xf5), even, evens, odd)
	return odd
}

func (u zmm32) less(compare func(...op), a, b op) op {
	k := u.g.K()
	compare(imm(1), b, a, k)
	return k
}

func (u zmm32) subFrom(a, b, m op) op {
	borrow, d := u.less(u.g.VPCMPUD, a, b), u.do(u.g.VPSUBD, b, a)
	u.g.VPADDD(m, d, borrow, d)
	return d
}

func (u zmm32) ifBelow(a, b, yes, no op) op {
	return u.do(u.g.VPBLENDMD, yes, no, u.less(u.g.VPCMPUD, a, b))
}

func (u zmm32) liftAbove(x, limit, delta op) op {
	u.g.VPADDQ(delta, x, u.less(u.g.VPCMPUQ, limit, x), x)
	return x
}

func (u zmm32) below(x, limit op) reg.Register {
	bits := u.g.GP64()
	u.g.KMOVW(u.less(u.g.VPCMPUD, x, limit), bits.As32())
	return bits
}

func (u zmm32) storeLows(x op, to mem) { u.g.VPMOVQD(x, to) }

type ymm32 struct {
	ymm
	evenOdd
}

func newYMM32(g *gen) ymm32 {
	u := ymm{g: g, size: 4}
	return ymm32{u, evenOdd{g, u.do}}
}

func (u ymm32) highs(even, odd op) op {
	return u.do4(u.g.VPBLENDD, operand.U8(0xaa), odd, u.high(even))
}

func (u ymm32) atLeast(a, b op) op { return u.do(u.g.VPCMPEQD, a, u.do(u.g.VPMAXUD, b, a)) }

func (u ymm32) subFrom(a, b, m op) op {
	return u.do(u.g.VPADDD, u.do3(u.g.VPANDN, m, u.atLeast(a, b)), u.do(u.g.VPSUBD, b, a))
}

func (u ymm32) ifBelow(a, b, yes, no op) op { return u.do4(u.g.VBLENDVPS, u.atLeast(a, b), no, yes) }

func (u ymm32) liftAbove(x, limit, delta op) op {
	return u.plus(x, u.both(u.do(u.g.VPCMPGTQ, limit, x), delta))
}

func (u ymm32) below(x, limit op) reg.Register {
	bits := u.g.GP64()
	u.g.VMOVMSKPS(u.atLeast(x, limit), bits.As32())
	u.g.XORL(operand.U32(0xff), bits.As32())
	return bits
}

func (u ymm32) gather(table reg.Register, index op) op {
	all, y := u.do(u.g.VPCMPEQD, index, index), u.do2(u.g.VMOVDQU, index)
	u.g.VPGATHERDD(all, at(table, index.(reg.Register), 4), y)
	return y
}

func (u ymm32) storeLows(x op, to mem) {
	y := u.do(u.g.VPERMQ, imm(0b1000), u.do(u.g.VPSHUFD, imm(0b1000), x))
	u.g.VMOVDQU(y.(reg.VecVirtual).AsX(), to)
}

func (u zmm32) signs(x op) reg.Register {
	k, bits := u.g.K(), u.g.GP64()
	u.g.VPMOVD2M(x, k)
	u.g.KMOVW(k, bits.As32())
	return bits
}

func (u ymm32) signs(x op) reg.Register {
	bits := u.g.GP64()
	u.g.VMOVMSKPS(x, bits.As32())
	return bits
}

// Once the halves of two vectors are exchanged, each half is a block, and AVX2 has
// the perfect shuffle within halves.

func (u ymm32) zip(a, b op) (x, y op) { return u.do(u.g.VPUNPCKLDQ, b, a), u.do(u.g.VPUNPCKHDQ, b, a) }

func (u ymm32) unzip(x, y op) (a, b op) {
	return u.do(u.g.VSHUFPS, operand.U8(0x88), y, x), u.do(u.g.VSHUFPS, operand.U8(0xdd), y, x)
}

func (u ymm32) shuffle(step int, a, b op) (x, y op) {
	switch step {
	case 0:
		return u.swap(a, b)
	case 3:
		return u.swap(u.zip(a, b))
	}
	return u.zip(a, b)
}

func (u ymm32) unshuffle(step int, x, y op) (a, b op) {
	switch step {
	case 0:
		return u.swap(x, y)
	case 3:
		return u.unzip(u.swap(x, y))
	}
	return u.unzip(x, y)
}

func (u ymm32) spread(layer int, level mem, first int) op {
	if layer == 0 { // w₀ w₀ w₀ w₀ w₁ w₁ w₁ w₁
		return u.do4(u.g.VPBLENDD, operand.U8(0xf0), u.splatLane(entry(u, level, first+1)), u.splatLane(entry(u, level, first)))
	}
	// Then w₀ w₁ w₀ w₁ w₂ w₃ w₂ w₃, and all eight in order, as for pairs of lanes.
	return u.ymm.spread(layer-1, level, first)
}
