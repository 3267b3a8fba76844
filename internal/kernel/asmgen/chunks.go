package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// sumChunksKernel emits kernel.SumChunks. Go's compiler spills most of its values.
func sumChunksKernel(g *gen) {
	g.kernel("sumChunks", "(dst, d0, d1, d2 []uint64, q0, q1 uint64, chunkBits uint) (low, high uint64)", func() {
		dst, d0, d1, d2 := g.base("dst"), g.base("d0"), g.base("d1"), g.base("d2")
		q0, q1 := g.arg(g.Param("q0")), g.arg(g.Param("q1"))
		t, low, high, lowest, upper, mask := g.GP64(), g.GP64(), g.GP64(), g.GP64(), g.GP64(), g.GP64()
		for _, r := range []reg.GPVirtual{t, low, high} {
			g.XORL(r.As32(), r.As32())
		}
		// mulAdd sets RDX and RAX to RAX·factor + addend.
		mulAdd := func(factor, addend op) {
			g.MULQ(factor)
			g.ADDQ(addend, reg.RAX)
			g.ADCQ(operand.I8(0), reg.RDX)
		}
		// loop has each sum in RDX, RAX and low when it calls store.
		loop := func(label string, store func()) {
			g.Label(label)
			g.MOVQ(at(d2, t, 8), reg.RAX)
			mulAdd(q1, at(d1, t, 8))
			g.MOVQ(reg.RDX, upper)
			mulAdd(q0, at(d0, t, 8))
			g.MOVQ(reg.RAX, lowest)
			g.MOVQ(upper, reg.RAX)
			g.MOVQ(reg.RDX, upper)
			mulAdd(q0, upper)
			// Only these additions wait for the term before.
			g.ADDQ(lowest, low)
			g.ADCQ(high, reg.RAX)
			g.ADCQ(operand.I8(0), reg.RDX)
			store()
			g.INCQ(t)
			g.CMPQ(t, g.arg(g.Param("dst").Len()))
			g.JB(ref(label))
		}
		g.Load(g.Param("chunkBits"), reg.RCX)
		g.CMPQ(reg.RCX, imm(64))
		g.JB(ref("shorter"))
		loop("word", func() {
			g.MOVQ(low, at(dst, t, 8))
			g.MOVQ(reg.RAX, low)
			g.MOVQ(reg.RDX, high)
		})
		g.JMP(ref("done"))

		g.Label("shorter")
		g.MOVQ(imm32(1), mask)
		g.SHLQ(reg.CL, mask)
		g.DECQ(mask)
		loop("chunk", func() {
			g.MOVQ(low, upper)
			g.ANDQ(mask, upper)
			g.MOVQ(upper, at(dst, t, 8))
			g.SHRQ(reg.CL, reg.RAX, low)
			g.SHRQ(reg.CL, reg.RDX, reg.RAX)
			g.MOVQ(reg.RAX, high)
		})
		g.Label("done")
		g.Store(low, g.ReturnIndex(0))
		g.Store(high, g.ReturnIndex(1))
	})
}

// regroupKernel emits the loop that a kernel.regrouping describes.
func regroupKernel(g *gen) {
	u := zmm{g, 8}
	g.kernel("regroup", "(dst, src []uint64, groups int, r *regrouping)", func() {
		dst, src, groups, r := g.base("dst"), g.base("src"), g.Load(g.Param("groups"), g.GP64()), g.Load(g.Param("r"), g.GP64())
		field := func(name string) mem { return mem{Symbol: operand.Symbol{Name: "regrouping_" + name}, Base: r} }
		reading, writing, mask := g.K(), g.K(), u.splat(field("mask"))
		g.KMOVQ(field("srcMask"), reading)
		g.KMOVQ(field("dstMask"), writing)
		var lanes, shifts [3]op
		for i := range lanes {
			lanes[i], shifts[i] = u.load(field("lanes").Offset(64*i)), u.load(field("shifts").Offset(64*i))
		}
		g.Label("group")
		const page = 4096 // the hardware does not fetch ahead of masked moves in time
		g.PREFETCHT0(mem{Base: src, Disp: page})
		g.PREFETCHT0(mem{Base: dst, Disp: page})
		x := g.ZMM()
		g.VMOVDQU8_Z(mem{Base: src}, reading, x)
		part := func(i int, shift func(...op)) op { return u.do(shift, shifts[i], u.do(g.VPERMQ, x, lanes[i])) }
		digits := u.either(part(0, g.VPSRLVQ), u.either(part(1, g.VPSLLVQ), part(2, g.VPSLLVQ)))
		g.VMOVDQU8(u.both(digits, mask), writing, mem{Base: dst})
		g.ADDQ(field("srcBytes"), src)
		g.ADDQ(field("dstBytes"), dst)
		g.DECQ(groups)
		g.JNZ(ref("group"))
	})
}
