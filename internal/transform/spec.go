// Package transform is the public plans of smooth length, and what all public plans have in common: their
// checks, their conventions for dst, their inverses, their shifts and their batches. A [DFT] presents
// an algorithm in natural order, and [SmoothDFT] says which algorithm takes which length.
package transform

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/bits"

	"github.com/kummer/kummer/internal/cost"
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
	Root        uint64
	Threads     int
	Negacyclic  bool
	Shift       uint64
	Batch       int
	Interleaved bool
}

// A Spec is the checked arguments of a plan.
type Spec struct {
	N int
	// Root has the order N. Psi is 0, or for a negacyclic transform the square root of it that has the order 2N.
	Q, Root, Psi uint64
	// Shift is reduced, and 1 for none.
	Shift uint64
	// Batch is the number of transforms in a slice. It is at least 2 if Interleaved.
	Batch       int
	Interleaved bool
	// Team is the threads inside one transform. Where that is one, those of batchTeam share the transforms of a batch.
	Team, batchTeam parallel.Team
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
	s := Spec{N: n, Q: q, Batch: max(opts.Batch, 1), Interleaved: opts.Interleaved && opts.Batch > 1}
	switch {
	case opts.Batch < 0:
		return Spec{}, fmt.Errorf("a batch of %d is %w: use 1 or more", opts.Batch, fault.ErrRange)
	case s.Batch > MaxLength/n:
		return Spec{}, fmt.Errorf("%w: a batch of %d transforms of length %d has more than %d values", fault.ErrLength, s.Batch, n, MaxLength)
	}
	if err := s.setRoots(opts); err != nil {
		return Spec{}, err
	}
	if s.Shift = cmp.Or(opts.Shift, 1) % q; s.Shift == 0 {
		return Spec{}, fmt.Errorf("the shift %d is %w: it is 0 modulo %d", opts.Shift, fault.ErrRange, q)
	}
	s.setTeams(threads)
	return s, nil
}

func (s *Spec) setRoots(opts Options) (err error) {
	if !opts.Negacyclic {
		s.Root, err = checkRoot(opts.Root, uint64(s.N), s.Q)
		return err
	}
	if s.Psi, err = checkRoot(opts.Root, 2*uint64(s.N), s.Q); err != nil {
		return s.withAdvice(err)
	}
	m := word.NewModulus(s.Q)
	s.Root = m.Pow(s.Psi, 2)
	return nil
}

// withAdvice adds to the error of a negacyclic plan the incomplete transform that takes its place, if the length is a power of two.
func (s *Spec) withAdvice(err error) error {
	twos := (s.Q - 1) & -(s.Q - 1)
	if !errors.Is(err, fault.ErrRoot) || !word.IsPowerOfTwo(s.N) || twos < 4 || twos > uint64(s.N) {
		return err
	}
	n := int(twos / 2)
	return fmt.Errorf("%w; x^%d+1 splits only into factors of degree %d: to transform one polynomial so, as FIPS 203 does, "+
		"take length %d with Batch: %[3]d and Interleaved, and call ForwardBitReversed", err, s.N, s.N/n, n)
}

func (s *Spec) setTeams(threads int) {
	const tasksPerThread = 4
	switch all := Team(threads, s.Len()); {
	case s.Batch == 1 || s.isMatrix():
		s.Team = all
	case s.N < cost.SharedBlockWords || s.Batch >= tasksPerThread*threads:
		s.batchTeam = all
	default:
		s.Team = Team(threads, s.N)
	}
}

// isMatrix reports whether package interleaved takes the batch.
func (s *Spec) isMatrix() bool { return s.Interleaved && s.N > 1 && word.IsPowerOfTwo(s.N) }

// Len returns the values in a slice.
func (s *Spec) Len() int { return s.N * s.Batch }

// One returns one transform of the batch.
func (s Spec) One() Spec {
	s.Batch, s.Interleaved, s.batchTeam = 1, false, parallel.Team{}
	return s
}

// firstPoint returns the point of value 0. That of value j is Root^j times as much.
func (s *Spec) firstPoint() uint64 {
	m := word.NewModulus(s.Q)
	return m.Mul(s.Shift, cmp.Or(s.Psi, 1))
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

// WithRoot returns one cyclic transform of another length, with a root of that order and no shift.
func (s Spec) WithRoot(n int, root uint64) Spec {
	s.N, s.Root, s.Psi, s.Shift = n, root, 0, 1
	return s.One()
}

// Check refuses a slice that does not have the plan's length. The zero Spec refuses all.
func (s *Spec) Check(name string, length int) error {
	switch {
	case length == s.Len() && s.N > 0:
		return nil
	case s.Batch > 1:
		return fmt.Errorf("%w: %s has %d values, and a batch of %d transforms of length %d has %d", fault.ErrLength, name, length, s.Batch, s.N, s.Len())
	}
	return fmt.Errorf("%w: %s has %d values, and the plan is for %d", fault.ErrLength, name, length, s.N)
}
