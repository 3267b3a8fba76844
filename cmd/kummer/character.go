package main

import (
	"context"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/kummer/kummer/bernoulli"
	"github.com/kummer/kummer/cmd/kummer/internal/input"
	"github.com/kummer/kummer/internal/character"
)

// A family is the Bernoulli numbers that a command works on: those of a character, or the plain ones if that is nil.
type family struct{ chi *bernoulli.Character }

func addCharacter(cmd *cobra.Command, f *family) {
	addFlag(cmd, &f.chi, "character", parseCharacter, "take the numbers B_{r,χ} of the quadratic character of the discriminant `D`, such as -4 or 5")
}

func parseCharacter(text string) (*bernoulli.Character, error) {
	sign, size := 1, strings.ReplaceAll(strings.TrimSpace(text), "−", "-")
	if rest, found := strings.CutPrefix(size, "-"); found {
		sign, size = -1, rest
	} else {
		size = strings.TrimPrefix(size, "+")
	}
	if strings.IndexAny(size, "+-") == 0 || sign < 0 && strings.ContainsAny(size, "+-") {
		return nil, input.Errorf("%s is unclear: write D as one number, with at most one sign", input.Quote(text))
	}
	n, err := input.Number(size)
	if err != nil {
		return nil, err
	}
	if n >= character.Limit {
		return nil, input.Errorf("%s is too large: D must be below 2^20 in size", input.Quote(text))
	}
	return bernoulli.NewCharacter(sign * int(n))
}

// check refuses a prime that divides the discriminant, so that a list fails before its first result.
func (f family) check(primes ...uint32) error {
	for _, p := range primes {
		if f.chi != nil && int64(f.chi.Discriminant())%int64(p) == 0 {
			return fmt.Errorf("%w: p = %d divides d = %d", bernoulli.ErrDiscriminant, p, f.chi.Discriminant())
		}
	}
	return nil
}

func (f family) compute(ctx context.Context, p uint32, opts bernoulli.Options) (bernoulli.Result, error) {
	if f.chi == nil {
		return bernoulli.Compute(ctx, p, opts)
	}
	return f.chi.Compute(ctx, uint64(p), opts)
}

func (f family) plan(p uint32, opts bernoulli.Options) (bernoulli.Plan, error) {
	if f.chi == nil {
		return bernoulli.NewPlan(p, opts)
	}
	return f.chi.NewPlan(uint64(p), opts)
}

func (f family) single(ctx context.Context, p uint32, r uint64, opts bernoulli.Options) (uint32, error) {
	if f.chi == nil {
		value, err := bernoulli.SingleContext(ctx, uint64(p), r, opts)
		return uint32(value), err
	}
	return f.chi.SingleContext(ctx, uint64(p), r, opts)
}

// all returns B_r for r = first, first+2, ….
func (f family) all(ctx context.Context, p uint32, opts bernoulli.Options) (residues []uint32, first uint64, err error) {
	if f.chi == nil {
		residues, err = bernoulli.ModPContext(ctx, p, opts)
		return residues, 0, err
	}
	if residues, err = f.chi.ModPContext(ctx, uint64(p), opts); err != nil || f.chi.Discriminant() < 0 {
		return residues, 1, err
	}
	return residues[1:], 2, nil
}
