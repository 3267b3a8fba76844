package bernoulli

import (
	"context"

	"github.com/kummer/kummer/internal/character"
	"github.com/kummer/kummer/internal/word"
)

// ErrDiscriminant is a d that is not a fundamental discriminant, is 1, or is too large; or a p that divides d.
var ErrDiscriminant = character.ErrDiscriminant

// A Character is the quadratic character χ = (d/·) of a fundamental discriminant d. Its methods are the functions of this package for
// the generalised Bernoulli numbers B_{r,χ}, with the same options, guards and errors. They also return [ErrDiscriminant] if p divides d.
//
// B_{r,χ} is 0 unless r has the parity of χ, which is odd for d < 0. For d = −4, the Euler number E_{r−1} is −2·B_{r,χ}/r.
//
// A Character must come from [NewCharacter]. It is immutable, and holds 2·|d| bytes.
type Character struct{ chi *character.Character }

// NewCharacter returns the character for any fundamental discriminant d ≠ 1 with |d| < 2²⁰. The error wraps [ErrDiscriminant].
func NewCharacter(d int) (*Character, error) {
	chi, err := character.New(d)
	if err != nil {
		return nil, err
	}
	return &Character{chi}, nil
}

// Discriminant returns d.
func (c *Character) Discriminant() int { return c.chi.D }

func (c *Character) check(p uint64) (uint32, error) {
	prime, err := word.CheckOddPrime(p)
	if err != nil {
		return 0, err
	}
	return prime, c.chi.Check(prime)
}

// IrregularIndices returns the r in [1, p−1] of the parity of χ for which p divides B_{r,χ}, ascending.
func (c *Character) IrregularIndices(p uint64) ([]uint32, error) {
	result, err := c.Compute(context.Background(), p, Options{})
	return result.Indices, err
}

// Compute is [Character.IrregularIndices] with a context and options, and with the least residues over the same r.
func (c *Character) Compute(ctx context.Context, p uint64, opts Options) (Result, error) {
	prime, err := c.check(p)
	if err != nil {
		return Result{}, err
	}
	return compute(ctx, c.chi, prime, opts)
}

// ModP returns B_{r,χ} mod p at index r/2, for every r below p of the parity of χ. For an even χ the first is B_{0,χ} = 0.
func (c *Character) ModP(p uint64) ([]uint32, error) {
	return c.ModPContext(context.Background(), p, Options{})
}

// ModPContext is [Character.ModP] with a context and options.
func (c *Character) ModPContext(ctx context.Context, p uint64, opts Options) ([]uint32, error) {
	prime, err := c.check(p)
	if err != nil {
		return nil, err
	}
	return computeAll(ctx, c.chi, prime, opts)
}

// Single returns B_{r,χ} mod p for any r, in O(p) time. It uses no transform and no vector kernel.
func (c *Character) Single(p, r uint64) (uint32, error) {
	return c.SingleContext(context.Background(), p, r, Options{})
}

// SingleContext is [Character.Single] with a context and options, of which it reads Threads and Progress.
func (c *Character) SingleContext(ctx context.Context, p, r uint64, opts Options) (uint32, error) {
	if _, err := c.check(p); err != nil {
		return 0, err
	}
	residue, err := single(ctx, c.chi, p, r, opts)
	return uint32(residue), err
}

// NewPlan returns the plan that [Character.Compute] would follow. Its C is 0, as no multiplier is needed.
func (c *Character) NewPlan(p uint64, opts Options) (Plan, error) {
	prime, err := c.check(p)
	if err != nil {
		return Plan{}, err
	}
	return newPlan(c.chi, prime, opts)
}
