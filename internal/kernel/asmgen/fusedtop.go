package main

import "fmt"

// This file is the kernels of kernel.FusedTop: three truncated layers of block 0 or 1, in registers.

// fusedRows is kernel.FusedRows.
const fusedRows = 8

// The multipliers that kernel.FusedTop has for each block.
const (
	forwardTwiddle = iota
	inverseTwiddle
	crossTwiddle // −w, and then its half and its quarter
	twiddleKinds = crossTwiddle + 3
)

// A fusedTop emits the kernels of one direction.
type fusedTop struct {
	direction
	constants mem
}

func (e fusedTop) constant(j, kind int) twiddle {
	return constAt(e.field, e.constants, j*twiddleKinds+kind)
}

// twiddlesOf returns the twiddles of the layers of block j.
func (e fusedTop) twiddlesOf(j, kind int) func(layer, block int) twiddle {
	return func(layer, block int) twiddle {
		// Among integers, the reductions that a product by 1 spares cost as much as it does.
		if _, isFloat := e.field.(fma); isFloat && j == 0 && block == 0 {
			return one
		}
		return e.constant(j<<layer+block, kind)
	}
}

// loop runs body on each vector of columns of two matrices, the second of which it may write.
func (e fusedTop) loop(body func(e fusedTop, in, out rows)) {
	g := e.g
	stride := g.Load(g.Param("stride"), g.GP64())
	g.SHLQ(imm(3), stride)
	in := newRows(g, fusedRows, g.base("src"), stride)
	out, end := in.over(g, g.base("dst")), g.Load(g.Param("width"), g.GP64())
	g.LEAQ(at(in.top, end, 8), end)
	e.constants = mem{Base: g.base("constants")}
	in.columns(g, e.bytes(1), end, func() {
		body(e, in, out)
		out.advance(g, imm(e.bytes(1)))
	})
}

// fusedArguments follow the matrices.
const fusedArguments = " []uint64, stride, width int, constants []Const, p *params)"

// forwardKernel emits the first n rows of block j, from z rows of coefficients. Row z−1 is in the argument last.
func (e fusedTop) forwardKernel(name string, j, z, n int) {
	g := e.g
	g.kernel(name, "(dst, src, last"+fusedArguments, func() {
		toLast := g.base("last")
		g.SUBQ(g.arg(g.Param("src").Base()), toLast)
		e.loop(func(e fusedTop, in, out rows) {
			e.fetch(in, z*j) // block 1 goes first
			e.fetch(out, n)
			e.repeat(1, func(int) {
				x := make([]value, fusedRows)
				for i := range z - 1 {
					x[i] = e.inRadix(e.load(in.row(i)))
				}
				x[z-1] = e.inRadix(e.load(at(in.top, toLast, 1)))
				e.across(x, e.twiddlesOf(j, forwardTwiddle), 0, stored)
				for i := range n {
					e.store(e.out(x[i]), out.row(i))
				}
			})
		})
	})
}

// inverseKernel emits the inverse layers on the first n rows of block j, in place in dst. src has its further coefficients.
func (e fusedTop) inverseKernel(name string, j, n int) {
	e.g.kernel(name, "(dst, src"+fusedArguments, func() {
		e.loop(func(e fusedTop, in, out rows) {
			e.fetch(out, n)
			e.repeat(1, func(int) {
				x := make([]value, fusedRows)
				for i := range x {
					if i < n {
						x[i] = e.in(out.row(i))
					} else {
						x[i] = e.in(in.row(i))
					}
				}
				e.recover(x, j, n, 0)
				for i := range n {
					e.store(e.out(x[i]), out.row(i))
				}
			})
		})
	})
}

// recover is inverseTFT of package fft, which explains it. The coefficients from n on count 1/2^halvings times.
func (e fusedTop) recover(x []value, j, n, halvings int) {
	if n == len(x) {
		e.across(x, e.twiddlesOf(j, inverseTwiddle), 0, stored)
		return
	}
	half := len(x) / 2
	lo, hi := x[:half], x[half:]
	shrunk := func(x value) value { return e.inInverse(e.toInverse(x)) }
	for i := n; i < half; i++ {
		lo[i] = e.sum(lo[i], e.mul(hi[i], e.constant(j, forwardTwiddle)))
	}
	e.recover(lo, 2*j, min(n, half), halvings+1)
	from := 0
	if n > half {
		from = n - half
	}
	for i := from; i < min(n, half); i++ {
		u := shrunk(lo[i])
		hi[i] = e.sum(u, e.mul(hi[i], e.constant(j, crossTwiddle+halvings))) // hi′ = lo − w·hi/2^halvings
		lo[i] = e.sum(hi[i], u)                                              // lo′ = lo + hi′
	}
	if n > half {
		e.recover(hi, 2*j+1, n-half, 0)
	}
	for i := range from {
		lo[i], hi[i] = e.inverse(shrunk(lo[i]), shrunk(hi[i]), e.constant(j, inverseTwiddle), stored)
	}
}

func fusedTopKernels(g *gen, f field) {
	forward, inverse := fusedTop{direction: direction{f, g, false, f.tuning()}}, fusedTop{direction: direction{f, g, true, f.tuning()}}
	inverse.inverseKernel("fusedInverse[0]", 0, fusedRows)
	for n := 1; n <= fusedRows; n++ {
		z := (fusedRows + n + 1) / 2
		if n%2 == 0 {
			forward.forwardKernel(fmt.Sprintf("fusedForwardLow[%d]", z), 0, z, fusedRows)
		}
		forward.forwardKernel(fmt.Sprintf("fusedForwardHigh[%d]", n), 1, z, n)
		inverse.inverseKernel(fmt.Sprintf("fusedInverse[%d]", n), 1, n)
	}
}
