package main

import "github.com/mmcloughlin/avo/reg"

// rows addresses up to 8 rows a stride apart, and advances them together.
type rows struct {
	top, fifth, stride, triple reg.Register
}

func newRows(g *gen, count int, top, stride reg.Register) rows {
	r := rows{top: top, stride: stride}
	if count > 2 {
		r.triple = g.GP64()
		g.LEAQ(at(stride, stride, 2), r.triple)
	}
	if count > 4 {
		r.fifth = g.GP64()
		g.LEAQ(at(top, stride, 4), r.fifth)
	}
	return r
}

func (r rows) row(i int) mem {
	base := r.top
	if i >= 4 {
		base = r.fifth
	}
	return []mem{{Base: base}, at(base, r.stride, 1), at(base, r.stride, 2), at(base, r.triple, 1)}[i%4]
}

// over returns rows with the same stride from another top.
func (r rows) over(g *gen, top reg.Register) rows {
	r.top = top
	if r.fifth != nil {
		r.fifth = g.GP64()
		g.LEAQ(at(top, r.stride, 4), r.fifth)
	}
	return r
}

func (r rows) advance(g *gen, bytes op) {
	g.ADDQ(bytes, r.top)
	if r.fifth != nil {
		g.ADDQ(bytes, r.fifth)
	}
}

// columns runs body on the given bytes of each row at a time, until the top row reaches end.
func (r rows) columns(g *gen, bytes int, end op, body func()) {
	g.Label("column")
	body()
	r.advance(g, imm(bytes))
	g.CMPQ(r.top, end)
	g.JB(ref("column"))
}
