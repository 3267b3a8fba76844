package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// This file is the products that add up their terms one by one.

// sumsKernel emits sixteen sums of products of values of 16 or 32 bits, low[k] + 2³²·high[k] = Σ a[i]·b[len(a)−1−i+k].
// The sums of as many iterations as burst says do not overflow. The results are below 2³³·len(a).
//
// With 16 bits an iteration takes four terms: each word has its own value and three neighbours, as quadsKernel leaves them.
func sumsKernel(g *gen, u ymm, bits int) {
	g.kernel(fmt.Sprint("sums", bits), "(low, high *[16]uint64, a, b []uint64, burst int)", func() {
		a, left, b := g.base("a"), g.length("a"), g.base("b")
		g.LEAQ(at(b, left, 8).Offset(-8), b)
		step, multiply, add := 8, g.VPMULUDQ, g.VPADDQ
		if bits == 16 {
			step, multiply, add = 32, g.VPMADDWD, g.VPADDD
			g.ADDQ(imm(3), left)
			g.SHRQ(imm(2), left)
		}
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
			add(u.do(multiply, mem{Base: b, Disp: 32 * i}, factor), sum, sum)
		}
		g.ADDQ(imm(step), a)
		g.SUBQ(imm(step), b)
		g.DECQ(count)
		g.JNZ(ref("term"))
		for i, sum := range sums {
			if bits == 16 { // each half is a sum
				sum = u.plus(u.high(sum), u.high(u.do(g.VPSLLQ, imm(32), sum)))
			}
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

// quadsKernel emits dst[i] = Σ src[i + k·step]·2^(16k), for k from 0 to 3 and a step in bytes. It goes through
// whole vectors in ascending order, so dst may be src if the step is positive.
func quadsKernel(g *gen, u ymm) {
	g.kernel("quads", "(dst, src []uint64, step int)", func() {
		dst, left := g.base("dst"), g.length("dst")
		in := newRows(g, 4, g.base("src"), g.Load(g.Param("step"), g.GP64()))
		g.Label("vector")
		x := u.load(in.row(0))
		for k := 1; k < 4; k++ {
			x = u.either(x, u.do(g.VPSLLQ, imm(16*k), u.load(in.row(k))))
		}
		u.store(x, mem{Base: dst})
		g.ADDQ(imm(32), dst)
		in.advance(g, imm(32))
		g.SUBQ(imm(4), left)
		g.JG(ref("vector"))
	})
}

// terms returns where coefficient t of a product begins in a, and how many terms there are in it
// and the next together−1 coefficients. The arguments a and b are its operands.
func terms(g *gen, t reg.Register, together int) (first, count reg.Register) {
	first, count = g.GP64(), g.GP64()
	zero := g.GP64()
	g.XORL(zero.As32(), zero.As32())
	g.LEAQ(mem{Base: t, Disp: 1}, first)
	g.SUBQ(g.arg(g.Param("b").Len()), first)
	g.CMOVQLT(zero, first)
	g.LEAQ(mem{Base: t, Disp: together}, count)
	g.CMPQ(count, g.arg(g.Param("a").Len()))
	g.CMOVQGT(g.arg(g.Param("a").Len()), count)
	g.SUBQ(first, count)
	return first, count
}

// sums64Kernel emits the coefficients of a product of words, as kernel.Coefficients describes them.
func sums64Kernel(g *gen) {
	g.kernel("sums64", "(dst, a, b []uint64, from int, p *params)", func() {
		// Coefficient t has count terms, from x[0]·y[count−1] to x[count−1]·y[0].
		t := g.Load(g.Param("from"), g.GP64())
		first, count := terms(g, t, 1)
		dst, x, y := g.base("dst"), g.base("a"), g.base("b")
		g.LEAQ(at(x, first, 8), x)
		g.ADDQ(count, first)
		g.NEGQ(first)
		g.ADDQ(t, first)
		g.LEAQ(at(y, first, 8).Offset(8), y)
		// Each length becomes the place in dst of the coefficient with that index.
		g.NEGQ(t)
		g.LEAQ(at(dst, t, 8), t)
		place := func(name string, origin reg.Register) mem {
			length := g.length(name)
			g.LEAQ(at(origin, length, 8), length)
			g.MOVQ(length, g.arg(g.Param(name).Len()))
			return g.arg(g.Param(name).Len())
		}
		pastA, pastB, end := place("a", t), place("b", t), place("dst", dst)

		g.Label("coefficient")
		left, next := g.GP64(), g.GP64()
		g.MOVQ(count, left)
		g.MOVQ(y, next)
		var sum [3]reg.GPVirtual
		for i := range sum {
			sum[i] = g.GP64()
			g.XORL(sum[i].As32(), sum[i].As32())
		}
		add := func(terms int) {
			for i := range terms {
				g.MOVQ(mem{Base: next, Disp: 8 * i}, reg.RAX)
				g.MULQ(at(x, left, 8).Offset(-8 - 8*i))
				g.ADDQ(reg.RAX, sum[0])
				g.ADCQ(reg.RDX, sum[1])
				g.ADCQ(operand.I8(0), sum[2])
			}
			g.ADDQ(imm(8*terms), next)
			g.SUBQ(imm(terms), left)
		}
		for _, odd := range []int{1, 2} {
			label := fmt.Sprint("without", odd)
			g.TESTQ(imm32(odd), left)
			g.JZ(ref(label))
			add(odd)
			g.JZ(ref("done"))
			g.Label(label)
		}
		g.Label("four")
		add(4)
		g.JNZ(ref("four"))
		g.Label("done")
		reduceSum(g, sum)
		g.MOVQ(sum[0], mem{Base: dst})
		g.ADDQ(imm(8), dst)
		g.CMPQ(dst, pastB)
		g.JGE(ref("laterX"))
		g.INCQ(count)
		g.CMPQ(dst, pastA)
		g.JLT(ref("more"))
		g.Label("laterY")
		g.DECQ(count)
		g.ADDQ(imm(8), y)
		g.Label("more")
		g.CMPQ(dst, end)
		g.JB(ref("coefficient"))
		g.RET()
		g.Label("laterX")
		g.ADDQ(imm(8), x)
		g.CMPQ(dst, pastA)
		g.JGE(ref("laterY"))
		g.JMP(ref("more"))
	})
}

// reduceSum sets the lowest of three words to their number modulo q. The highest is below 2⁶³.
func reduceSum(g *gen, sum [3]reg.GPVirtual) {
	u, low, high := gpr{g}, sum[0], sum[1]
	g.MOVQ(sum[1], reg.RAX)
	g.ORQ(sum[2], reg.RAX)
	g.JNZ(ref("large"))
	g.MOVQ(g.field("overQ"), reg.RAX) // Barrett's quotient is short by at most 1
	g.MULQ(low)
	g.IMULQ(g.field("q"), reg.RDX)
	g.SUBQ(reg.RDX, low)
	g.MOVQ(u.down(low, g.field("q")), low)
	g.JMP(ref("reduced"))

	// The words times their places modulo q, shifted as q is in norm. The first two products
	// add up to less than 2⁶⁴·norm, and so does the third.
	g.Label("large")
	g.CMPQ(g.field("q"), imm(0))
	g.JEQ(ref("reduced"))
	times := func(i int) {
		g.MOVQ(g.field("places").Offset(8*i), reg.RAX)
		g.MULQ(sum[i])
	}
	times(0)
	g.MOVQ(reg.RAX, low)
	carried := u.copyOf(reg.RDX)
	times(1)
	g.ADDQ(reg.RAX, low)
	g.ADCQ(reg.RDX, carried)
	norm := g.field("norm")
	g.MOVQ(carried, high)
	g.TESTQ(sum[2], sum[2])
	g.JZ(ref("divide"))
	times(2)
	g.ADDQ(reg.RAX, low)
	g.ADCQ(operand.I8(0), reg.RDX)
	g.SUBQ(norm, carried)
	g.ADDQ(reg.RDX, high)
	g.ADDQ(reg.RDX, carried)
	g.CMOVQCS(carried, high)
	g.Label("divide")

	// Then Möller and Granlund's division, as in package word.
	g.MOVQ(g.field("recip"), reg.RAX)
	g.MULQ(high)
	g.ADDQ(low, reg.RAX)
	g.ADCQ(high, reg.RDX)
	g.INCQ(reg.RDX)
	g.IMULQ(norm, reg.RDX)
	g.SUBQ(reg.RDX, low)
	more := u.plus(low, norm)
	g.CMPQ(reg.RAX, low)
	g.CMOVQCS(more, low)
	g.MOVQ(u.down(low, norm), low)
	g.MOVQ(g.field("shift"), reg.RCX)
	g.SHRQ(reg.CL, low)
	g.Label("reduced")
}

// shortTerms is kernel.ShortTerms, and shortBlock the coefficients that are made together.
const shortTerms, shortBlock = 64, 8

// shortKernel emits a whole product of short operands on words of the given size, as kernel.ShortProduct
// describes it. It works on copies in its frame, b between zeros.
func shortKernel(g *gen, size int) {
	f, qwords := newFMA(g).(fma), ymm{g: g, size: 8}
	signature := fmt.Sprintf("(dst, a, b []uint%d, one, two32 Const, p *params) bool", 8*size)
	g.kernel(fmt.Sprint("short", 8*size), signature, func() {
		g.Attributes(0) // the frame needs a check of the stack
		last := g.AllocLocal(size * shortBlock)
		a, b := g.AllocLocal(8*shortTerms), g.AllocLocal(8*(shortTerms+2*shortBlock)).Offset(8*shortBlock)
		zeros := func() op {
			x := g.YMM()
			g.VPXOR(x, x, x)
			return x
		}
		zero, end := zeros(), g.length("b")
		for i := range 2 {
			f.store(zero, b.Offset(32*i-64))
			f.store(zero, b.Idx(end, 8).Offset(32*i))
		}
		seen := g.GP64()
		g.XORL(seen.As32(), seen.As32())
		copyWords(g, "a", a, 8, mem{Base: g.base("a")}, size, g.length("a"), seen)
		copyWords(g, "b", b, 8, mem{Base: g.base("b")}, size, end, seen)
		g.SHRQ(imm(32), seen)
		g.SETEQ(g.arg(g.ReturnIndex(0)))
		g.JNZ(ref("done"))

		one, two32 := constArg(g, f, "one"), constArg(g, f, "two32")
		dst, left, t := g.base("dst"), g.length("dst"), g.GP64()
		g.XORL(t.As32(), t.As32())
		g.Label("block")
		i, count := terms(g, t, shortBlock)
		k := g.GP64()
		g.MOVQ(t, k)
		g.SUBQ(i, k)
		sums, highs := [2]op{zeros(), zeros()}, [2]op{zeros(), zeros()}
		g.Label("term")
		factor := f.splat(a.Idx(i, 8))
		for v := range sums {
			product := qwords.mul32(factor, b.Idx(k, 8).Offset(32*v))
			g.VPADDQ(product, sums[v], sums[v])
			g.VPADDQ(qwords.high(product), highs[v], highs[v])
		}
		g.INCQ(i)
		g.DECQ(k)
		g.DECQ(count)
		g.JNZ(ref("term"))
		var results []op
		for v, high := range highs { // the sums are modulo 2⁶⁴
			low := f.minus(sums[v], f.do(g.VPSLLQ, imm(32), high))
			results = append(results, f.toReduced(f.sum(f.mul(f.fromReduced(low), one), f.mul(f.fromReduced(high), two32))))
		}
		if size == 4 {
			results = ops(f.do(g.VPERMQ, operand.U8(0xd8), f.do(g.VSHUFPS, operand.U8(0x88), results[1], results[0])))
		}
		store := func(to mem) {
			for v, x := range results {
				f.store(x, to.Offset(32*v))
			}
		}
		g.CMPQ(left, imm(shortBlock))
		g.JLE(ref("last"))
		store(at(dst, t, size))
		g.ADDQ(imm(shortBlock), t)
		g.SUBQ(imm(shortBlock), left)
		g.JMP(ref("block"))
		g.Label("last")
		store(last)
		g.LEAQ(at(dst, t, size), dst)
		copyWords(g, "dst", mem{Base: dst}, size, last, size, left, nil)
		g.Label("done")
	})
}

// copyWords copies n > 0 words of the given sizes, and uses up n. It sets their bits in seen, unless that is nil.
func copyWords(g *gen, name string, to mem, toSize int, from mem, fromSize int, n, seen reg.Register) {
	word := g.GP64()
	move := func(size int) (instruction func(a, b op), r op) {
		if size == 4 {
			return g.MOVL, word.As32()
		}
		return g.MOVQ, word
	}
	g.Label("copy_" + name)
	load, r := move(fromSize)
	load(from.Idx(n, uint8(fromSize)).Offset(-fromSize), r)
	if seen != nil {
		g.ORQ(word, seen)
	}
	store, r := move(toSize)
	store(r, to.Idx(n, uint8(toSize)).Offset(-toSize))
	g.DECQ(n)
	g.JNZ(ref("copy_" + name))
}
