package ntt

import (
	"github.com/kummer/kummer/internal/transform"
)

// Options are the choices in a DFT plan, here and in packages goodthomas, rader
// and bluestein. The zero value is one transform, with the default root, on one thread.
type Options struct {
	// Root is the root of unity ω. Its order must be the length, and is checked.
	// 0 means modarith.RootOfUnity(n, q). With Negacyclic it is ψ, and its order is 2n.
	Root uint64
	// Threads is the most goroutines inside one call, up to 4096. 0 means 1.
	Threads int
	// Negacyclic makes value j the input, as a polynomial, at ψ^(2j+1) in place of ω^j.
	// Pointwise products of such values are then products modulo x^n + 1, and 2n must
	// divide q−1. For a power of two it costs nothing more.
	Negacyclic bool
	// Shift puts the points on a coset: value j is the input at Shift·ω^j, or at Shift·ψ^(2j+1). 0 means 1,
	// and any other multiple of q is an error. For a power of two it goes into the twiddle factors.
	Shift uint64
	// Batch is the number of transforms in one slice, which lie one after another. 0 means 1.
	// A slice then has Batch·n values, at most [MaxLength].
	Batch int
	// Interleaved puts entry i of transform k at i·Batch + k, so that the transforms are the columns of a matrix.
	// For a power of two nothing is transposed, and a Batch that is a multiple of 16 is the fastest.
	Interleaved bool
}

// A Plan is the DFT of one length n modulo one prime q:
//
//	dst[j] = Σ src[i]·ω^(i·j)
//
// With [Options.Batch], each method does to every transform of a slice what it says of one.
//
// Its methods take dst first and return the result. A nil or empty dst lends its
// capacity if that is enough, and is replaced if not; any other must have the
// length of the result. It may overlap src. After an error neither has changed.
//
// On one thread, with room in dst, the methods do not allocate once their scratch
// memory is warm. A Plan is immutable and safe for concurrent use.
type Plan struct{ plan transform.Smooth[uint64] }

// NewPlan returns the plan for any prime q and a length n that divides q−1,
// is at most [MaxLength], and has no prime factor above 7. Powers of two are
// the fastest. A plan holds less than a megabyte, whatever its length.
//
// The error wraps [ErrLength], [ErrRange], [ErrNotPrime] or [ErrRoot].
func NewPlan(n int, q uint64, opts Options) (*Plan, error) {
	spec, err := transform.NewSpec(n, q, transform.Options(opts))
	if err != nil {
		return nil, err
	}
	plan, err := transform.NewSmooth64(spec)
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

// Forward returns the DFT of the n values of src, in natural order, unscaled.
//
// The error wraps [ErrLength] or [ErrMemory].
func (p *Plan) Forward(dst, src []uint64) ([]uint64, error) {
	return p.plan.Apply(&p.plan.Forward, dst, src)
}

// Inverse undoes [Plan.Forward], the division by n included, on the same terms.
func (p *Plan) Inverse(dst, src []uint64) ([]uint64, error) {
	return p.plan.Apply(&p.plan.Inverse, dst, src)
}

// ForwardBitReversed is [Plan.Forward] with value j at the index whose log₂ n
// bits are those of j reversed. It saves a permutation, so use it wherever the
// order does not matter. n must be a power of two.
func (p *Plan) ForwardBitReversed(dst, src []uint64) ([]uint64, error) {
	return p.plan.BitReversed(false, dst, src)
}

// InverseBitReversed undoes [Plan.ForwardBitReversed], the division by n
// included, on the same terms.
func (p *Plan) InverseBitReversed(dst, src []uint64) ([]uint64, error) {
	return p.plan.BitReversed(true, dst, src)
}

// ForwardTruncated returns the first count values that [Plan.ForwardBitReversed]
// gives for src padded with zeros. Both count and len(src) are from 0 to n, and
// the time follows the larger of them with no jump at a power of two.
//
// In a batch, count is for one transform: src has Batch·z values for a z from 0 to n, and the result has Batch·count.
//
// The error wraps [ErrLength] or [ErrMemory].
func (p *Plan) ForwardTruncated(dst, src []uint64, count int) ([]uint64, error) {
	return p.plan.ForwardTruncated(dst, src, count)
}

// InverseTruncated returns the len(src) coefficients that [Plan.ForwardTruncated]
// turns into src. So it recovers any polynomial, such as a product, from as many
// values as it has coefficients. It has the same errors.
func (p *Plan) InverseTruncated(dst, src []uint64) ([]uint64, error) {
	return p.plan.InverseTruncated(dst, src)
}
