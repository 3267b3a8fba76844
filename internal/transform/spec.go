// Package transform is the public plans of smooth length, and what all public plans have in common: their
// checks, their conventions for dst, their inverses and their negacyclic variants. A [DFT] presents
// an algorithm in natural order, and [SmoothDFT] says which algorithm takes which length.
package transform

import (
	"cmp"
	"context"
	"fmt"
	"math/bits"

	"github.com/kummer/kummer/internal/fault"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/word"
)

// MaxLength is the longest transform or product: 2³⁰, or 2²⁴ with 32-bit addresses.
const MaxLength = 1 << (24 + 6*(bits.UintSize/64))

// runLength is the values that a linear pass handles at a time.
const runLength = 1 << 12

// Options are those of package ntt.
type Options struct {
	Root       uint64
	Threads    int
	Negacyclic bool
}

// A Spec is the checked arguments of a plan.
type Spec struct {
	N int
	// Root has the order N. Psi is 0, or for a negacyclic transform the square root of it that has the order 2N.
	Q, Root, Psi uint64
	Team         parallel.Team
}

// NewSpec checks a length, a prime and the options.
func NewSpec(n int, q uint64, opts Options) (Spec, error) {
	if n < 1 || n > MaxLength {
		return Spec{}, fmt.Errorf("%w: %d is not from 1 to %d", fault.ErrLength, n, MaxLength)
	}
	threads, err := parallel.Threads(opts.Threads)
	if err != nil {
		return Spec{}, err
	}
	s := Spec{N: n, Q: q, Team: Team(threads, n)}
	if !opts.Negacyclic {
		s.Root, err = checkRoot(opts.Root, uint64(n), q)
		return s, err
	}
	if s.Psi, err = checkRoot(opts.Root, 2*uint64(n), q); err != nil {
		return Spec{}, err
	}
	m := word.NewModulus(q)
	s.Root = m.Pow(s.Psi, 2)
	return s, nil
}

// checkRoot returns a root of the given order, reduced, or for 0 the default one.
func checkRoot(root, order, q uint64) (uint64, error) {
	if err := word.CheckRoot(order, q); err != nil {
		return 0, err
	}
	switch {
	case root == 0:
		return word.RootOfUnity(order, q), nil
	case root%q == 0:
		return 0, fmt.Errorf("%w: %d is 0 modulo %d", fault.ErrRoot, root, q)
	case word.Order(root, q) != order:
		return 0, fmt.Errorf("%w: %d has order %d modulo %d, not %d", fault.ErrRoot, root, word.Order(root, q), q, order)
	}
	return root % q, nil
}

// Team returns as many of the threads as n values can use. Each needs scratch.
func Team(threads, n int) parallel.Team {
	return parallel.NewTeam(context.Background(), min(threads, n/runLength+2))
}

// GivenRoot returns the root as a caller sees it: ψ for a negacyclic transform, and else ω.
func (s *Spec) GivenRoot() uint64 { return cmp.Or(s.Psi, s.Root) }

// WithRoot returns the cyclic transform of another length, with a root of that order.
func (s Spec) WithRoot(n int, root uint64) Spec {
	s.N, s.Root, s.Psi = n, root, 0
	return s
}

// Check refuses a slice that does not have the plan's length. The zero Spec refuses all.
func (s *Spec) Check(name string, length int) error {
	if length != s.N || s.N == 0 {
		return fmt.Errorf("%w: %s has %d values, and the plan is for %d", fault.ErrLength, name, length, s.N)
	}
	return nil
}
