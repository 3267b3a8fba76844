package kernel

import "github.com/kummer/kummer/internal/word"

// The portable versions of the lazy kernels: Harvey's butterflies on one word at a time, with 4q < 2⁶⁴.

func lazyField() fieldKernels[uint64] {
	k := fieldKernels[uint64]{
		ringKernels: portableRing[uint64](), lanes: 1, columns: 1, blocks: 1, layers: 2, tailLog: 2,
		forward:     [4]passKernel[uint64]{1: forward1Go, 2: forward2Go},
		inverse:     [4]passKernel[uint64]{1: inverse1Go, 2: inverse2Go},
		forwardTail: [3]tailKernel[uint64]{forwardTailGo, finalTailGo},
		inverseTail: [3]tailKernel[uint64]{inverseTailGo, inverseTailGo},
		first:       [4][2]firstKernel[uint64]{1: firstBy(forward1Go, 1), 2: {firstGo, firstOfBlock1Go}},
		twist:       twistGo[uint64], combine: combineGo[uint64], unreduced: unreducedGo[uint64],
		scaleAndReduce: scaleGo[uint64], scaleLazy: scaleGo[uint64], pointwise: pointwiseGo, mulAddLazy: mulAddLazyGo,
		reduceLazy: reduceLazyGo, mulTwiddles: pointwiseGo, addLazy: addLazyGo, subLazy: subLazyGo,
	}
	for subtracted := range k.sumOfFour {
		k.sumOfFour[subtracted] = sumOfFourGo(subtracted)
	}
	k.installRadices()
	return k
}

// forward returns x ± w·y. Inputs and outputs are in [0, 4q).
func forward(x, y uint64, w Const, q uint64) (uint64, uint64) {
	x, y = down(x, 2*q), word.MulShoup(y, w.w, w.c, q)
	return x + y, x - y + 2*q
}

// inverse returns x+y and w·(x−y). Inputs and outputs are in [0, 2q).
func inverse(x, y uint64, w Const, q uint64) (uint64, uint64) {
	return down(x+y, 2*q), word.MulShoup(x-y+2*q, w.w, w.c, q)
}

func forward1Go(x []uint64, stride, width, blocks, j int, table []Group, p *params) {
	for b := range blocks {
		x0, x1, w := x[2*b*stride:][:width], x[(2*b+1)*stride:][:width], entry(table, j+b)
		for i := range x0 {
			x0[i], x1[i] = forward(x0[i], x1[i], w, p.q[0])
		}
	}
}

func inverse1Go(x []uint64, stride, width, blocks, j int, table []Group, p *params) {
	for b := range blocks {
		x0, x1, w := x[2*b*stride:][:width], x[(2*b+1)*stride:][:width], entry(table, j+b)
		for i := range x0 {
			x0[i], x1[i] = inverse(x0[i], x1[i], w, p.q[0])
		}
	}
}

func quarters[T Word](x []T, stride, width int) (x0, x1, x2, x3 []T) {
	return x[:width], x[stride:][:width], x[2*stride:][:width], x[3*stride:][:width]
}

func forward2Go(x []uint64, stride, width, blocks, j int, table []Group, p *params) {
	q := p.q[0]
	for b := range blocks {
		x0, x1, x2, x3 := quarters(x[4*b*stride:], stride, width)
		w, w0, w1 := twoTwiddles(table, uint(j+b))
		for i := range x0 {
			y0, y2 := forward(x0[i], x2[i], w, q)
			y1, y3 := forward(x1[i], x3[i], w, q)
			x0[i], x1[i] = forward(y0, y1, w0, q)
			x2[i], x3[i] = forward(y2, y3, w1, q)
		}
	}
}

func firstGo(dst, src []uint64, stride, width int, table []Group, p *params) int {
	q, w := p.q[0], entry(table, 1)
	x0, x1, x2, x3 := quarters(src, stride, width)
	y0, y1, y2, y3 := quarters(dst, stride, width)
	for i := range x0 {
		a, b, c, d := x0[i], x1[i], x2[i], x3[i]
		if max(a, b, c, d) >= q {
			return i
		}
		even, odd, rest, t := a+c, b+d, a+q-c, word.MulShoup(b+q-d, w.w, w.c, q)
		y0[i], y1[i], y2[i], y3[i] = even+odd, even+2*q-odd, rest+t, rest+2*q-t
	}
	return width
}

func firstOfBlock1Go(dst, src []uint64, stride, width int, table []Group, p *params) int {
	q, w, w0, w1 := p.q[0], entry(table, 1), entry(table, 2), entry(table, 3)
	x0, x1, x2, x3 := quarters(src, stride, width)
	y0, y1, y2, y3 := quarters(dst, stride, width)
	for i := range x0 {
		a, b, c, d := x0[i], x1[i], x2[i], x3[i]
		if max(a, b, c, d) >= q {
			return i
		}
		a, c = forward(a, c, w, q)
		b, d = forward(b, d, w, q)
		y0[i], y1[i] = forward(a, b, w0, q)
		y2[i], y3[i] = forward(c, d, w1, q)
	}
	return width
}

func inverse2Go(x []uint64, stride, width, blocks, j int, table []Group, p *params) {
	q := p.q[0]
	for b := range blocks {
		x0, x1, x2, x3 := quarters(x[4*b*stride:], stride, width)
		w, w0, w1 := entry(table, j+b), entry(table, 2*(j+b)), entry(table, 2*(j+b)+1)
		for i := range x0 {
			y0, y1 := inverse(x0[i], x1[i], w0, q)
			y2, y3 := inverse(x2[i], x3[i], w1, q)
			x0[i], x2[i] = inverse(y0, y2, w, q)
			x1[i], x3[i] = inverse(y1, y3, w, q)
		}
	}
}

// twoTwiddles returns the twiddles of the two layers of block j.
func twoTwiddles(table []Group, j uint) (w, w0, w1 Const) {
	g, i := &table[j/4], j%4*2
	return entry(table, int(j)), Const{g.w[i], g.c[i]}, Const{g.w[i+1], g.c[i+1]}
}

func forwardTailGo(x []uint64, j, _ int, table []Group, p *params) {
	for q := p.q[0]; len(x) >= 4; x, j = x[4:], j+1 {
		w, w0, w1 := twoTwiddles(table, uint(j))
		y0, y2 := forward(x[0], x[2], w, q)
		y1, y3 := forward(x[1], x[3], w, q)
		x[0], x[1] = forward(y0, y1, w0, q)
		x[2], x[3] = forward(y2, y3, w1, q)
	}
}

func finalTailGo(x []uint64, j, _ int, table []Group, p *params) {
	for q := p.q[0]; len(x) >= 4; x, j = x[4:], j+1 {
		w, w0, w1 := twoTwiddles(table, uint(j))
		y0, y2 := forward(x[0], x[2], w, q)
		y1, y3 := forward(x[1], x[3], w, q)
		y0, y1 = forward(y0, y1, w0, q)
		x[0], x[1] = reduce4q(y0, q), reduce4q(y1, q)
		y2, y3 = forward(y2, y3, w1, q)
		x[2], x[3] = reduce4q(y2, q), reduce4q(y3, q)
	}
}

// reduce4q takes [0, 4q) to [0, q).
func reduce4q(x, q uint64) uint64 { return down(down(x, 2*q), q) }

func reduceLazyGo(dst, x []uint64, p *params) {
	for i := range dst {
		dst[i] = reduce4q(x[i], p.q[0])
	}
}

func inverseTailGo(x []uint64, j, _ int, table []Group, p *params) {
	for q := p.q[0]; len(x) >= 4; x, j = x[4:], j+1 {
		w, w0, w1 := twoTwiddles(table, uint(j))
		y0, y1 := inverse(x[0], x[1], w0, q)
		y2, y3 := inverse(x[2], x[3], w1, q)
		x[0], x[2] = inverse(y0, y2, w, q)
		x[1], x[3] = inverse(y1, y3, w, q)
	}
}

func pointwiseGo(dst, x, y []uint64, p *params) {
	for i := range dst {
		dst[i] = word.MulMontgomery(down(x[i], p.twoQ[0]), down(y[i], p.twoQ[0]), p.q[0], p.qInv[0])
	}
}

func mulAddLazyGo(dst, x, y []uint64, w Const, p *params) {
	for i := range dst {
		sum, _ := forward(x[i], y[i], w, p.q[0])
		dst[i] = down(sum, p.twoQ[0])
	}
}

func addLazyGo(dst, x, y []uint64, _ *params) {
	for i := range dst {
		dst[i] = x[i] + y[i]
	}
}

func subLazyGo(dst, x, y []uint64, p *params) {
	for i := range dst {
		dst[i] = x[i] + p.twoQ[0] - y[i]
	}
}

func sumOfFourGo(subtracted int) func(dst, a, b, c, d []uint64, p *params) {
	return func(dst, a, b, c, d []uint64, p *params) {
		twoQ := p.twoQ[0]
		for i := range dst {
			second := down(c[i]+d[i], twoQ)
			switch subtracted {
			case 1:
				second = up(c[i]-d[i], twoQ)
			case 2:
				second = twoQ - second
			}
			dst[i] = down(a[i]+b[i], twoQ) + second
		}
	}
}
