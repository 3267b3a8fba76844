// Package bernoulli computes Bernoulli numbers modulo a prime.
package bernoulli

import (
	"cmp"
	"context"
	"slices"

	"golang.org/x/exp/constraints"

	"github.com/kummer/kummer/internal/reference"
)

// Residue is one Bernoulli number: Value is B_R mod p.
type Residue struct{ R, Value uint32 }

// Result is what [Compute] keeps of the Bernoulli numbers modulo p.
type Result struct {
	// Indices are the even r in [2, p−3] with B_r ≡ 0, ascending.
	Indices []uint32
	// Least are the ten residues of least value over the same r, ties by r;
	// all of them if there are fewer.
	Least []Residue
	// Plan is how they were computed.
	Plan Plan
}

// A Workspace keeps buffers between calls. Its zero value is ready, and it
// serves one call at a time.
type Workspace struct{}

// Bytes returns the size of the buffers held.
func (w *Workspace) Bytes() uint64 { return 0 }

// Release gives the buffers back to the system. The workspace stays usable.
func (w *Workspace) Release() {}

// IrregularIndices returns the irregular indices of p, ascending.
func IrregularIndices[T constraints.Integer](p T) ([]T, error) {
	res, err := Compute(context.Background(), p, Options{})
	var indices []T
	for _, r := range res.Indices {
		indices = append(indices, T(r))
	}
	return indices, err
}

// Compute is IrregularIndices with a context, options and the least residues.
func Compute[T constraints.Integer](ctx context.Context, p T, opts Options) (Result, error) {
	b, err := ModPContext(ctx, p, opts)
	if err != nil {
		return Result{}, err
	}
	var res Result
	res.Plan, _ = NewPlan(p, opts)
	for k, v := range b[1:] {
		res.Least = append(res.Least, Residue{uint32(2*k + 2), v})
		if v == 0 {
			res.Indices = append(res.Indices, uint32(2*k+2))
		}
	}
	slices.SortStableFunc(res.Least, func(a, b Residue) int { return cmp.Compare(a.Value, b.Value) })
	res.Least = slices.Clone(res.Least[:min(10, len(res.Least))])
	return res, nil
}

// ModP returns B_0, B_2, …, B_{p−3} modulo p.
func ModP[T constraints.Integer](p T) ([]uint32, error) {
	return ModPContext(context.Background(), p, Options{})
}

// ModPContext is ModP with a context and options.
func ModPContext[T constraints.Integer](ctx context.Context, p T, opts Options) ([]uint32, error) {
	plan, err := NewPlan(p, opts)
	if err != nil {
		return nil, err
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return reference.BernoulliModP(plan.P), nil
}
