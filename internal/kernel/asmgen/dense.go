package main

import "github.com/mmcloughlin/avo/reg"

// This file is the kernels of a mixed-radix step whose radix is too large for a network.

// A summer adds up products of constants and values in the inverse range.
type summer interface {
	// begin returns the registers of a sum, which starts with one term.
	begin(x, constant mem) []op
	// add adds one or two terms, and assigns the registers.
	add(sum []op, x, constants []mem)
	// end returns the sum, which is addable.
	end(sum []op) value
}

// reducingSummer multiplies as a butterfly does.
type reducingSummer struct {
	field
	g *gen
}

func (s reducingSummer) term(x, constant mem) value {
	return s.mul(s.inInverse(s.load(x)), constAt(s.field, constant, 0))
}

func (s reducingSummer) begin(x, constant mem) []op { return ops(s.toInverse(s.term(x, constant))) }

func (s reducingSummer) add(sum []op, x, constants []mem) {
	total := s.end(sum)
	for i := range x {
		total = s.sum(total, s.term(x[i], constants[i]))
	}
	assign(s.g, sum[0], s.toInverse(total))
}

func (s reducingSummer) end(sum []op) value { return s.inInverse(sum[0]) }

// montgomerySummer is for 32-bit lanes with a bit to spare. It keeps the first and
// the second products whole, below q·R, and reduces them once. So it divides by R.
type montgomerySummer struct {
	dwords
	f field
}

func (s montgomerySummer) begin(x, constant mem) []op {
	w := s.splat(constant)
	first, second := s.loadBoth(x)
	return ops(s.mulFirst(w, first), s.mulSecond(second, w))
}

// add needs two products to be below q·R, and then the sum is below 2q·R ≤ 2⁶⁴.
func (s montgomerySummer) add(sum []op, x, constants []mem) {
	terms := s.begin(x[0], constants[0])
	if len(x) == 2 {
		for i, second := range s.begin(x[1], constants[1]) {
			terms[i] = s.dwordUnit.plus(terms[i], second)
		}
	}
	for i := range sum {
		total := s.dwordUnit.plus(sum[i], terms[i])
		s.g.VPMINUD(s.minus(total, s.constant("qTimesR")), total, sum[i])
	}
}

func (s montgomerySummer) end(sum []op) value {
	return s.f.fromReduced(s.reduceFully(sum[0], sum[1]))
}

func summerOf(g *gen, f field) summer {
	if u, ok := dwordsOf(f); ok {
		return montgomerySummer{u, f}
	}
	return reducingSummer{f, g}
}

// denseKernels emits the two halves of a dense step, as kernel.Field.denseStep describes them.
func denseKernels(g *gen, f field) {
	elementwise(g, f, "reducePartly", "dst", "x", "", func(in []op, _ []twiddle) []op { return ops(f.toInverse(f.inRadix(in[0]))) })
	elementwise(g, f, "pair", "sum diff total", "x y before", "a b", func(in []op, w []twiddle) []op {
		x, y := f.addable(f.mul(f.inRadix(in[0]), w[0])), f.addable(f.mul(f.inRadix(in[1]), w[1]))
		sum := f.inInverse(f.toInverse(f.sum(x, y)))
		return ops(sum.op, f.toInverse(f.difference(x, y)), f.toInverse(f.sum(f.inInverse(in[2]), sum)))
	})
	s := summerOf(g, f)
	if _, divides := s.(montgomerySummer); divides {
		g.table.WriteString("k.denseDivides = true\n")
	}
	g.kernel("dense", "(plus, minus, rows "+words(f)+", stride, last int, constants []Const, p *params)", func() {
		plus, minus, rows, first, lastTerm := g.base("plus"), g.base("minus"), g.base("rows"), g.base("constants"), g.length("constants")
		stride, last, back := g.Load(g.Param("stride"), g.GP64()), g.Load(g.Param("last"), g.GP64()), g.GP64()
		g.SHLQ(imm(4), lastTerm)
		g.LEAQ(at(first, lastTerm, 1).Offset(-32), lastTerm)
		g.SHLQ(imm(log2(f.laneBytes())), stride)
		g.MOVQ(stride, back)
		g.NEGQ(back)
		overlapping(g, "vector", f.lanes(), g.length("plus"), func(i reg.Register) {
			top, up, down, constants := at(rows, i, f.laneBytes()), g.GP64(), g.GP64(), g.GP64()
			g.LEAQ(top, up)
			g.LEAQ(at(up, last, f.laneBytes()), down)
			g.ADDQ(stride, up)
			g.MOVQ(first, constants)
			constant := func(k int) mem { return mem{Base: constants, Disp: 16 * k} }
			advance := func(terms int) {
				g.LEAQ(at(up, stride, terms), up)
				g.LEAQ(at(down, back, terms), down)
				g.ADDQ(imm(32*terms), constants)
			}
			even, odd := s.begin(mem{Base: up}, constant(0)), s.begin(mem{Base: down}, constant(1))
			advance(1)
			add := func(terms int) {
				s.add(even, []mem{{Base: up}, at(up, stride, 1)}[:terms], []mem{constant(0), constant(2)})
				s.add(odd, []mem{{Base: down}, at(down, back, 1)}[:terms], []mem{constant(1), constant(3)})
				advance(terms)
			}
			g.Label("terms")
			add(2)
			g.CMPQ(constants, lastTerm)
			g.JB(ref("terms"))
			g.JNZ(ref("summed"))
			add(1)
			g.Label("summed")
			a, b := f.addable(f.sum(s.end(even), f.inInverse(f.load(top)))), s.end(odd)
			f.store(f.difference(a, b).op, at(minus, i, f.laneBytes()))
			f.store(f.sum(a, b).op, at(plus, i, f.laneBytes()))
		})
	})
}

// overlapping is a loop with a name over the vectors in n lanes, at least one. The last overlaps the one before.
// It overwrites n.
func overlapping(g *gen, name string, lanes int, n reg.Register, body func(i reg.Register)) {
	i := g.GP64()
	g.XORL(i.As32(), i.As32())
	g.SUBQ(imm(lanes), n)
	g.Label(name)
	body(i)
	g.CMPQ(i, n)
	g.JGE(ref("last_" + name))
	g.ADDQ(imm(lanes), i)
	g.CMPQ(i, n)
	g.CMOVQGT(n, i)
	g.JMP(ref(name))
	g.Label("last_" + name)
}
