package bernoulli

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"golang.org/x/exp/constraints"

	"github.com/kummer/kummer/internal/character"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/voronoi"
	"github.com/kummer/kummer/internal/word"
)

// ErrNotIntegral is a B_r that has p in its denominator, and so no residue
// modulo p. That is so exactly when r is a positive multiple of p−1.
var ErrNotIntegral = errors.New("not p-integral")

// Single returns B_r mod p, in [0, p), for an odd prime p < 2³² and any r ≥ 0.
// B_1 is −1/2.
//
// It takes O(p) time on one thread and less than a megabyte. It uses no
// transform and no vector kernel, so it can audit [ModP] and [Compute]. It is
// safe for concurrent use.
//
// The error wraps [ErrRange], [ErrNotPrime] or [ErrNotIntegral].
func Single[T constraints.Integer](p, r T) (T, error) {
	return SingleContext(context.Background(), p, r, Options{})
}

// SingleContext is [Single] with a context and options, of which it reads
// Threads and Progress. The error may also be that of the context.
func SingleContext[T constraints.Integer](ctx context.Context, p, r T, opts Options) (T, error) {
	prime, err := word.CheckOddPrime(p)
	if err != nil {
		return 0, err
	}
	if r < 0 {
		return 0, fmt.Errorf("r = %d is %w: r must not be negative", r, ErrRange)
	}
	residue, err := single(ctx, nil, uint64(prime), uint64(r), opts)
	return T(residue), err
}

// single takes a prime that has been checked. chi is nil for the plain numbers.
//
//go:noinline
func single(ctx context.Context, chi *character.Character, p, r uint64, opts Options) (residue uint64, err error) {
	threads, err := parallel.Threads(opts.Threads)
	if err != nil {
		return 0, err
	}
	meter, mod := parallel.NewMeter(1, opts.Progress), word.NewModulus(p)
	team := parallel.NewTeam(ctx, threads).Metered(meter).Worth(1)
	if chi == nil {
		residue, err = singleResidue(team, p, r)
	} else {
		residue = chi.Single(team, &mod, r)
	}
	if err = cmp.Or(err, ctx.Err()); err != nil {
		return 0, err
	}
	meter.Finish()
	return residue, nil
}

func singleResidue(team parallel.Team, p, r uint64) (uint64, error) {
	switch {
	case r == 0:
		return 1, nil
	case r == 1:
		return (p - 1) / 2, nil
	case r%2 == 1:
		return 0, nil
	case r%(p-1) == 0:
		return 0, fmt.Errorf("for p = %d, B_%d is %w: p-1 divides r, so p divides the denominator", p, r, ErrNotIntegral)
	}
	// Kummer's congruence: B_r/r mod p depends only on r mod p−1.
	return r % p * voronoi.Quotient(team, p, r%(p-1)) % p, nil
}
