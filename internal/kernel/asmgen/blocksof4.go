package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/operand"
)

// This file is the products of blocks of four coefficients, for the 32-bit lanes of amd64 with a bit to
// spare. Sixteen terms with four reductions are cheaper than the last two layers of three transforms.

// skippedLayers is the layers that the scrambled tails leave out for blocks of four.
const skippedLayers = 2

// A blocksOf4Unit holds blocks of four coefficients in a vector, as the layers inside it leave them.
type blocksOf4Unit interface {
	// terms returns the first and the second products of coefficient j of each block of a with
	// x^j·b. The coefficients that this moves out of a block come back from wrapped.
	terms(a mem, b value, wrapped op) func(j int) (first, second op)
}

// blocksOf4In returns the arithmetic of a field that multiplies blocks of four coefficients.
func blocksOf4In(f field) (u dwords, blocks blocksOf4Unit, ok bool) {
	u, _ = dwordsOf(f)
	blocks, ok = u.dwordUnit.(blocksOf4Unit)
	return u, blocks, ok
}

// terms has coefficient j of four blocks in quarter j of a vector.
func (u zmm32) terms(a mem, b value, wrapped op) func(j int) (first, second op) {
	return func(j int) (first, second op) {
		quarter := func(skip int) op { return u.do(u.g.VBROADCASTI64X2, a.Offset(16*j+4*skip)) }
		moved := func(skip int) op { return u.do(u.g.VALIGND, imm(16-4*j+skip), wrapped, b.op) }
		even := quarter(0)
		switch j {
		case 0:
			return u.mulFirst(even, b.op), u.mulSecond(quarter(1), u.loadSecond(*b.from))
		case 3: // a load would pass the end of a
			return u.mulFirst(even, moved(0)), u.mulSecond(u.second(even), moved(1))
		}
		return u.mulFirst(even, moved(0)), u.mulSecond(quarter(1), moved(1))
	}
}

// terms has a block in each half of a vector. The odd lanes of x^j·b are the even ones of x^(j−1)·b.
func (u ymm32) terms(a mem, b value, wrapped op) func(j int) (first, second op) {
	moved, before := b.op, u.loadSecond(*b.from)
	return func(j int) (first, second op) {
		if j > 0 {
			moved, before = u.do(u.g.VPALIGNR, imm(16-4*j), wrapped, b.op), moved
		}
		factor := u.do(u.g.VPSHUFD, operand.U8(0x55*j), a)
		return u.mulFirst(factor, moved), u.mulSecond(factor, before)
	}
}

// blocksOf4Kernel emits the product of fully reduced blocks, divided by R. The first vector of a
// pair is modulo x⁴ − w and the second modulo x⁴ + w, for the twiddles w of the last layer.
func blocksOf4Kernel(g *gen, f field) {
	u, blocks, ok := blocksOf4In(f)
	if !ok {
		return
	}
	fmt.Fprintf(&g.table, "k.skippedLayers = %d\n", skippedLayers)
	g.kernel("mulBlocksOf4", "(x, y []uint32, j int, table []Group, p *params)", func() {
		x, y, end, table := g.base("x"), g.base("y"), g.length("x"), g.base("table")
		pair, vector, q, t := g.Load(g.Param("j"), g.GP64()), 4*u.lanes(), u.constant("q"), f.tuning()
		g.SHLQ(imm(t.tail-1), pair)
		g.LEAQ(at(x, end, 4), end)
		const pairs = 2 // in an iteration; they divide the pairs of a tail
		layer := log2(u.lanes()) - skippedLayers - 1
		g.Label("pair")
		entries := level(g, f, table, pair, layer+1)
		g.schedule(t.registers, t.perCycle, func() {
			var w twiddle
			for i := range 2 * pairs {
				if i%2 == 0 {
					w = spreadTwiddle(f, layer, entries, i<<layer)
				}
				a, from := mem{Base: x, Disp: i * vector}, mem{Base: y, Disp: i * vector}
				b := value{op: u.load(from), from: &from}
				wrapped := u.down(u.mul(b, w).op, q)
				if i%2 == 1 {
					wrapped = u.minus(q, wrapped)
				}
				term := blocks.terms(a, b, wrapped)
				first, second := term(0)
				for j := 1; j < 1<<skippedLayers; j++ {
					even, odd := term(j)
					first, second = u.dwordUnit.plus(first, even), u.dwordUnit.plus(second, odd)
				}
				u.store(reduceBlocksOf4(f, u, first, second), a)
			}
		})
		g.ADDQ(imm(pairs), pair)
		g.ADDQ(imm(2*pairs*vector), x)
		g.ADDQ(imm(2*pairs*vector), y)
		g.CMPQ(x, end)
		g.JB(ref("pair"))
	})
}

// reduceBlocksOf4 is t/R in the inverse range, for t < 4q². With two bits to spare t < q·R, and with one t < 2q·R ≤ 2⁶⁴.
func reduceBlocksOf4(f field, u dwords, first, second op) op {
	if _, ok := f.(fieldQ30); ok {
		return u.reduce(first, second)
	}
	q := u.constant("q")
	multiple := func(t op) op { return u.mulLows(u.mulLows(t, u.constant("qInv")), q) }
	less := u.highs(multiple(first), multiple(second))
	return f.subMod(u.down(u.highs(first, second), q), less)
}
