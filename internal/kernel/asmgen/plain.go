package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// This file is the kernels that know no modulus.

// transposeKernel emits the transposition of a band of as many rows as a vector has lanes.
func transposeKernel(g *gen, name string, u ymm, zip func(a, b op) (x, y op)) {
	g.kernel(name, "(dst, src "+words(u)+", dstStride, srcStride, columns int)", func() {
		stride := func(name string) reg.Register {
			r := g.Load(g.Param(name), g.GP64())
			g.SHLQ(imm(log2(u.size)), r)
			return r
		}
		n, half := u.lanes(), u.lanes()/2
		in, out := newRows(g, n, g.base("src"), stride("srcStride")), newRows(g, n, g.base("dst"), stride("dstStride"))
		left, band := g.Load(g.Param("columns"), g.GP64()), g.GP64()
		g.IMUL3Q(imm(n), out.stride, band)
		g.Label("square")
		for side := range 2 {
			// Each vector is half of row i and half of row i+half, so no shuffle crosses its middle.
			x := make([]op, half)
			for i := range x {
				y := g.YMM()
				g.VMOVDQU(in.row(i).Offset(16*side), y.AsX())
				g.VINSERTI128(imm(1), in.row(i+half).Offset(16*side), y, y)
				x[i] = y
			}
			for range log2(half) {
				zipped := make([]op, half)
				for i := range half / 2 {
					zipped[2*i], zipped[2*i+1] = zip(x[i], x[i+half/2])
				}
				x = zipped
			}
			for i := range x {
				u.store(x[i], out.row(side*half+i))
			}
		}
		in.advance(g, imm(32))
		out.advance(g, band)
		g.SUBQ(imm(n), left)
		g.JNZ(ref("square"))
	})
}

// sums32Kernel emits sixteen sums of products of 32-bit values, as kernel.Sums32 describes them.
func sums32Kernel(g *gen, u ymm) {
	g.kernel("sums32", "(low, high *[16]uint64, a, b []uint64, burst int)", func() {
		a, left, b := g.base("a"), g.length("a"), g.base("b")
		g.LEAQ(at(b, left, 8).Offset(-8), b)
		zeros := func() (x [4]op) {
			for i := range x {
				x[i] = g.YMM()
				g.VPXOR(x[i], x[i], x[i])
			}
			return x
		}
		lows, highs := zeros(), zeros()
		g.Label("burst")
		count, sums := g.Load(g.Param("burst"), g.GP64()), zeros()
		g.CMPQ(left, count)
		g.CMOVQLT(left, count)
		g.SUBQ(count, left)
		g.Label("term")
		factor := u.splat(mem{Base: a})
		for i, sum := range sums {
			g.VPADDQ(u.mul32(factor, mem{Base: b, Disp: 32 * i}), sum, sum)
		}
		g.ADDQ(imm(8), a)
		g.SUBQ(imm(8), b)
		g.DECQ(count)
		g.JNZ(ref("term"))
		for i, sum := range sums {
			g.VPADDQ(sum, lows[i], lows[i])
			g.VPADDQ(u.high(sum), highs[i], highs[i])
		}
		g.TESTQ(left, left)
		g.JNZ(ref("burst"))
		// The lows have the whole sums modulo 2⁶⁴.
		low, high := g.Load(g.Param("low"), g.GP64()), g.Load(g.Param("high"), g.GP64())
		for i := range lows {
			u.store(u.minus(lows[i], u.do(g.VPSLLQ, imm(32), highs[i])), mem{Base: low, Disp: 32 * i})
			u.store(highs[i], mem{Base: high, Disp: 32 * i})
		}
	})
}

// sums64Kernel emits two sums of products of words, as kernel.Sums64 describes them.
func sums64Kernel(g *gen) {
	g.kernel("sums64", "(sums *[2][3]uint64, a, b []uint64)", func() {
		a, left, b := g.base("a"), g.length("a"), g.base("b")
		var sums [2][3]reg.Register
		for i := range 6 {
			r := g.GP64()
			g.XORL(r.As32(), r.As32())
			sums[i/3][i%3] = r
		}
		g.Label("term")
		for k, sum := range sums {
			g.MOVQ(mem{Base: a}, reg.RAX)
			g.MULQ(at(b, left, 8).Offset(8*k - 8))
			g.ADDQ(reg.RAX, sum[0])
			g.ADCQ(reg.RDX, sum[1])
			g.ADCQ(operand.I8(0), sum[2])
		}
		g.ADDQ(imm(8), a)
		g.DECQ(left)
		g.JNZ(ref("term"))
		dst := g.Load(g.Param("sums"), g.GP64())
		for i := range 6 {
			g.MOVQ(sums[i/3][i%3], mem{Base: dst, Disp: 8 * i})
		}
	})
}

func plainKernelsAVX2(g *gen) {
	qwords, dwords := ymm{g: g, size: 8}, ymm32{ymm{g: g, size: 4}}
	transposeKernel(g, "transpose64", qwords, qwords.unpack)
	transposeKernel(g, "transpose32", dwords.ymm, dwords.zip)
	sums32Kernel(g, qwords)
}
