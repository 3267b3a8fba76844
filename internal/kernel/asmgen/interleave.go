package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/reg"
)

// This file is the transpositions of a matrix with a side of 2 or 3. The other side has a vector or more.

// interleaveKernels emits interleave, from count long rows to short ones without gaps, and its inverse, deinterleave.
func interleaveKernels(u zmm, count int) {
	g, lanes := u.g, u.lanes()
	for _, name := range []string{"interleave", "deinterleave"} {
		signature := fmt.Sprintf("(interleaved, rows []uint%d, stride, length int)", 8*u.size)
		g.kernel(fmt.Sprintf("%s%d[%d]", name, 8*u.size, count), signature, func() {
			interleaved, top, stride := g.base("interleaved"), g.base("rows"), g.Load(g.Param("stride"), g.GP64())
			g.SHLQ(imm(log2(u.size)), stride)
			overlapping(g, "vector", lanes, g.Load(g.Param("length"), g.GP64()), func(i reg.Register) {
				first, scaled := g.GP64(), g.GP64()
				g.LEAQ(at(top, i, u.size), first)
				g.IMUL3Q(imm(count), i, scaled)
				from := rows{top: first, stride: stride}.row
				to := func(v int) mem { return at(interleaved, scaled, u.size).Offset(64 * v) }
				order := func(i int) int { return i%count*lanes + i/count }
				if name == "deinterleave" {
					from, to, order = to, from, func(i int) int { return i%lanes*count + i/lanes }
				}
				u.rearrange(fmt.Sprintf("%s%dby%d", name, 8*u.size, count), count, from, to, order)
			})
		})
	}
}

// rearrange moves two or three vectors, so that lane i of them all comes from lane order(i).
func (u zmm) rearrange(name string, vectors int, from, to func(v int) mem, order func(i int) int) {
	g, lanes := u.g, u.lanes()
	ofTwo, ofOne := g.VPERMI2Q, g.VPERMQ
	if u.size == 4 {
		ofTwo, ofOne = g.VPERMI2D, g.VPERMD
	}
	var in []op
	for v := range vectors {
		in = append(in, u.load(from(v)))
	}
	for v, indices := range u.indices(name, vectors, order) {
		x := u.do(g.VMOVDQA64, indices)
		ofTwo(in[1], in[0], x)
		if vectors == 3 {
			ofOne(in[2], indices, g.hoist(fmt.Sprint("third", v), func() op {
				mask, bits := 0, g.GP64()
				for i := range lanes {
					mask |= order(v*lanes+i) / (2 * lanes) << i
				}
				g.MOVQ(imm32(mask), bits)
				return u.maskOf(bits)
			}), x)
		}
		u.store(x, to(v))
	}
}
