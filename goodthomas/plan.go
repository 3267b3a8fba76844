// Package goodthomas computes the DFT of any length that divides q−1, modulo any
// prime q below 2⁶⁴, in one dimension or several.
//
// It splits a length into coprime parts, which by the index maps of Good and
// Thomas need no twiddle factors, and gives each part the method that suits it:
// the power-of-two or mixed-radix transforms of package ntt, Rader's, or
// Bluestein's. The options and the errors are those of package ntt.
//
// The method itself is in internal/goodthomas, and internal/anylength chooses the parts.
package goodthomas

import (
	"github.com/kummer/kummer/internal/anylength"
	"github.com/kummer/kummer/internal/transform"
	"github.com/kummer/kummer/ntt"
)

// A Plan is the DFT of one length modulo one prime, with the conventions of
// [ntt.Plan] for dst, and for all the [ntt.Options]. It is immutable and safe for concurrent use.
type Plan struct{ plan transform.Plan[uint64] }

// NewPlan returns the plan for a prime q and any length n that divides
// q−1 and is at most [ntt.MaxLength]. A transform takes time n·log n.
//
// The error wraps [ntt.ErrLength], [ntt.ErrRange], [ntt.ErrNotPrime],
// [ntt.ErrRoot] or [ntt.ErrMemory].
func NewPlan(n int, q uint64, opts ntt.Options) (*Plan, error) {
	spec, err := transform.NewSpec(n, q, transform.Options(opts))
	if err != nil {
		return nil, err
	}
	plan, err := anylength.NewPlan(spec)
	if err != nil {
		return nil, err
	}
	return &Plan{plan}, nil
}

// Len returns n, the length of one transform.
func (p *Plan) Len() int { return p.plan.N }

// Modulus returns q.
func (p *Plan) Modulus() uint64 { return p.plan.Q }

// Root returns ω, or ψ if the plan is negacyclic.
func (p *Plan) Root() uint64 { return p.plan.GivenRoot() }

// Forward returns dst[j] = Σ src[i]·ω^(i·j), in natural order. src has n values,
// which need not be reduced. dst is empty, or has n values, and may overlap src.
//
// The error wraps [ntt.ErrLength] or [ntt.ErrMemory].
func (p *Plan) Forward(dst, src []uint64) ([]uint64, error) {
	return p.plan.Apply(&p.plan.Forward, dst, src)
}

// Inverse undoes [Plan.Forward], the division by n included, on the same terms.
func (p *Plan) Inverse(dst, src []uint64) ([]uint64, error) {
	return p.plan.Apply(&p.plan.Inverse, dst, src)
}
