// Package bernoulli computes Bernoulli numbers modulo an odd prime p below 2³²,
// after Hart, Harvey and Ong, "Irregular primes to two billion".
//
// [IrregularIndices] and [ModP] find all of B_0, B_2, …, B_{p−3} at once, in
// time p·log p and a few times p bytes. Every run verifies the paper's checksum,
// which any one wrong residue fails, and counts the zeros apart from the scan
// for indices. [Single] finds one in time p by an unrelated method. [Compute],
// [ModPContext] and [SingleContext] add cancellation, threads and progress, and
// [NewPlan] says what a prime will take. [Table] finds the first n modulo a prime of any size.
// A [Character] has the same for the numbers B_{r,χ} of a quadratic character, and [Number] gives B_n as a fraction.
//
// All functions are safe for concurrent use, and start no threads unless asked.
//
// The file compute.go follows section 2 of the paper, on the engines internal/goodthomas,
// internal/rader and internal/bluestein. internal/planner chooses between them.
package bernoulli

import (
	"context"
	"fmt"

	"golang.org/x/exp/constraints"

	"github.com/kummer/kummer/internal/character"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/word"
)

// Residue is one Bernoulli number: Value is B_R mod p.
type Residue struct {
	R     uint32 `json:"r"`
	Value uint32 `json:"value"`
}

// Result is what [Compute] keeps of the Bernoulli numbers modulo p.
type Result struct {
	// Indices are the even r in [2, p−3] with B_r ≡ 0, ascending. A [Character] has its own r, here and in Least.
	Indices []uint32 `json:"indices"`
	// Least are the ten residues of least value over r in [2, p−3], ties by r;
	// all of them if there are fewer. [Single] can audit them later.
	Least []Residue `json:"least"`
	// Plan is how they were computed.
	Plan Plan `json:"plan"`
}

// IrregularIndices returns the even r in [2, p−3] for which p divides the
// numerator of B_r, ascending: none for a regular prime. It runs on one thread.
//
// The error wraps [ErrRange], [ErrNotPrime], [ErrMemory] or [ErrChecksum].
func IrregularIndices[T constraints.Integer](p T) ([]T, error) {
	result, err := Compute(context.Background(), p, Options{})
	if err != nil {
		return nil, err
	}
	indices := make([]T, len(result.Indices))
	for i, r := range result.Indices {
		indices[i] = T(r)
	}
	return indices, nil
}

// Compute is [IrregularIndices] with a context and options, and with the least
// residues in its result. The error may also be ctx.Err() or wrap [ErrMethod].
func Compute[T constraints.Integer](ctx context.Context, p T, opts Options) (Result, error) {
	prime, err := word.CheckOddPrime(p)
	if err != nil {
		return Result{}, err
	}
	return compute(ctx, nil, prime, opts)
}

//go:noinline
func compute(ctx context.Context, chi *character.Character, p uint32, opts Options) (Result, error) {
	plan, err := choose(chi, p, opts, false)
	if err != nil {
		return Result{}, err
	}
	return (&computation{Plan: plan, chi: chi}).execute(ctx, opts)
}

// ModP returns B_0, B_2, …, B_{p−3} modulo p, so that B_r is at index r/2. It
// runs on one thread, and has the errors of [IrregularIndices].
func ModP[T constraints.Integer](p T) ([]uint32, error) {
	return ModPContext(context.Background(), p, Options{})
}

// ModPContext is [ModP] with a context and options, and the errors of [Compute].
// The memory limit covers the result.
func ModPContext[T constraints.Integer](ctx context.Context, p T, opts Options) ([]uint32, error) {
	prime, err := word.CheckOddPrime(p)
	if err != nil {
		return nil, err
	}
	return computeAll(ctx, nil, prime, opts)
}

//go:noinline
func computeAll(ctx context.Context, chi *character.Character, p uint32, opts Options) ([]uint32, error) {
	plan, err := choose(chi, p, opts, true)
	if err != nil {
		return nil, err
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	r := &computation{Plan: plan, chi: chi}
	count := int(plan.P / 2)
	if chi != nil && !chi.IsOdd() { // it has both r = 0 and r = p−1
		count++
	}
	if r.all, err = memory.New[uint32](count); err != nil {
		return nil, fmt.Errorf("p = %d: %w", plan.P, err)
	}
	if _, err := r.execute(ctx, opts); err != nil {
		return nil, err
	}
	return r.all, nil
}
