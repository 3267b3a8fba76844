package kernel

import "github.com/kummer/kummer/internal/word"

// The portable versions for q < 2⁶⁰, where a factor may reach 16q. Forward layers keep their values in [0, 8q),
// so two of them need one reduction in place of four. Inverse layers keep theirs in [0, 2q).

func q60Field() fieldKernels[uint64] {
	k := lazyField()
	k.forward = [4]passKernel[uint64]{1: forward1Q60Go, 2: forward2Q60Go}
	k.forwardTail = [3]tailKernel[uint64]{forwardTailQ60Go, finalTailQ60Go}
	k.pointwise, k.mulTwiddles, k.mulAddLazy, k.reduceLazy = pointwiseQ60Go, pointwiseQ60Go, mulAddLazyQ60Go, reduceLazyQ60Go
	return k
}

// grow takes x and y to x ± w·y, which may be 2q more than x.
func grow(x, y uint64, w Const, q uint64) (uint64, uint64) {
	y = word.MulShoup(y, w.w, w.c, q)
	return x + y, x - y + 2*q
}

func forward1Q60Go(x []uint64, stride, width, blocks, j int, table []Group, p *params) {
	for b := range blocks {
		x0, x1, w := x[2*b*stride:][:width], x[(2*b+1)*stride:][:width], entry(table, j+b)
		for i := range x0 {
			x0[i], x1[i] = grow(down(x0[i], p.fourQ), x1[i], w, p.q[0])
		}
	}
}

func forward2Q60Go(x []uint64, stride, width, blocks, j int, table []Group, p *params) {
	q := p.q[0]
	for b := range blocks {
		x0, x1, x2, x3 := quarters(x[4*b*stride:], stride, width)
		w, w0, w1 := twoTwiddles(table, uint(j+b))
		for i := range x0 {
			y1, y3 := grow(x1[i], x3[i], w, q) // below 10q, and only factors from here on
			y0, y2 := grow(down(x0[i], p.fourQ), x2[i], w, q)
			x0[i], x1[i] = grow(y0, y1, w0, q)
			x2[i], x3[i] = grow(y2, y3, w1, q)
		}
	}
}

func forwardTailQ60Go(x []uint64, j, _ int, table []Group, p *params) {
	for q := p.q[0]; len(x) >= 4; x, j = x[4:], j+1 {
		w, w0, w1 := twoTwiddles(table, uint(j))
		y1, y3 := grow(x[1], x[3], w, q)
		y0, y2 := grow(down(x[0], p.fourQ), x[2], w, q)
		x[0], x[1] = grow(y0, y1, w0, q)
		x[2], x[3] = grow(y2, y3, w1, q)
	}
}

func finalTailQ60Go(x []uint64, j, _ int, table []Group, p *params) {
	for q := p.q[0]; len(x) >= 4; x, j = x[4:], j+1 {
		w, w0, w1 := twoTwiddles(table, uint(j))
		y1, y3 := grow(x[1], x[3], w, q)
		x0, t := reduce4q(down(x[0], p.fourQ), q), scaleMod(x[2], w, q)
		y0, y1 := down(x0+t, q), scaleMod(y1, w0, q)
		x[0], x[1] = down(y0+y1, q), up(y0-y1, q)
		y2, y3 := up(x0-t, q), scaleMod(y3, w1, q)
		x[2], x[3] = down(y2+y3, q), up(y2-y3, q)
	}
}

// pointwiseQ60Go has 8q·2q < q·2⁶⁴.
func pointwiseQ60Go(dst, x, y []uint64, p *params) {
	for i := range dst {
		dst[i] = word.MulMontgomery(x[i], down(down(y[i], p.fourQ), p.twoQ[0]), p.q[0], p.qInv[0])
	}
}

func mulAddLazyQ60Go(dst, x, y []uint64, w Const, p *params) {
	for i := range dst {
		sum, _ := forward(down(x[i], p.fourQ), y[i], w, p.q[0])
		dst[i] = down(sum, p.twoQ[0])
	}
}

func reduceLazyQ60Go(dst, x []uint64, p *params) {
	for i := range dst {
		dst[i] = reduce4q(down(x[i], p.fourQ), p.q[0])
	}
}
