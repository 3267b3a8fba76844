package main

import (
	"fmt"
	"math"

	"github.com/mmcloughlin/avo/operand"
)

// tinyTerms is the constant of that name in package kernel: the words in a vector.
const tinyTerms = 8

// tinyKernel is shortKernel for operands that fit in a vector. Masks spare it the copies.
func tinyKernel(g *gen, size int) {
	u := zmm{g, 8}
	g.kernel(fmt.Sprint("tiny", 8*size), fmt.Sprintf("(dst, a, b []uint%d, p *params) bool", 8*size), func() {
		// lanesOf returns a mask with a bit for each word of an argument.
		lanesOf := func(name string) op { return u.firstBits(g.length(name)) }
		load, store := g.VMOVDQU64_Z, g.VMOVDQU64
		if size == 4 {
			load, store = g.VPMOVZXDQ_Z, g.VPMOVQD
		}
		a, b, zero := g.base("a"), g.ZMM(), u.constant("zero")
		load(mem{Base: g.base("b")}, lanesOf("b"), b)
		if size == 8 {
			wholeA, large := g.ZMM(), g.K()
			load(mem{Base: a}, lanesOf("a"), wholeA)
			g.VPCMPUQ(imm(greater), u.constant("low32"), u.either(wholeA, b), large)
			g.KORTESTB(large, large)
			g.SETEQ(g.arg(g.ReturnIndex(0)))
			g.JNZ(ref("done"))
		} else {
			g.MOVB(imm(1), g.arg(g.ReturnIndex(0)))
		}

		// The coefficients are in two vectors. Term i is b moved up by i lanes.
		factor := func(i int) op { return zmm{g, 4}.splatLane(mem{Base: a, Disp: size * i}) }
		first := u.mul32(factor(0), b)
		sums, highs := [2]op{first, u.do(g.VMOVDQA64, zero)}, [2]op{u.high(first), u.do(g.VMOVDQA64, zero)}
		terms := g.length("a")
		for i := 1; i < tinyTerms; i++ {
			g.CMPQ(terms, imm(i))
			g.JEQ(ref("summed"))
			x, by := factor(i), imm(tinyTerms-i)
			for v, moved := range ops(u.do(g.VALIGNQ, by, zero, b), u.do(g.VALIGNQ, by, b, zero)) {
				product := u.mul32(x, moved)
				g.VPADDQ(product, sums[v], sums[v])
				g.VPADDQ(u.high(product), highs[v], highs[v])
			}
		}
		g.Label("summed")
		dst, lanes := g.base("dst"), lanesOf("dst")
		store(reduceTinySum(u, sums[0], highs[0]), lanes, mem{Base: dst})
		g.CMPQ(g.length("dst"), imm(tinyTerms))
		g.JLE(ref("done"))
		g.KSHIFTRW(imm(tinyTerms), lanes, lanes)
		store(reduceTinySum(u, sums[1], highs[1]), lanes, mem{Base: dst, Disp: size * tinyTerms})
		g.Label("done")
	})
}

// Predicates of VPCMPUQ.
const equal, greater = 0, 6

// reduceTinySum returns a sum of products modulo q, given it modulo 2⁶⁴ and the sum of their high halves.
//
// The high part is an exact float below 2⁶⁷. Its quotient is rough, but the remainder is below 2³², and so exact.
// With the low part it is below 2³⁶, and the rest is as in fma.toReduced.
func reduceTinySum(u zmm, sum, high op) op {
	g := u.g
	two32 := g.hoist("two32", func() op {
		bits := g.GP64()
		g.MOVQ(operand.U64(math.Float64bits(1<<32)), bits)
		return u.do(g.VPBROADCASTQ, bits)
	})
	q, qInv := u.constant("qFloat"), u.constant("qInvFloat")
	low := u.do(g.VCVTQQ2PD, u.minus(sum, u.do(g.VPSLLQ, imm(32), high)))
	x := u.do(g.VMULPD, two32, u.do(g.VCVTQQ2PD, high))
	g.VFNMADD231PD(q, u.do(g.VRNDSCALEPD, imm(toNearest), u.do(g.VMULPD, qInv, x)), x)
	x = u.do(g.VADDPD, low, x)
	k := u.splat(g.field("halfQInvFloat"))
	g.VFMADD231PD(qInv, x, k)
	g.VFNMADD231PD(q, u.do(g.VRNDSCALEPD, imm(toBelow), k), x)
	return u.do(g.VCVTPD2QQ, x)
}
