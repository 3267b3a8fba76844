package bernoulli

import (
	"slices"

	"github.com/kummer/kummer/internal/planner"
)

// recoverMissing returns B_r for r = 0, α, 2α, … below p−1, where α is the least
// even r with c^r = 1. The congruence for c says nothing about these, so as in
// section 4 it takes the one for γ, which at these r is a DFT of length N = (p−1)/α:
//
//	(γ^r − 1)/r · B_r = Σ_t (γ^r)^t · Σ_{i ≡ t mod N} γ^−i·2·f_γ(γ^i),  i < (p−1)/2.
func (c *computation) recoverMissing() []uint32 {
	missing := make([]uint32, c.Index)
	missing[0] = 1
	if c.Index == 1 {
		return missing
	}
	ring, sums := c.ring, c.innerSums()
	for j := 1; j < c.Index; j++ {
		r := 2 * uint64(c.Len()/c.Index*j)
		x, sum := ring.Pow(c.Gamma, r), uint64(0)
		for t := c.Index - 1; t >= 0; t-- {
			sum = ring.Add(ring.Mul(sum, x), uint64(sums[t]))
		}
		missing[j] = uint32(ring.Mul(ring.Mul(sum, r), ring.Inv(x-1)))
	}
	return missing
}

// recoveryScratch is a worker's buffers in innerSums. Only worker 0 uses the last two.
type recoveryScratch struct{ sums, terms, arguments, weights []uint32 }

func (c *computation) recoveryScratch(worker, width int) recoveryScratch {
	b := c.buffersOf(worker)
	return recoveryScratch{b.next()[:width], b.next()[:width], b.next()[:width], b.next()[:width]}
}

// innerSums returns the sum over i for each t.
//
// Run k of the terms is run 0 with its arguments times up^k and its weights times
// down^k. So the runs are added up first, and the weights of run 0 wait until the end.
func (c *computation) innerSums() []uint32 {
	const runsPerTask = 64
	ring := c.ring
	width, gammaInverse := planner.RunLength/c.Index*c.Index, ring.Inv(c.Gamma)
	up, down := ring.Pow(c.Gamma, uint64(width)), ring.Pow(gammaInverse, uint64(width))
	first := c.recoveryScratch(0, width)
	ring.Geometric(first.arguments, gammaInverse, c.Gamma)
	ring.Geometric(first.weights, ring.R, gammaInverse)
	for worker := range c.Threads {
		clear(c.recoveryScratch(worker, width).sums)
	}
	c.team.Worth(c.RecoveryNanos).Chunks(c.Len(), width*runsPerTask, func(worker, from, to int) {
		s := c.recoveryScratch(worker, width)
		factor, weight := ring.Pow(c.Gamma, uint64(from)), ring.Pow(gammaInverse, uint64(from))
		for left := to - from; left > 0; left -= width {
			terms := s.terms[:min(left, width)]
			ring.Voronoi(terms, first.arguments, ring.Const(factor), c.Gamma)
			ring.MulAdd(s.sums[:len(terms)], s.sums, terms, ring.Const(weight))
			factor, weight = ring.Mul(factor, up), ring.Mul(weight, down)
		}
	})

	sums := make([]uint32, c.Index)
	for worker := range c.Threads {
		partial := c.recoveryScratch(worker, width).sums
		ring.Product(partial, partial, first.weights)
		for period := range slices.Chunk(partial, c.Index) {
			ring.Plus(sums, sums, period)
		}
	}
	return sums
}
