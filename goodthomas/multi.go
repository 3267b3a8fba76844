package goodthomas

import (
	"fmt"
	"slices"

	"github.com/kummer/kummer/internal/anylength"
	"github.com/kummer/kummer/internal/transform"
	"github.com/kummer/kummer/ntt"
)

// MultiOptions are the choices in a [MultiPlan]. The zero value is the default
// roots on one thread.
type MultiOptions struct {
	// Roots is nil, or has for each axis a root of unity as in [ntt.Options].
	Roots []uint64
	// Threads is as in [ntt.Options].
	Threads int
}

// A MultiPlan is the DFT of an array along all its axes, modulo one prime:
//
//	dst[j₀, j₁, …] = Σ src[i₀, i₁, …]·ω₀^(i₀·j₀)·ω₁^(i₁·j₁)…
//
// An array is one slice in row-major order: the last index varies fastest. The
// conventions for dst are those of [ntt.Plan]. It is immutable and safe for concurrent use.
type MultiPlan struct {
	plan  transform.Plan[uint64]
	shape []int
	roots []uint64
}

// NewMultiPlan returns the plan for a prime q. Each length divides q−1, and their product
// is at most [ntt.MaxLength]. An array with no axes has one value.
//
// The errors are those of [NewPlan].
func NewMultiPlan(shape []int, q uint64, opts MultiOptions) (*MultiPlan, error) {
	if opts.Roots != nil && len(opts.Roots) != len(shape) {
		return nil, fmt.Errorf("%w: %d axes and %d roots", ntt.ErrLength, len(shape), len(opts.Roots))
	}
	p := &MultiPlan{shape: slices.Clone(shape), roots: make([]uint64, len(shape))}
	copy(p.roots, opts.Roots)
	axes, size := make([]transform.Spec, len(shape)), 1
	for i, n := range shape {
		var err error
		if axes[i], err = transform.NewSpec(n, q, transform.Options{Root: p.roots[i], Threads: opts.Threads}); err != nil {
			return nil, fmt.Errorf("axis %d: %w", i, err)
		}
		if size > ntt.MaxLength/n {
			return nil, fmt.Errorf("%w: the shape %v has more than %d values", ntt.ErrLength, shape, ntt.MaxLength)
		}
		p.roots[i] = axes[i].Root
		size *= n
	}
	whole, err := transform.NewSpec(1, q, transform.Options{Threads: opts.Threads})
	if err != nil {
		return nil, err
	}
	whole.N, whole.Team = size, transform.Team(opts.Threads, size)
	if p.plan, err = anylength.NewArray(axes, whole); err != nil {
		return nil, err
	}
	return p, nil
}

// Len returns the number of values in an array.
func (p *MultiPlan) Len() int { return p.plan.N }

// Modulus returns q.
func (p *MultiPlan) Modulus() uint64 { return p.plan.Q }

// Shape returns the length of each axis, in a new slice.
func (p *MultiPlan) Shape() []int { return slices.Clone(p.shape) }

// Roots returns the root of each axis, in a new slice.
func (p *MultiPlan) Roots() []uint64 { return slices.Clone(p.roots) }

// Forward returns the DFT in natural order, unscaled. src has Len values, which
// need not be reduced. dst is empty, or has as many, and may overlap src.
//
// The error wraps [ntt.ErrLength] or [ntt.ErrMemory].
func (p *MultiPlan) Forward(dst, src []uint64) ([]uint64, error) {
	return p.plan.Apply(&p.plan.Forward, dst, src)
}

// Inverse undoes [MultiPlan.Forward], the division by Len included, on the same terms.
func (p *MultiPlan) Inverse(dst, src []uint64) ([]uint64, error) {
	return p.plan.Apply(&p.plan.Inverse, dst, src)
}
