package bernoulli

import (
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/planner"
	"github.com/kummer/kummer/internal/word"
)

// fill sets row i₂ of the matrix to 2·f_c(γ^(n·i₂)·γ^(2m·i₁)), with i₁ in the
// order of the horizontal DFT. The 2 stands for the other half of the sum, as
// f_c is odd. Each row is the same sequence times a constant, and
// f_c(c·y) = ⌊c·y/p⌋ − (c−1)/2.
func (r *run) fill() {
	const stepsPerTask = 64
	ring, m, n := r.ring, r.Rows, r.Columns
	columns := kernel.NewPowers(&ring.Ring, ring.Inv(r.C), ring.Pow(r.Gamma, 2*uint64(m)), uint64(n))
	nextRow := ring.Pow(r.Gamma, uint64(n))
	// A step is a run of one row, or as many short rows as fill a run.
	width, height := min(n, planner.Run), max(planner.Run/n, 1)
	runs, nextStep := word.CeilDiv(n, width), ring.Pow(nextRow, uint64(height))

	r.team.Worth(r.InputCost).For(runs*word.CeilDiv(m, height*stepsPerTask), func(worker, task int) {
		first, from := task/runs*height*stepsPerTask, task%runs*width
		base, count := r.buffers(worker)[0], min(width, n-from)
		r.horizontal.Inputs(base[:count], from)
		columns.At(base[:count], base)
		for rows, ratio := 1, nextRow; rows < height; rows, ratio = 2*rows, ring.Mul(ratio, ratio) {
			ring.Scale(base[rows*n:min(2*rows, height)*n], base, ring.Const(ratio))
		}
		factor := ring.Pow(nextRow, uint64(first))
		for row := first; row < m && row-first < height*stepsPerTask; row += height {
			dst := r.matrix[row*n+from:][:min(height, m-row)*count]
			ring.Voronoi(dst, base, ring.Const(factor), r.C)
			factor = ring.Mul(factor, nextStep)
		}
	})
}

// recoverMissing returns B_r for r = 0, α, 2α, … below p−1, where α is the least
// even r with c^r = 1. The congruence for c says nothing about these, so as in
// section 4 it takes the one for γ, which at these r is a DFT of length N = (p−1)/α:
//
//	(γ^r − 1)/r · B_r = Σ_t (γ^r)^t · Σ_{i ≡ t mod N} γ^−i·2·f_γ(γ^i),  i < (p−1)/2.
func (r *run) recoverMissing() []uint32 {
	missing := make([]uint32, r.Index)
	if missing[0] = 1; r.Index == 1 {
		return missing
	}
	const runsPerTask = 64
	ring, half := r.ring, int(r.P/2)
	width, gammaInv := planner.Run/r.Index*r.Index, ring.Inv(r.Gamma)
	up, down := ring.Pow(r.Gamma, uint64(width)), ring.Pow(gammaInv, uint64(width))
	// Run k of the terms is run 0 with its arguments times up^k and its weights
	// times down^k, so the weights of run 0 wait until the end.
	arguments, weights := r.buffers(0)[2][:width], r.buffers(0)[3][:width]
	ring.Geometric(arguments, gammaInv, r.Gamma)
	ring.Geometric(weights, ring.R, gammaInv)
	for worker := range r.Threads {
		clear(r.buffers(worker)[0])
	}
	r.team.Worth(r.RecoveryCost).Chunks(half, width*runsPerTask, func(worker, from, to int) {
		buffers := r.buffers(worker)
		factor, weight := ring.Pow(r.Gamma, uint64(from)), ring.Pow(gammaInv, uint64(from))
		for left := to - from; left > 0; left -= width {
			sums, terms := buffers[0], buffers[1][:min(left, width)]
			ring.Voronoi(terms, arguments, ring.Const(factor), r.Gamma)
			ring.MulAdd(sums[:len(terms)], sums, terms, ring.Const(weight))
			factor, weight = ring.Mul(factor, up), ring.Mul(weight, down)
		}
	})

	sums := make([]uint32, r.Index)
	for worker := range r.Threads {
		partial := r.buffers(worker)[0][:width]
		for ring.Product(partial, partial, weights); len(partial) > 0; partial = partial[r.Index:] {
			ring.Plus(sums, sums, partial)
		}
	}
	for j := 1; j < r.Index; j++ {
		index := 2 * uint64(half/r.Index*j)
		x, sum := ring.Pow(r.Gamma, index), uint64(0)
		for t := r.Index - 1; t >= 0; t-- {
			sum = ring.Add(ring.Mul(sum, x), uint64(sums[t]))
		}
		missing[j] = uint32(ring.Mul(ring.Mul(sum, index), ring.Inv(x-1)))
	}
	return missing
}
