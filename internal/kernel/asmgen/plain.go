package main

import (
	"fmt"
	"math/bits"

	"github.com/mmcloughlin/avo/reg"
)

// This file is the kernels that move words about.

// A square is as many rows as a vector has lanes, and as many columns.
type square struct {
	ymm
	zip func(a, b op) (x, y op)
}

// transpose moves a square. Row i of it is at in(i), and of its transpose at out(i).
func (s square) transpose(in, out func(i int) mem) {
	g, half := s.g, s.lanes()/2
	for side := range 2 {
		// Each vector is half of row i and half of row i+half, so no shuffle crosses its middle.
		x := make([]op, half)
		for i := range x {
			y := g.YMM()
			g.VMOVDQU(in(i).Offset(16*side), y.AsX())
			g.VINSERTI128(imm(1), in(i+half).Offset(16*side), y, y)
			x[i] = y
		}
		for range log2(half) {
			zipped := make([]op, half)
			for i := range half / 2 {
				zipped[2*i], zipped[2*i+1] = s.zip(x[i], x[i+half/2])
			}
			x = zipped
		}
		for i := range x {
			s.store(x[i], out(side*half+i))
		}
	}
}

// transposeKernel emits the transposition of a band of squares.
func (s square) transposeKernel() {
	g, n := s.g, s.lanes()
	g.kernel(fmt.Sprint("transpose", 8*s.size), "(dst, src "+words(s)+", dstStride, srcStride, columns int)", func() {
		stride := func(name string) reg.Register {
			r := g.Load(g.Param(name), g.GP64())
			g.SHLQ(imm(log2(s.size)), r)
			return r
		}
		in, out := newRows(g, n, g.base("src"), stride("srcStride")), newRows(g, n, g.base("dst"), stride("dstStride"))
		left, band := g.Load(g.Param("columns"), g.GP64()), g.GP64()
		g.IMUL3Q(imm(n), out.stride, band)
		g.Label("square")
		s.transpose(in.row, out.row)
		in.advance(g, imm(32))
		out.advance(g, band)
		g.SUBQ(imm(n), left)
		g.JNZ(ref("square"))
	})
}

// reverseKernel emits the bit-reversal of an array of one band. A square goes to the place with its
// number reversed, transposed, and with its rows and columns in reversed order.
func (s square) reverseKernel() {
	g, n := s.g, s.lanes()
	g.kernel(fmt.Sprint("reverse", 8*s.size), "(dst, src "+words(s)+")", func() {
		stride, from, to := g.length("dst"), g.GP64(), g.GP64()
		g.SHLQ(imm(log2(s.size)), stride)
		g.SHRQ(imm(log2(n)), stride)
		g.XORL(from.As32(), from.As32())
		g.XORL(to.As32(), to.As32())
		in, out := newRows(g, n, g.base("src"), stride), newRows(g, n, g.base("dst"), stride)
		reversed := func(r rows) func(i int) mem {
			return func(i int) mem { return r.row(int(bits.Reverse8(uint8(i)) >> (8 - log2(n)))) }
		}
		g.Label("square")
		s.transpose(reversed(in), reversed(out))
		in.advance(g, imm(32))
		// One more in the number turns over its trailing ones and the zero above them, and so as many top bits of its reverse.
		g.INCQ(from)
		g.BSFQ(from, reg.RCX)
		turned, step := g.GP64(), g.GP64()
		g.MOVQ(stride, step)
		g.SHRQ(imm(1), step)
		g.SHRQ(reg.CL, step)
		g.MOVQ(stride, turned)
		g.SUBQ(step, turned)
		g.XORQ(to, turned)
		g.XCHGQ(turned, to)
		g.NEGQ(turned)
		g.ADDQ(to, turned)
		out.advance(g, turned)
		g.CMPQ(step, imm(32))
		g.JAE(ref("square"))
	})
}

func plainKernelsAVX2(g *gen) {
	qwords, dwords := ymm{g: g, size: 8}, ymm32{ymm{g: g, size: 4}}
	for _, s := range []square{{qwords, qwords.unpack}, {dwords.ymm, dwords.zip}} {
		s.transposeKernel()
		s.reverseKernel()
	}
	sumsKernel(g, qwords, 32)
	sumsKernel(g, qwords, 16)
	quadsKernel(g, qwords)
	shortKernel(g, 4)
	shortKernel(g, 8)
}
