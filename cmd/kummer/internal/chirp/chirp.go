// Package chirp finds the irregular indices of a prime by one chirp transform of
// the whole length h = (p−1)/2. It is the second opinion for the primes that
// package bernoulli has only one method for, and shares nothing with it but the
// polynomial product, whose bounds are for the worst case.
//
// For a primitive root γ and r = 2k, Voronoi's congruence with c = γ is
//
//	(γ^r − 1)/r · B_r = Σ a_i·γ^(2ik),  a_i = 2·f_γ(γ^i)·γ^−i,  0 ≤ i < h.
//
// As 2ik = (i+k)² − i² − k², the sum is γ^(−k²)·Σ u_i·v_(i+k), with u_i = a_i·γ^(−i²)
// and v_t = γ^(t²). The i and the k are cut into blocks that fit in memory, and each
// block of k takes one middle product with each block of i.
package chirp

import (
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/kummer/kummer/bernoulli"
	"github.com/kummer/kummer/cmd/kummer/internal/results"
	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/modarith"
	"github.com/kummer/kummer/ntt"
)

const (
	// bytesPerValue is the memory for each value of a block: 8 for u, 16 for v, 8
	// each for the product and the sums, and 48 inside the product, which the
	// runtime may hold twice.
	bytesPerValue = 140
	processBytes  = 24 << 20
	// mostBlocks bounds the time, which grows with their number.
	mostBlocks = 32
	// collectFrom is the block length from which it pays to give memory back after a prime.
	collectFrom = 1 << 18
)

// blockLength returns the longest power of two that fits, or h if h is less.
func blockLength(p uint32, limit uint64) (uint64, error) {
	h, length := uint64(p/2), uint64(ntt.MaxLength/4)
	for length*mostBlocks >= h {
		if needed(min(length, h)) <= limit {
			return min(length, h), nil
		}
		length /= 2
	}
	return 0, fmt.Errorf("%w: computing p = %d afresh needs %s, and the limit is %s",
		bernoulli.ErrMemory, p, memory.Format(needed(max(2*length, 1))), memory.Format(limit))
}

func needed(length uint64) uint64 { return processBytes + bytesPerValue*length }

// NewPlan returns the memory and time that [Compute] takes within a limit. The
// error wraps [bernoulli.ErrMemory].
func NewPlan(p uint32, limit uint64) (bernoulli.Plan, error) {
	length, err := blockLength(p, limit)
	if err != nil {
		return bernoulli.Plan{}, err
	}
	blocks := (uint64(p/2) + length - 1) / length
	return bernoulli.Plan{P: p, MemoryBytes: needed(length), EstimatedTime: time.Duration(blocks*blocks*length) * cost.ChirpNanos}, nil
}

// Compute is [bernoulli.Compute] for an odd prime, with no plan in the result. It
// uses the threads, the memory limit and the progress of the options.
func Compute(ctx context.Context, p uint32, opts bernoulli.Options) (bernoulli.Result, error) {
	if opts.MemoryLimit == 0 {
		opts.MemoryLimit = math.MaxUint64
	}
	length, err := blockLength(p, opts.MemoryLimit)
	if err != nil {
		return bernoulli.Result{}, err
	}
	if length >= collectFrom {
		defer memory.Release() // the next prime is planned as if this one were gone
	}
	return inBlocks(ctx, p, length, opts)
}

func inBlocks(ctx context.Context, p uint32, length uint64, opts bernoulli.Options) (bernoulli.Result, error) {
	f, err := newField(p)
	if err != nil {
		return bernoulli.Result{}, err
	}
	h := uint64(p / 2)
	var arena memory.Arena
	defer arena.Release()
	words, err := arena.Take(5 * int(length))
	if err != nil {
		return bernoulli.Result{}, err
	}
	u, product, sums, v := words[:length], words[length:2*length], words[2*length:3*length], words[3*length:5*length-1]
	found := findings{checksum: 1} // the term of B_0
	for k := uint64(0); k < h; k += length {
		clear(sums)
		for i := uint64(0); i < h; i += length {
			f.inputs(u, i)
			slices.Reverse(u)
			f.squares(v, f.gamma, i+k)
			product, err = ntt.ConvolveContext(ctx, product, u, v, uint64(p), ntt.ProductOptions{Kind: ntt.Middle, Threads: opts.Threads})
			if err != nil {
				return bernoulli.Result{}, err
			}
			for j, x := range product {
				sums[j] = (sums[j] + x) % f.p
			}
			if opts.Progress != nil {
				opts.Progress(min((float64(k)+float64(length)*float64(i)/float64(h))/float64(h), 1))
			}
		}
		first := max(k, 1)
		numbers := sums[first-k : min(length, h-k)]
		f.divide(numbers, first, u, product)
		found.add(f, numbers, first)
	}
	// Over all r the sum is −4, of which r = 1 gives −2.
	if (found.checksum+2)%f.p != 0 {
		return bernoulli.Result{}, fmt.Errorf("%w for p = %d in the chirp transform", bernoulli.ErrChecksum, p)
	}
	return found.Result, nil
}

// A field is the residues modulo p, in the plainest arithmetic.
type field struct{ p, gamma, gammaInverse uint64 }

func newField(p uint32) (field, error) {
	gamma, err := modarith.PrimitiveRoot(uint64(p))
	f := field{p: uint64(p), gamma: gamma}
	f.gammaInverse = f.power(gamma, f.p-2)
	return f, err
}

func (f field) mul(a, b uint64) uint64 { return a * b % f.p }

func (f field) power(base, exponent uint64) uint64 {
	result := uint64(1)
	for ; exponent > 0; exponent /= 2 {
		if exponent%2 == 1 {
			result = f.mul(result, base)
		}
		base = f.mul(base, base)
	}
	return result
}

// squares sets dst to base^(t²) for t from first on.
func (f field) squares(dst []uint64, base, first uint64) {
	value, step, ratio := f.power(f.power(base, first), first), f.power(base, 2*first+1), f.mul(base, base)
	for t := range dst {
		dst[t] = value
		value, step = f.mul(value, step), f.mul(step, ratio)
	}
}

// inputs sets dst to u_i for i from first on, and to 0 from h on.
func (f field) inputs(dst []uint64, first uint64) {
	count := min(uint64(len(dst)), f.p/2-first)
	clear(dst[count:])
	f.squares(dst[:count], f.gammaInverse, first)
	previous := f.mul(f.power(f.gamma, first), f.gammaInverse) // γ^(i−1)
	weight := f.power(f.gammaInverse, first)
	for i := range dst[:count] {
		twice := (2*(f.gamma*previous/f.p) + f.p + 1 - f.gamma) % f.p // 2·f_γ(γ^i)
		dst[i] = f.mul(dst[i], f.mul(twice, weight))
		previous, weight = f.mul(previous, f.gamma), f.mul(weight, f.gammaInverse)
	}
}

// divide turns the sums for k from first ≥ 1 on into B_2k, by multiplying each by
// 2k/(γ^(k²)·(γ^2k − 1)). One inversion serves them all. The other slices are scratch.
func (f field) divide(sums []uint64, first uint64, divisors, before []uint64) {
	f.squares(divisors[:len(sums)], f.gamma, first)
	all, power, ratio := uint64(1), f.power(f.gamma, 2*first), f.mul(f.gamma, f.gamma)
	for j := range sums {
		divisors[j] = f.mul(divisors[j], power-1)
		before[j] = all
		all, power = f.mul(all, divisors[j]), f.mul(power, ratio)
	}
	inverse := f.power(all, f.p-2)
	for j := len(sums) - 1; j >= 0; j-- {
		sums[j] = f.mul(f.mul(sums[j], 2*(first+uint64(j))), f.mul(inverse, before[j]))
		inverse = f.mul(inverse, divisors[j])
	}
}

// findings are what is kept of the Bernoulli numbers so far.
type findings struct {
	bernoulli.Result
	checksum uint64 // Σ 2^r·(r+1)·B_r over even r
}

// add takes in B_2k for k from first on.
func (s *findings) add(f field, numbers []uint64, first uint64) {
	r, weight := 2*first, f.power(4, first)
	for _, value := range numbers {
		s.checksum = (s.checksum + f.mul(f.mul(weight, r+1), value)) % f.p
		if value == 0 {
			s.Indices = append(s.Indices, uint32(r))
		}
		// The r ascend, so a tie goes to the one that is there already.
		if len(s.Least) < results.LeastCount || value < uint64(s.Least[results.LeastCount-1].Value) {
			s.Least = append(s.Least, bernoulli.Residue{R: uint32(r), Value: uint32(value)})
			slices.SortFunc(s.Least, results.ByValue)
			s.Least = s.Least[:min(len(s.Least), results.LeastCount)]
		}
		r, weight = r+2, f.mul(weight, 4)
	}
}
