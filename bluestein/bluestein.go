// Package bluestein computes a DFT of any length modulo a prime as one
// convolution. For an odd length n, and ξ = ω^((n+1)/2) so that ξ² = ω,
//
//	Σ a[k]·ω^(k·l) = ξ^(l²) · Σ ξ^−(l−k)² · ξ^(k²)·a[k].
//
// This is the umbrella algorithm of Hart, Harvey and Ong. An even length has
// triangular numbers in place of the squares, and needs no root of order 2n.
//
// Package goodthomas chooses between this method and the others. The options
// and the errors are those of package ntt.
//
// The method itself is in internal/bluestein.
package bluestein

import (
	"github.com/kummer/kummer/internal/anylength"
	"github.com/kummer/kummer/internal/transform"
	"github.com/kummer/kummer/ntt"
)

// A Plan is the DFT of one length modulo one prime, with the conventions of
// [ntt.Plan] for dst, and for all the [ntt.Options]. It holds its fixed operand transformed, up to 64 bytes for each value. It is
// immutable and safe for concurrent use.
type Plan struct{ line anylength.Line }

// NewPlan returns the plan for a prime q and any length n that divides
// q−1 and is at most [ntt.MaxLength].
//
// The error wraps [ntt.ErrLength], [ntt.ErrRange], [ntt.ErrNotPrime],
// [ntt.ErrRoot] or [ntt.ErrMemory].
func NewPlan(n int, q uint64, opts ntt.Options) (*Plan, error) {
	spec, err := transform.NewSpec(n, q, transform.Options(opts))
	if err != nil {
		return nil, err
	}
	line, err := anylength.NewLine(spec, anylength.Bluestein)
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

// Operands returns the two polynomials that Forward multiplies for src, reduced,
// in new slices. For odd n they are u[k] = ξ^(k²)·src[k] and v[k] = ξ^−(k²), and
// the product is cyclic. For even n they are u[k] = ω^(k(k+1)/2)·src[k] and
// v[k] = ω^−(k(k−1)/2), and it is negacyclic. Either way, value l of the DFT is
// coefficient l of the product over v[l].
// src is one transform, even of a batch. In a negacyclic or shifted plan, src[k] stands for (Shift·ψ)^k·src[k].
//
// The error wraps [ntt.ErrLength] or [ntt.ErrMemory].
func (p *Plan) Operands(src []uint64) (u, v []uint64, err error) { return p.line.Operands(src) }
