package main

import "fmt"

// A network emits a small DFT in the radix range. Its methods take pointers, so that a
// value that had to be reduced for one sum stays so for the next.
type network struct {
	field
	// constant loads multiplier i of kernel.Field.RadixConstants.
	constant func(i int) twiddle
}

// A DFT loads its inputs, and hands on its outputs, one at a time.
type (
	inputs  func(j int) *value
	outputs func(k int, x *value)
)

func (n network) ready(x, y *value) {
	*x, *y = n.addable(*x), n.addable(*y)
}

func (n network) add(x, y *value) *value {
	n.ready(x, y)
	sum := n.sum(*x, *y)
	return &sum
}

func (n network) sub(x, y *value) *value {
	n.ready(x, y)
	difference := n.difference(*x, *y)
	return &difference
}

func (n network) both(x, y *value) (sum, difference *value) { return n.add(x, y), n.sub(x, y) }

// times multiplies by constant i, and uses up x.
func (n network) times(x *value, i int) *value {
	product := n.mul(*x, n.constant(i))
	return &product
}

// pair returns k₁·a + k₀·(a+b) and k₂·b + k₀·(a+b), for the constants k from the given one on.
// It uses up a and b.
func (n network) pair(a, b *value, first int) (x, y *value) {
	shared := n.times(n.add(a, b), first)
	return n.add(shared, n.times(a, first+1)), n.add(shared, n.times(b, first+2))
}

// transform emits the DFT of the values that in loads, and gives each result to out as soon as it is there.
//
// For an odd radix, rows j and radix−j enter through their sum and difference. The sums
// make a cyclic convolution with the even parts of the powers of the root, and the
// differences another with the odd parts. Each takes the fewest products that it can.
func (n network) transform(radix int, in inputs, out outputs) {
	mirror := func(k int, even, odd *value) {
		out(k, n.add(even, odd))
		out(radix-k, n.sub(even, odd))
	}
	switch radix {
	case 2:
		sum, difference := n.both(in(0), in(1))
		out(0, sum)
		out(1, difference)
	case 3:
		s, d := n.both(in(1), in(2))
		x0 := in(0)
		out(0, n.add(x0, s))
		mirror(1, n.add(x0, n.times(s, 0)), n.times(d, 1))
	case 4:
		s, d := n.both(in(1), in(3))
		even, rest := n.both(in(0), in(2))
		out(0, n.add(even, s))
		out(2, n.sub(even, s))
		mirror(1, rest, n.times(d, 0))
	case 5:
		s1, d1 := n.both(in(1), in(4))
		s2, d2 := n.both(in(2), in(3))
		total, apart := n.both(s1, s2)
		x0 := in(0)
		out(0, n.add(x0, total))
		even1, even2 := n.both(n.add(x0, n.times(total, 0)), n.times(apart, 1))
		odd1, odd2 := n.pair(d1, d2, 2)
		mirror(1, even1, odd1)
		mirror(2, even2, odd2)
	case 7:
		s1, d1 := n.both(in(1), in(6))
		s2, d2 := n.both(in(2), in(5))
		s4, d4 := n.both(in(4), in(3))
		// three returns mean plus each value of a convolution of length 3 whose filter adds up to 0.
		three := func(mean, a, b *value, first int) [3]*value {
			x, y := n.pair(a, b, first)
			return [3]*value{n.add(mean, x), n.add(mean, y), n.sub(mean, n.add(x, y))}
		}
		total, a, b := n.add(n.add(s1, s2), s4), n.sub(s1, s4), n.sub(s2, s4)
		x0 := in(0)
		out(0, n.add(x0, total))
		even := three(n.add(x0, n.times(total, 0)), a, b, 1)
		total, a, b = n.add(n.add(d1, d2), d4), n.sub(d1, d4), n.sub(d2, d4)
		odd := three(n.times(total, 4), a, b, 5)
		for i, k := range []int{1, 2, 4} {
			mirror(k, even[i], odd[i])
		}
	}
}

// hadamard emits the DFT along two axes of length 2.
func (n network) hadamard(in inputs, out outputs) {
	s0, d0 := n.both(in(0), in(2))
	s1, d1 := n.both(in(1), in(3))
	out(0, n.add(s0, s1))
	out(1, n.sub(s0, s1))
	out(2, n.add(d0, d1))
	out(3, n.sub(d0, d1))
}

// constAt loads entry i of a slice of Const.
func constAt(f field, slice mem, i int) twiddle {
	return f.twiddleOf(f.splat(slice.Offset(16*i)), f.splat(slice.Offset(16*i+8)))
}

// radixKernel emits one step of Stockham's transform, as kernel.Step describes it. The
// last vector of a row overlaps the one before, which is harmless as dst is not src.
func radixKernel(g *gen, f field, name string, radix int, twiddled bool, dft func(network, inputs, outputs)) {
	signature := "(dst, src " + words(f) + ", inStride, outStride, outStep, width, blocks int, twiddles, constants []Const, p *params)"
	g.kernel(name, signature, func() {
		arg := func(name string) mem { return g.arg(g.Param(name)) }
		for _, name := range []string{"inStride", "outStride", "outStep", "width"} {
			g.SHLQ(imm(log2(f.laneBytes())), arg(name))
		}
		var twiddles, constants mem
		if twiddled {
			twiddles.Base = g.base("twiddles")
		}
		if radix > 2 {
			constants.Base = g.base("constants")
		}
		n := network{f, func(i int) twiddle { return constAt(f, constants, i) }}
		vector := f.lanes() * f.laneBytes()

		in := newRows(g, radix, g.base("src"), g.Load(g.Param("inStride"), g.GP64()))
		out := newRows(g, radix, g.base("dst"), g.Load(g.Param("outStride"), g.GP64()))
		// Two arguments become the distances from the end of a row to the next block.
		inSkip, outSkip, left, blocks := arg("inStride"), arg("outStep"), g.GP64(), g.Load(g.Param("blocks"), g.GP64())
		g.IMUL3Q(imm(radix), in.stride, left)
		g.MOVQ(left, inSkip)
		g.MOVQ(arg("width"), left)
		g.SUBQ(left, inSkip)
		g.SUBQ(left, outSkip)
		g.Label("column")
		g.schedule(f.tuning().registers, f.tuning().perCycle, func() {
			dft(n, func(j int) *value {
				x := f.inRadix(f.load(in.row(j)))
				if twiddled && j > 0 {
					x = f.mul(x, constAt(f, twiddles, j-1))
				}
				return &x
			}, func(k int, x *value) { f.store(x.op, out.row(k)) })
		})
		in.advance(g, imm(vector))
		out.advance(g, imm(vector))
		g.SUBQ(imm(vector), left)
		g.CMPQ(left, imm(vector))
		g.JGE(ref("column"))
		g.TESTQ(left, left)
		g.JNZ(ref("overlap"))
		in.advance(g, inSkip)
		out.advance(g, outSkip)
		if twiddled {
			g.ADDQ(imm(16*(radix-1)), twiddles.Base)
		}
		g.MOVQ(arg("width"), left)
		g.DECQ(blocks)
		g.JNZ(ref("column"))
		g.JMP(ref("done"))

		g.Label("overlap")
		g.SUBQ(imm(vector), left)
		in.advance(g, left)
		out.advance(g, left)
		g.MOVQ(imm32(vector), left)
		g.JMP(ref("column"))
		g.Label("done")
	})
}

// radixKernels emits what the mixed-radix transforms need.
func radixKernels(g *gen, f field) {
	for _, radix := range []int{2, 3, 4, 5, 7} {
		dft := func(n network, in inputs, out outputs) { n.transform(radix, in, out) }
		radixKernel(g, f, fmt.Sprintf("radix[%d]", radix), radix, false, dft)
		radixKernel(g, f, fmt.Sprintf("twiddledRadix[%d]", radix), radix, true, dft)
	}
	radixKernel(g, f, "hadamard", 4, false, network.hadamard)
	denseKernels(g, f)
	elementwise(g, f, "reduceLazy", "dst", "x", "", func(in []op, _ []twiddle) []op { return ops(f.toReduced(f.inRadix(in[0]))) })
	elementwise(g, f, "mulTwiddles", "dst", "x y", "", func(in []op, _ []twiddle) []op {
		return ops(f.product(f.inRadix(in[0]), f.inInverse(in[1])).op)
	})
}
