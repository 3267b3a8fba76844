package bernoulli

import (
	"slices"

	"github.com/kummer/kummer/internal/planner"
)

// recoverMissing returns B_r for r = 0, α, 2α, … below p−1, where α is the least
// even r with c^r = 1. The congruence for c says nothing about such r, so as in
// section 4 it takes the one for γ, which at such r is a DFT of length N = (p−1)/α:
//
//	(γ^r − 1)/r · B_r = Σ_t (γ^r)^t · Σ_{i ≡ t mod N} γ^−i·2·f_γ(γ^i),  i < (p−1)/2.
func (job *computation) recoverMissing() []uint32 {
	missing := make([]uint32, job.Index)
	missing[0] = 1
	if job.Index == 1 {
		return missing
	}
	ring, sums := job.ring, job.innerSums()
	for j := 1; j < job.Index; j++ {
		r := 2 * uint64(job.Len()/job.Index*j)
		x, sum := ring.Pow(job.Gamma, r), uint64(0)
		for t := job.Index - 1; t >= 0; t-- {
			sum = ring.Add(ring.Mul(sum, x), uint64(sums[t]))
		}
		missing[j] = uint32(ring.Mul(ring.Mul(sum, r), ring.Inv(x-1)))
	}
	return missing
}

// recoveryScratch is a worker's buffers in innerSums. Only worker 0 uses the last two.
type recoveryScratch struct{ sums, terms, arguments, weights []uint32 }

func (job *computation) recoveryScratch(worker, width int) recoveryScratch {
	b := job.buffersOf(worker)
	return recoveryScratch{b.next()[:width], b.next()[:width], b.next()[:width], b.next()[:width]}
}

// innerSums returns the sum over i for each t.
//
// Run k of the terms is run 0 with its arguments times up^k and its weights times
// down^k. So the runs are added up first, and the weights of run 0 wait until the end.
func (job *computation) innerSums() []uint32 {
	const runsPerTask = 64
	ring := job.ring
	width, gammaInverse := planner.RecoveryRunLength/job.Index*job.Index, ring.Inv(job.Gamma)
	up, down := ring.Pow(job.Gamma, uint64(width)), ring.Pow(gammaInverse, uint64(width))
	first := job.recoveryScratch(0, width)
	ring.Geometric(first.arguments, gammaInverse, job.Gamma)
	ring.Geometric(first.weights, ring.R, gammaInverse)
	for worker := range job.Threads {
		clear(job.recoveryScratch(worker, width).sums)
	}
	job.team.Worth(job.RecoveryNanos).Chunks(job.Len(), width*runsPerTask, func(worker, from, to int) {
		s := job.recoveryScratch(worker, width)
		scale, weight := ring.Pow(job.Gamma, uint64(from)), ring.Pow(gammaInverse, uint64(from))
		for left := to - from; left > 0; left -= width {
			terms := s.terms[:min(left, width)]
			ring.Voronoi(terms, first.arguments, ring.Const(scale), job.Gamma)
			ring.MulAdd(s.sums[:len(terms)], s.sums, terms, ring.Const(weight))
			scale, weight = ring.Mul(scale, up), ring.Mul(weight, down)
		}
	})

	sums := make([]uint32, job.Index)
	for worker := range job.Threads {
		partial := job.recoveryScratch(worker, width).sums
		ring.Product(partial, partial, first.weights)
		for period := range slices.Chunk(partial, job.Index) {
			ring.Plus(sums, sums, period)
		}
	}
	return sums
}
