package ntt

import "github.com/kummer/kummer/internal/transform"

// A Plan32 is a [Plan] on 32-bit words, for a prime below 2³². It takes half the memory,
// and spares the conversions that a Plan makes to reach the same kernels. Primes below
// 2³⁰ are the fastest, and then those below 2³¹.
type Plan32 struct{ plan transform.Smooth[uint32] }

// NewPlan32 is [NewPlan] for a [Plan32].
func NewPlan32(n int, q uint32, opts Options) (*Plan32, error) {
	spec, err := transform.NewSpec(n, uint64(q), transform.Options(opts))
	if err != nil {
		return nil, err
	}
	plan, err := transform.NewSmooth32(spec)
	if err != nil {
		return nil, err
	}
	return &Plan32{plan}, nil
}

// Len returns n, the length of one transform.
func (p *Plan32) Len() int { return p.plan.N }

// Modulus returns q.
func (p *Plan32) Modulus() uint32 { return uint32(p.plan.Q) }

// Root returns ω, or ψ if the plan is negacyclic.
func (p *Plan32) Root() uint32 { return uint32(p.plan.GivenRoot()) }

// Forward is [Plan.Forward].
func (p *Plan32) Forward(dst, src []uint32) ([]uint32, error) {
	return p.plan.Apply(&p.plan.Forward, dst, src)
}

// Inverse is [Plan.Inverse].
func (p *Plan32) Inverse(dst, src []uint32) ([]uint32, error) {
	return p.plan.Apply(&p.plan.Inverse, dst, src)
}

// ForwardBitReversed is [Plan.ForwardBitReversed].
func (p *Plan32) ForwardBitReversed(dst, src []uint32) ([]uint32, error) {
	return p.plan.BitReversed(false, dst, src)
}

// InverseBitReversed is [Plan.InverseBitReversed].
func (p *Plan32) InverseBitReversed(dst, src []uint32) ([]uint32, error) {
	return p.plan.BitReversed(true, dst, src)
}

// ForwardTruncated is [Plan.ForwardTruncated].
func (p *Plan32) ForwardTruncated(dst, src []uint32, count int) ([]uint32, error) {
	return p.plan.ForwardTruncated(dst, src, count)
}

// InverseTruncated is [Plan.InverseTruncated].
func (p *Plan32) InverseTruncated(dst, src []uint32) ([]uint32, error) {
	return p.plan.InverseTruncated(dst, src)
}
