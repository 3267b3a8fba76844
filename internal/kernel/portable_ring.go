package kernel

import (
	"math/bits"

	"github.com/kummer/kummer/internal/word"
)

// The portable versions of the kernels on words in [0, q). They use the encoding shoup64.

// down takes [0, 2m) to [0, m), and up takes [−m, m) there, for m ≤ 2⁶³.
func down(x, m uint64) uint64 { return min(x, x-m) }
func up(x, m uint64) uint64   { return min(x, x+m) }

func scaleMod(x uint64, w Const, q uint64) uint64 { return down(word.MulShoup(x, w.w, w.c, q), q) }

func portableRing[T Word]() ringKernels[T] {
	return ringKernels[T]{
		add: addGo[T], sub: subGo[T], mul: mulGo[T], sumDiff: sumDiffGo[T],
		offset: offsetGo[T], scale: scaleGo[T], mulAdd: mulAddGo[T], butterfly: butterflyGo[T],
	}
}

func addGo[T Word](dst, x, y []T, p *params) {
	q := p.q[0]
	for i := range dst {
		dst[i] = T(down(uint64(x[i])+uint64(y[i]), q))
	}
}

func subGo[T Word](dst, x, y []T, p *params) {
	q := p.q[0]
	for i := range dst {
		dst[i] = T(up(uint64(x[i])-uint64(y[i]), q))
	}
}

func mulGo[T Word](dst, x, y []T, p *params) {
	q, qInv := p.q[0], p.qInv[0]
	for i := range dst {
		dst[i] = T(word.MulMontgomery(uint64(x[i]), uint64(y[i]), q, qInv))
	}
}

func sumDiffGo[T Word](sum, diff, x, y []T, p *params) {
	q := p.q[0]
	for i := range sum {
		a, b := uint64(x[i]), uint64(y[i])
		sum[i], diff[i] = T(down(a+b, q)), T(up(a-b, q))
	}
}

func offsetGo[T Word](dst, x []T, w Const, p *params) {
	q := p.q[0]
	for i := range dst {
		dst[i] = T(down(uint64(x[i])+w.w, q))
	}
}

func scaleGo[T Word](dst, x []T, w Const, p *params) {
	q := p.q[0]
	for i := range dst {
		dst[i] = T(scaleMod(uint64(x[i]), w, q))
	}
}

func mulAddGo[T Word](dst, x, y []T, w Const, p *params) {
	q := p.q[0]
	for i := range dst {
		dst[i] = T(down(uint64(x[i])+scaleMod(uint64(y[i]), w, q), q))
	}
}

func butterflyGo[T Word](sum, diff, x, y []T, w Const, p *params) {
	q := p.q[0]
	for i := range sum {
		a, b := uint64(x[i]), scaleMod(uint64(y[i]), w, q)
		sum[i], diff[i] = T(down(a+b, q)), T(up(a-b, q))
	}
}

func portableRing32() ring32Kernels {
	return ring32Kernels{
		ringKernels: portableRing[uint32](), lanes: 1,
		lift: liftGo, liftRandom: liftRandomGo, pack: packGo, voronoi: voronoiGo, skip: skipGo,
		chainUp: chainUpGo, chainDown: chainDownGo, weightedSum: weightedSumGo, crosswise: crosswiseGo, nonzero: nonzeroGo, dot: dotGo,
	}
}

func liftAbove(x uint32, limit, delta uint64) uint64 {
	return uint64(x) + delta&uint64(int64(limit-uint64(x))>>63)
}

func liftGo(dst []uint64, x []uint32, limit, delta uint64, _ int) {
	for i := range dst {
		dst[i] = liftAbove(x[i], limit, delta)
	}
}

func liftRandomGo(dst []uint64, x []uint32, draws []uint16, q, delta uint64) {
	for i := range dst {
		dst[i] = liftAbove(x[i], uint64(draws[i])*q>>16, delta)
	}
}

func packGo(dst []uint32, x []uint64) {
	for i := range dst {
		dst[i] = uint32(x[i])
	}
}

func voronoiGo(dst, x []uint32, w, ratio Const, p *params) {
	q := p.q[0]
	for i := range dst {
		f, _ := bits.Mul64(scaleMod(uint64(x[i]), w, q), ratio.w)
		dst[i] = uint32(up(2*f-ratio.c>>32, q))
	}
}

func (p *params) mul32(x, y uint32) uint32 {
	return uint32(word.MulMontgomery(uint64(x), uint64(y), p.q[0], p.qInv[0]))
}

func chainUpGo(x, k, powers, chains []uint32, p *params) {
	for i := range x {
		chain := &chains[i%Chains]
		x[i] = p.mul32(p.mul32(x[i], k[i]), *chain)
		*chain = p.mul32(*chain, max(powers[i]-1, 1))
	}
}

func chainDownGo(x, _, powers, chains []uint32, p *params) {
	for i := len(x) - 1; i >= 0; i-- {
		chain := &chains[i%Chains]
		x[i] = p.mul32(x[i], *chain)
		*chain = p.mul32(*chain, max(powers[i]-1, 1))
	}
}

func weightedSumGo(terms, x, y, k []uint32, sums []uint64, p *params) {
	for i := range terms {
		terms[i] = p.mul32(x[i], y[i])
		product := uint64(terms[i]) * uint64(2*k[i]+1)
		sums[0] += product
		sums[8] += product >> 32
	}
}

func crosswiseGo(a, b, x, y, z []uint32, p *params) {
	for i := range a {
		a[i], b[i] = p.mul32(y[i], z[i]), p.mul32(x[i], z[i])
	}
}

// dotGo returns the sum of the products modulo 2⁶⁴, and the sum of their high halves.
func dotGo(x, y []uint32, _ *params) (wrapped, highs uint64) {
	for i, v := range y[:len(x)] {
		product := uint64(x[i]) * uint64(v)
		wrapped, highs = wrapped+product, highs+product>>32
	}
	return wrapped, highs
}

// skipGo returns a number of leading words that are all at least limit: here
// all of them, in assembly as many as fill four vectors at a time.
func skipGo(x []uint32, limit uint32) int {
	for i, v := range x {
		if v < limit {
			return i
		}
	}
	return len(x)
}

// nonzeroGo returns how many words are not 0.
func nonzeroGo(x []uint32, _ *params) (count uint32) {
	for _, v := range x {
		count += uint32(-uint64(v) >> 63) // min(v, 1)
	}
	return count
}
