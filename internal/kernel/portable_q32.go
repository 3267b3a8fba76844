package kernel

import "math/bits"

// The portable butterflies on 32-bit words, for any q < 2³². All values are in [0, q).

func q32Field() fieldKernels[uint32] {
	k := reducedField(portableRing[uint32](), 2)
	k.forward = [4]passKernel[uint32]{1: forward1Q32Go, 2: forward2Q32Go}
	k.inverse = [4]passKernel[uint32]{1: inverse1Q32Go, 2: inverse2Q32Go}
	k.forwardTail = [3]tailKernel[uint32]{forwardTailQ32Go, forwardTailQ32Go}
	k.inverseTail = [3]tailKernel[uint32]{inverseTailQ32Go, inverseTailQ32Go}
	k.first = [4][2]firstKernel[uint32]{1: firstBy(forward1Q32Go, 1), 2: {firstQ32Go, firstBy(forward2Q32Go, 2)[1]}}
	return k
}

// A fraction is ⌊w·2⁶⁴/q⌋ + 1, for a multiplier w < q.
type fraction uint64

func fractionAt(table []Group, j int) fraction { return fraction(table[uint(j)/8].c[uint(j)%8] + 1) }

// times returns x·w mod q, for x < 2³², with two multiplications and no correction (Lemire, Kaser and Kurz).
// Let f·q = w·2⁶⁴ + e, where 0 < e ≤ q, and r = x·w mod q. As x·e < 2⁶⁴, (x·f mod 2⁶⁴)·q = r·2⁶⁴ + x·e.
func (f fraction) times(x, q uint64) uint64 {
	r, _ := bits.Mul64(x*uint64(f), q)
	return r
}

// sumDiff returns x + y and x − y.
func sumDiff(x, y, q uint64) (uint64, uint64) { return down(x+y, q), up(x-y, q) }

// twoFractions returns the twiddles of the two layers of block j.
func twoFractions(table []Group, j int) (w, w0, w1 fraction) {
	g, i := &table[uint(j)/4], uint(j)%4*2
	return fractionAt(table, j), fraction(g.c[i] + 1), fraction(g.c[i+1] + 1)
}

func forward1Q32Go(x []uint32, stride, width, blocks, j int, table []Group, p *params) {
	q := p.q[0]
	for b := range blocks {
		x0, x1, w := x[2*b*stride:][:width], x[(2*b+1)*stride:][:width], fractionAt(table, j+b)
		for i := range x0 {
			y0, y1 := sumDiff(uint64(x0[i]), w.times(uint64(x1[i]), q), q)
			x0[i], x1[i] = uint32(y0), uint32(y1)
		}
	}
}

func inverse1Q32Go(x []uint32, stride, width, blocks, j int, table []Group, p *params) {
	q := p.q[0]
	for b := range blocks {
		x0, x1, w := x[2*b*stride:][:width], x[(2*b+1)*stride:][:width], fractionAt(table, j+b)
		for i := range x0 {
			y0, y1 := sumDiff(uint64(x0[i]), uint64(x1[i]), q)
			x0[i], x1[i] = uint32(y0), uint32(w.times(y1, q))
		}
	}
}

func forward2Q32Go(x []uint32, stride, width, blocks, j int, table []Group, p *params) {
	q := p.q[0]
	for b := range blocks {
		x0, x1, x2, x3 := quarters(x[4*b*stride:], stride, width)
		w, w0, w1 := twoFractions(table, j+b)
		for i := range x0 {
			y1, y3 := sumDiff(uint64(x1[i]), w.times(uint64(x3[i]), q), q)
			y0, y2 := sumDiff(uint64(x0[i]), w.times(uint64(x2[i]), q), q)
			y0, y1 = sumDiff(y0, w0.times(y1, q), q)
			x0[i], x1[i] = uint32(y0), uint32(y1)
			y2, y3 = sumDiff(y2, w1.times(y3, q), q)
			x2[i], x3[i] = uint32(y2), uint32(y3)
		}
	}
}

// firstQ32Go is for block 0, where three of the four twiddles are 1.
func firstQ32Go(dst, src []uint32, stride, width int, table []Group, p *params) int {
	q, w := p.q[0], fractionAt(table, 1)
	x0, x1, x2, x3 := quarters(src, stride, width)
	z0, z1, z2, z3 := quarters(dst, stride, width)
	for i := range x0 {
		if uint64(max(x0[i], x1[i], x2[i], x3[i])) >= q {
			return i
		}
		y0, y2 := sumDiff(uint64(x0[i]), uint64(x2[i]), q)
		y1, y3 := sumDiff(uint64(x1[i]), uint64(x3[i]), q)
		y0, y1 = sumDiff(y0, y1, q)
		z0[i], z1[i] = uint32(y0), uint32(y1)
		y2, y3 = sumDiff(y2, w.times(y3, q), q)
		z2[i], z3[i] = uint32(y2), uint32(y3)
	}
	return width
}

func inverse2Q32Go(x []uint32, stride, width, blocks, j int, table []Group, p *params) {
	q := p.q[0]
	for b := range blocks {
		x0, x1, x2, x3 := quarters(x[4*b*stride:], stride, width)
		w, w0, w1 := twoFractions(table, j+b)
		for i := range x0 {
			y0, y1 := sumDiff(uint64(x0[i]), uint64(x1[i]), q)
			y2, y3 := sumDiff(uint64(x2[i]), uint64(x3[i]), q)
			y0, y2 = sumDiff(y0, y2, q)
			x0[i], x2[i] = uint32(y0), uint32(w.times(y2, q))
			y1, y3 = sumDiff(w0.times(y1, q), w1.times(y3, q), q)
			x1[i], x3[i] = uint32(y1), uint32(w.times(y3, q))
		}
	}
}

func forwardTailQ32Go(x []uint32, j, _ int, table []Group, p *params) {
	for q := p.q[0]; len(x) >= 4; x, j = x[4:], j+1 {
		w, w0, w1 := twoFractions(table, j)
		y1, y3 := sumDiff(uint64(x[1]), w.times(uint64(x[3]), q), q)
		y0, y2 := sumDiff(uint64(x[0]), w.times(uint64(x[2]), q), q)
		y0, y1 = sumDiff(y0, w0.times(y1, q), q)
		x[0], x[1] = uint32(y0), uint32(y1)
		y2, y3 = sumDiff(y2, w1.times(y3, q), q)
		x[2], x[3] = uint32(y2), uint32(y3)
	}
}

func inverseTailQ32Go(x []uint32, j, _ int, table []Group, p *params) {
	for q := p.q[0]; len(x) >= 4; x, j = x[4:], j+1 {
		w, w0, w1 := twoFractions(table, j)
		y0, y1 := sumDiff(uint64(x[0]), uint64(x[1]), q)
		y2, y3 := sumDiff(uint64(x[2]), uint64(x[3]), q)
		y0, y2 = sumDiff(y0, y2, q)
		x[0], x[2] = uint32(y0), uint32(w.times(y2, q))
		y1, y3 = sumDiff(w0.times(y1, q), w1.times(y3, q), q)
		x[1], x[3] = uint32(y1), uint32(w.times(y3, q))
	}
}
