package main

import "github.com/mmcloughlin/avo/reg"

// This file is the kernels of a mixed-radix step whose radix is too large for a network.

// A summer adds up products of narrow values and constants.
type summer interface {
	// begin returns the registers of a sum, which starts with one term.
	begin(x, constant mem) []op
	// add adds two terms, and assigns the registers.
	add(sum []op, x, constants [2]mem)
	// end returns the sum, which is addable.
	end(sum []op) value
}

// reducingSummer multiplies as a butterfly does.
type reducingSummer struct {
	field
	g *gen
}

func (s reducingSummer) term(x, constant mem) value {
	return s.mul(s.narrow(s.load(x)), constAt(s.field, constant, 0))
}

func (s reducingSummer) begin(x, constant mem) []op { return ops(s.toNarrow(s.term(x, constant))) }

func (s reducingSummer) add(sum []op, x, constants [2]mem) {
	total := s.end(sum)
	for i := range x {
		total = s.sum(total, s.term(x[i], constants[i]))
	}
	assign(s.g, sum[0], s.toNarrow(total))
}

func (s reducingSummer) end(sum []op) value { return s.narrow(sum[0]) }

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
func (s montgomerySummer) add(sum []op, x, constants [2]mem) {
	first, second := s.begin(x[0], constants[0]), s.begin(x[1], constants[1])
	for i := range sum {
		total := s.dwordUnit.plus(sum[i], s.dwordUnit.plus(first[i], second[i]))
		s.g.VPMINUD(s.minus(total, s.constant("qTimesR")), total, sum[i])
	}
}

func (s montgomerySummer) end(sum []op) value {
	return s.f.fresh(s.down(s.reduce(sum[0], sum[1]), s.constant("q")))
}

func summerOf(g *gen, f field) summer {
	if u, ok := dwordsOf(f); ok {
		return montgomerySummer{u, f}
	}
	return reducingSummer{f, g}
}

// denseKernels emits the two halves of such a step, as kernel.Field.denseStep describes them.
func denseKernels(g *gen, f field) {
	elementwise(g, f, "pair", "sum diff", "x y", "a b", func(in []op, w []twiddle) []op {
		x, y := f.addable(f.mul(f.loose(in[0]), w[0])), f.addable(f.mul(f.loose(in[1]), w[1]))
		return ops(f.toNarrow(f.sum(x, y)), f.toNarrow(f.difference(x, y)))
	})
	s := summerOf(g, f)
	if _, divides := s.(montgomerySummer); divides {
		g.table.WriteString("k.denseDivides = true\n")
	}
	g.kernel("dense", "(plus, minus, rows "+words(f)+", stride, last int, constants []Const, p *params)", func() {
		plus, minus, rows, first, end := g.base("plus"), g.base("minus"), g.base("rows"), g.base("constants"), g.length("constants")
		stride, last, back := g.Load(g.Param("stride"), g.GP64()), g.Load(g.Param("last"), g.GP64()), g.GP64()
		g.SHLQ(imm(4), end)
		g.ADDQ(first, end)
		g.SHLQ(imm(log2(f.laneBytes())), stride)
		g.MOVQ(stride, back)
		g.NEGQ(back)
		overlapping(g, "vector", f.lanes(), g.length("plus"), func(i reg.Register) {
			up, down, constants := g.GP64(), g.GP64(), g.GP64()
			g.LEAQ(at(rows, i, f.laneBytes()), up)
			g.LEAQ(at(up, last, f.laneBytes()), down)
			g.LEAQ(mem{Base: first, Disp: 32}, constants)
			even, odd := s.begin(mem{Base: up}, mem{Base: first}), s.begin(mem{Base: up}, mem{Base: first, Disp: 16})
			g.ADDQ(stride, up)
			g.Label("terms")
			constant := func(k int) mem { return mem{Base: constants, Disp: 16 * k} }
			s.add(even, [2]mem{{Base: up}, at(up, stride, 1)}, [2]mem{constant(0), constant(2)})
			s.add(odd, [2]mem{{Base: down}, at(down, back, 1)}, [2]mem{constant(1), constant(3)})
			g.LEAQ(at(up, stride, 2), up)
			g.LEAQ(at(down, back, 2), down)
			g.ADDQ(imm(64), constants)
			g.CMPQ(constants, end)
			g.JB(ref("terms"))
			a, b := s.end(even), s.end(odd)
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
