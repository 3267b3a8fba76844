// Package rader computes a DFT of odd length modulo a prime by Rader's method.
// For a prime length n, and a generator z of the units modulo n,
//
//	Σ a[k]·ω^(k·z^t) = a[0] + Σ ω^(z^(t−s)) · a[z^−s],
//
// which is a cyclic convolution of length n−1. Unlike Bluestein's method it
// multiplies the inputs by nothing first, so small inputs stay small.
//
// For a composite n, prime powers included, the units are one long axis and
// some short ones, as [Decompose] shows. Only the long axis is padded with
// zeros. Indices that share a factor with n make smaller convolutions.
//
// Package goodthomas chooses between this method and the others. The options
// and the errors are those of package ntt.
//
// The method itself is in internal/rader, and internal/cyclic keeps its short axes cyclic.
package rader

import (
	"fmt"

	"github.com/kummer/kummer/internal/anylength"
	"github.com/kummer/kummer/internal/rader"
	"github.com/kummer/kummer/internal/word"

	"github.com/kummer/kummer/internal/transform"
	"github.com/kummer/kummer/modarith"
	"github.com/kummer/kummer/ntt"
)

// A Factor is a prime power in n. Its units are a cyclic group of order D·E.
type Factor struct {
	modarith.PrimePower
	// D is coprime to E, and to the D of every other factor.
	D, E int
}

// A Decomposition is the factors of n, ascending. The units modulo n are a
// cyclic group of order Long, times one of order E for each factor.
type Decomposition []Factor

// Long returns the length of the long axis: the product of all D.
func (d Decomposition) Long() int {
	long := 1
	for _, f := range d {
		long *= f.D
	}
	return long
}

func checkOdd(n int) error {
	if n < 1 || n%2 == 0 {
		return fmt.Errorf("%w: Rader's method needs an odd length from 1 on, not %d", ntt.ErrLength, n)
	}
	return nil
}

// Decompose returns the decomposition of the units modulo an odd n ≥ 1, from
// section 5 of Hart, Harvey and Ong. Each prime goes into the D of the first
// factor that has its highest power, so the long axis is as long as it can be.
//
// The error wraps [ntt.ErrLength].
func Decompose(n int) (Decomposition, error) {
	if err := checkOdd(n); err != nil {
		return nil, err
	}
	var d Decomposition
	for _, f := range rader.Decompose(word.Factor(uint64(n))) {
		d = append(d, Factor{modarith.PrimePower(f.PrimePower), int(f.D), int(f.E)})
	}
	return d, nil
}

// A Plan is the DFT of one length modulo one prime, with the conventions of
// [ntt.Plan] for dst, and for all the [ntt.Options]. It holds its fixed operands transformed, some tens of bytes for each value.
// It is immutable and safe for concurrent use.
type Plan struct{ line anylength.Line }

// NewPlan returns the plan for a prime q and an odd length n that divides
// q−1 and is at most [ntt.MaxLength]. No E of its decomposition may have a prime
// factor above 251; those up to 13 are fast.
//
// The error wraps [ntt.ErrLength], [ntt.ErrRange], [ntt.ErrNotPrime],
// [ntt.ErrRoot] or [ntt.ErrMemory].
func NewPlan(n int, q uint64, opts ntt.Options) (*Plan, error) {
	if err := checkOdd(n); err != nil {
		return nil, err
	}
	spec, err := transform.NewSpec(n, q, transform.Options(opts))
	if err != nil {
		return nil, err
	}
	line, err := anylength.NewLine(spec, anylength.Rader)
	if err != nil {
		return nil, err
	}
	return &Plan{line}, nil
}

// Len returns n, the length of one transform.
func (p *Plan) Len() int { return p.line.N }

// Modulus returns q.
func (p *Plan) Modulus() uint64 { return p.line.Q }

// Root returns ω, or ψ if the plan is negacyclic.
func (p *Plan) Root() uint64 { return p.line.GivenRoot() }

// Forward returns dst[l] = Σ src[k]·ω^(k·l), in natural order. src has n values,
// which need not be reduced. dst is empty, or has n values, and may overlap src.
//
// The error wraps [ntt.ErrLength] or [ntt.ErrMemory].
func (p *Plan) Forward(dst, src []uint64) ([]uint64, error) {
	return p.line.Apply(&p.line.Forward, dst, src)
}

// Inverse undoes [Plan.Forward], the division by n included, on the same terms.
func (p *Plan) Inverse(dst, src []uint64) ([]uint64, error) {
	return p.line.Apply(&p.line.Inverse, dst, src)
}

// Operands returns the two operands of the largest convolution for src, reduced,
// in new slices. For a prime n, with z its least primitive root, they are
// u[s] = src[z^−s] and v[s] = ω^(z^s). For any n they have a value for each unit:
// an array whose axes are the E in order and then, varying fastest, the long one.
// src is one transform, even of a batch. In a negacyclic or shifted plan, src[k] stands for (Shift·ψ)^k·src[k].
//
// The error wraps [ntt.ErrLength] or [ntt.ErrMemory].
func (p *Plan) Operands(src []uint64) (u, v []uint64, err error) { return p.line.Operands(src) }
