package main

import (
	"fmt"
	"math/bits"

	"github.com/mmcloughlin/avo/reg"
)

// This file is the kernels that move words about.

// A square is 32 bytes of each of as many rows as 32 bytes have lanes.
type square struct {
	g    *gen
	size int // of a lane
	// transpose moves one. Row i of it is at in(i), and of its transpose at out(i).
	transpose func(in, out func(i int) mem)
}

func (s square) lanes() int    { return 32 / s.size }
func (s square) words() string { return fmt.Sprintf("[]uint%d", 8*s.size) }

// zipAll transposes vectors, or the halves of each, by perfect shuffles.
func zipAll(x []op, zip func(a, b op) (x, y op)) []op {
	for range log2(len(x)) {
		zipped := make([]op, len(x))
		for i := range len(x) / 2 {
			zipped[2*i], zipped[2*i+1] = zip(x[i], x[i+len(x)/2])
		}
		x = zipped
	}
	return x
}

// square returns the square of AVX2, given the perfect shuffle within halves.
func (u ymm) square(zip func(a, b op) (x, y op)) square {
	return square{u.g, u.size, func(in, out func(i int) mem) {
		half := u.lanes() / 2
		for side := range 2 {
			// Each vector is half of row i and half of row i+half, so no shuffle crosses its middle.
			x := make([]op, half)
			for i := range x {
				y := u.g.YMM()
				u.g.VMOVDQU(in(i).Offset(16*side), y.AsX())
				u.g.VINSERTI128(imm(1), in(i+half).Offset(16*side), y, y)
				x[i] = y
			}
			for i, row := range zipAll(x, zip) {
				u.store(row, out(side*half+i))
			}
		}
	}}
}

// transposeKernel emits the transposition of a matrix of a square or more. The last square
// of each row of squares, and the last such row, overlap the ones before.
func (s square) transposeKernel() {
	g, n := s.g, s.lanes()
	g.kernel(fmt.Sprint("transpose", 8*s.size), "(dst, src "+s.words()+", dstStride, srcStride, rows, columns int)", func() {
		matrix := func(strideName string) rows {
			stride := g.Load(g.Param(strideName), g.GP64())
			g.SHLQ(imm(log2(s.size)), stride)
			top := g.GP64()
			g.MOVQ(stride, top) // until it is aimed
			return newRows(g, n, top, stride)
		}
		aim := func(r rows, name string, row, column reg.Register) {
			g.MOVQ(row, r.top)
			g.IMULQ(r.stride, r.top)
			g.ADDQ(g.arg(g.Param(name).Base()), r.top)
			g.LEAQ(at(r.top, column, s.size), r.top)
			if r.fifth != nil {
				g.LEAQ(at(r.top, r.stride, 4), r.fifth)
			}
		}
		in, out := matrix("srcStride"), matrix("dstStride")
		overlapping(g, "squares", n, g.Load(g.Param("rows"), g.GP64()), func(row reg.Register) {
			overlapping(g, "square", n, g.Load(g.Param("columns"), g.GP64()), func(column reg.Register) {
				aim(in, "src", row, column)
				aim(out, "dst", column, row)
				s.transpose(in.row, out.row)
			})
		})
	})
}

// reverseKernel emits the bit-reversal of an array taken as one row of squares. A square goes to the place with its
// number reversed, transposed, and with its rows and columns in reversed order.
func (s square) reverseKernel() {
	g, n := s.g, s.lanes()
	g.kernel(fmt.Sprint("reverse", 8*s.size), "(dst, src "+s.words()+")", func() {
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

func commonKernelsAVX2(g *gen) {
	qwords, dwords := ymm{g: g, size: 8}, newYMM32(g)
	for _, s := range []square{qwords.square(qwords.unpack), dwords.square(dwords.zip)} {
		s.transposeKernel()
		s.reverseKernel()
	}
	sumsKernel(g, qwords, 32)
	sumsKernel(g, qwords, 16)
	quadsKernel(g, qwords)
	shortKernel(g, 4)
	shortKernel(g, 8)
	explicitCRTKernel(g, "narrowExplicitCRT", 2)
	explicitCRTKernel(g, "explicitCRT", 3)
}

func commonKernelsAVX512(g *gen) {
	regroupKernel(g)
	for _, size := range []int{4, 8} {
		tinyKernel(g, size)
		interleaveKernels(zmm{g, size}, 2)
		interleaveKernels(zmm{g, size}, 3)
	}
}

func commonKernelsNEON(g *gen) {
	for _, size := range []int{8, 4} {
		s := square{g, size, neon{g, size}.transposeSquare}
		s.transposeKernel()
		s.reverseKernel()
	}
	fetchKernel(g)
}
