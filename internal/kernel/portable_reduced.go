package kernel

import (
	"math/bits"
	"slices"

	"github.com/kummer/kummer/internal/word"
)

// The portable versions of the kernels whose values are all in [0, q), for 32-bit words and
// for moduli from 2⁶² on. A few serve the lazy sets too.

// A modulus is fully reduced arithmetic, in the encoding montgomery64 from 2⁶² on and shoup64 below.
type modulus uint64

func (q modulus) sub(a, b uint64) uint64 {
	d, borrow := bits.Sub64(a, b, 0)
	return d + uint64(q)&-borrow
}

func (q modulus) add(a, b uint64) uint64 { return q.sub(a, uint64(q)-b) }

func (q modulus) both(a, b uint64) (sum, difference uint64) { return q.add(a, b), q.sub(a, b) }

// times returns x·w, for any x.
func (q modulus) times(x uint64, w Const) uint64 {
	if q < WordLimit {
		return scaleMod(x, w, uint64(q))
	}
	return q.montgomery(x, w)
}

// montgomery is times from 2⁶² on. The butterflies call it themselves, as times is too large to be inlined.
func (q modulus) montgomery(x uint64, w Const) uint64 {
	hi, _ := bits.Mul64(x, w.w)
	less, _ := bits.Mul64(x*w.c, uint64(q))
	return q.sub(hi, less)
}

func q64Field() fieldKernels[uint64] {
	k := reducedField(ringKernels[uint64]{
		add: addQ64Go, sub: subQ64Go, mul: mulGo[uint64], sumDiff: sumDiffQ64Go,
		offset: offsetQ64Go, scale: scaleQ64Go, mulAdd: mulAddQ64Go, butterfly: butterflyQ64Go,
	}, 1)
	k.forward = [4]passKernel[uint64]{1: forward1Q64Go, 2: forward2Q64Go}
	k.inverse = [4]passKernel[uint64]{1: inverse1Q64Go, 2: inverse2Q64Go}
	k.forwardTail = [3]tailKernel[uint64]{forwardTailQ64Go, forwardTailQ64Go}
	k.inverseTail = [3]tailKernel[uint64]{inverseTailQ64Go, inverseTailQ64Go}
	k.first = [4][2]firstKernel[uint64]{1: firstBy(forward1Q64Go, 1), 2: firstBy(forward2Q64Go, 2)}
	return k
}

// reducedField returns all the kernels of a set but its passes and tails.
func reducedField[T Word](ring ringKernels[T], tailLog int) fieldKernels[T] {
	k := fieldKernels[T]{
		ringKernels: ring, lanes: 1, columns: 1, blocks: 1, layers: 2, tailLog: tailLog,
		twist: twistGo[T], combine: combineGo[T], unreduced: unreducedGo[T],
		scaleAndReduce: ring.scale, scaleLazy: ring.scale, pointwise: ring.mul, mulAddLazy: ring.mulAdd, mulTwiddles: ring.mul,
		addLazy:    ring.add,
		reduceLazy: func(dst, x []T, _ *params) { copy(dst, x) },
	}
	k.installRadices()
	return k
}

func addQ64Go(dst, x, y []uint64, p *params) {
	q := modulus(p.q[0])
	for i := range dst {
		dst[i] = q.add(x[i], y[i])
	}
}

func subQ64Go(dst, x, y []uint64, p *params) {
	q := modulus(p.q[0])
	for i := range dst {
		dst[i] = q.sub(x[i], y[i])
	}
}

func sumDiffQ64Go(sum, diff, x, y []uint64, p *params) {
	q := modulus(p.q[0])
	for i := range sum {
		sum[i], diff[i] = q.both(x[i], y[i])
	}
}

func offsetQ64Go(dst, x []uint64, w Const, p *params) {
	q := modulus(p.q[0])
	for i := range dst {
		dst[i] = q.add(x[i], w.w)
	}
}

func scaleQ64Go(dst, x []uint64, w Const, p *params) {
	q := modulus(p.q[0])
	for i := range dst {
		dst[i] = q.times(x[i], w)
	}
}

func mulAddQ64Go(dst, x, y []uint64, w Const, p *params) {
	q := modulus(p.q[0])
	for i := range dst {
		dst[i] = q.add(x[i], q.times(y[i], w))
	}
}

func butterflyQ64Go(sum, diff, x, y []uint64, w Const, p *params) {
	q := modulus(p.q[0])
	for i := range sum {
		sum[i], diff[i] = q.both(x[i], q.times(y[i], w))
	}
}

func forward1Q64Go(x []uint64, stride, width, blocks, j int, table []Group, p *params) {
	q := modulus(p.q[0])
	for b := range blocks {
		x0, x1, w := x[2*b*stride:][:width], x[(2*b+1)*stride:][:width], entry(table, j+b)
		for i := range x0 {
			a, b := x0[i], q.montgomery(x1[i], w)
			x0[i], x1[i] = q.add(a, b), q.sub(a, b)
		}
	}
}

func inverse1Q64Go(x []uint64, stride, width, blocks, j int, table []Group, p *params) {
	q := modulus(p.q[0])
	for b := range blocks {
		x0, x1, w := x[2*b*stride:][:width], x[(2*b+1)*stride:][:width], entry(table, j+b)
		for i := range x0 {
			x0[i], x1[i] = q.add(x0[i], x1[i]), q.montgomery(q.sub(x0[i], x1[i]), w)
		}
	}
}

func forward2Q64Go(x []uint64, stride, width, blocks, j int, table []Group, p *params) {
	forward1Q64Go(x, 2*stride, width, blocks, j, table, p)
	forward1Q64Go(x[stride:], 2*stride, width, blocks, j, table, p)
	forward1Q64Go(x, stride, width, 2*blocks, 2*j, table, p)
}

func inverse2Q64Go(x []uint64, stride, width, blocks, j int, table []Group, p *params) {
	inverse1Q64Go(x, stride, width, 2*blocks, 2*j, table, p)
	inverse1Q64Go(x, 2*stride, width, blocks, j, table, p)
	inverse1Q64Go(x[stride:], 2*stride, width, blocks, j, table, p)
}

func forwardTailQ64Go(x []uint64, j, _ int, table []Group, p *params) {
	forward1Q64Go(x, 1, 1, len(x)/2, j, table, p)
}

func inverseTailQ64Go(x []uint64, j, _ int, table []Group, p *params) {
	inverse1Q64Go(x, 1, 1, len(x)/2, j, table, p)
}

// firstBy returns the first passes that copy the reduced columns, and then run an ordinary pass.
func firstBy[T Word](pass passKernel[T], layers int) (kernels [2]firstKernel[T]) {
	for j := range kernels {
		kernels[j] = func(dst, src []T, stride, width int, table []Group, p *params) int {
			for row := range 1 << layers {
				if bad := slices.IndexFunc(src[row*stride:][:width], func(x T) bool { return uint64(x) >= p.q[0] }); bad >= 0 {
					width = bad
				}
			}
			for row := range 1 << layers {
				copy(dst[row*stride:][:width], src[row*stride:])
			}
			pass(dst, stride, width, 1, j, table, p)
			return width
		}
	}
	return kernels
}

func twistGo[T Word](x, powers []T, step Const, p *params) {
	q, power, columns := p.q[0], uint64(powers[0]), len(x)/8
	for c := range columns {
		for i := c; i < len(x); i += columns {
			x[i] = T(word.MulMontgomery(uint64(x[i]), power, q, p.qInv[0]))
		}
		power = modulus(q).times(power, step)
	}
}

func combineGo[T Word](dst, x, y []T, a, b Const, p *params) {
	q := modulus(p.q[0])
	for i := range dst {
		dst[i] = T(q.add(q.times(uint64(x[i]), a), q.times(uint64(y[i]), b)))
	}
}

func unreducedGo[T Word](x []T, p *params) uint64 {
	largest := T(0)
	for _, v := range x {
		largest = max(largest, v)
	}
	_, borrow := bits.Sub64(p.qLess1[0], uint64(largest), 0)
	return borrow
}
