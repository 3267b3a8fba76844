// Package transform is what the public DFT plans have in common: their checks, their
// conventions for dst, and their inverses. A [DFT] presents one of the engines in
// natural order, and choose.go says which engine takes which length.
package transform

import (
	"context"
	"fmt"
	"math/bits"
	"slices"

	"github.com/kummer/kummer/internal/fault"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/word"
)

// MaxLength is the longest transform or product: 2³⁰, or 2²⁴ with 32-bit addresses.
const MaxLength = 1 << (24 + 6*(bits.UintSize/64))

// runLength is the values that a linear pass handles at a time.
const runLength = 1 << 12

// Base is the checked arguments of a plan. Its zero value refuses all input.
type Base struct {
	N       int
	Q, Root uint64
	Team    parallel.Team
	Field   *kernel.Field
}

// CheckLength refuses a length that no plan may have.
func CheckLength(n int) error {
	if n < 1 || n > MaxLength {
		return fmt.Errorf("%w: %d is not from 1 to %d", fault.ErrLength, n, MaxLength)
	}
	return nil
}

// New checks a length, a prime, a root of that order or 0 for the default, and
// a number of threads.
func New(n int, q, root uint64, threads int) (Base, error) {
	if err := CheckLength(n); err != nil {
		return Base{}, err
	}
	threads, err := parallel.Threads(threads)
	if err != nil {
		return Base{}, err
	}
	if q >= kernel.WordLimit {
		return Base{}, fmt.Errorf("modulus %d is %w: a transform needs a prime below 2^62", q, fault.ErrRange)
	}
	if err := word.CheckRoot(uint64(n), q); err != nil {
		return Base{}, err
	}
	switch {
	case root == 0:
		root = word.RootOfUnity(uint64(n), q)
	case root%q == 0:
		return Base{}, fmt.Errorf("%w: %d is 0 modulo %d", fault.ErrRoot, root, q)
	case word.Order(root, q) != uint64(n):
		return Base{}, fmt.Errorf("%w: %d has order %d modulo %d, not %d", fault.ErrRoot, root, word.Order(root, q), q, n)
	}
	return Base{n, q, root % q, Team(threads, n), kernel.NewField(q)}, nil
}

// Team returns as many of the threads as n values can use. Each needs scratch.
func Team(threads, n int) parallel.Team {
	return parallel.NewTeam(context.Background(), min(threads, n/runLength+2))
}

// withRoot returns the base for another length, and a root of that order.
func (b Base) withRoot(n int, root uint64) Base {
	b.N, b.Root = n, root
	return b
}

// Check refuses a slice that does not have the plan's length.
func (b *Base) Check(name string, x []uint64) error {
	if len(x) != b.N || b.N == 0 {
		return fmt.Errorf("%w: %s has %d values, and the plan is for %d", fault.ErrLength, name, len(x), b.N)
	}
	return nil
}

// Slices checks dst and src, and makes room for an empty dst. If they overlap partly,
// it moves src into dst. So the two results are the same or apart.
func (b *Base) Slices(dst, src []uint64) (to, from []uint64, err error) {
	if err = b.Check("src", src); err != nil {
		return nil, nil, err
	}
	if dst, err = memory.Destination(dst, b.N); err != nil {
		return nil, nil, err
	}
	if memory.Skewed(dst, src) {
		copy(dst, src)
		src = dst
	}
	return dst, src, nil
}

// Reduce sets dst to src modulo Q. They are the same or apart.
func (b *Base) Reduce(dst, src []uint64) {
	for len(dst) > 0 {
		n := min(len(dst), runLength)
		if !b.Field.Reduced(src[:n]) {
			b.Field.Residues(dst[:n], src)
		} else if &dst[0] != &src[0] {
			copy(dst[:n], src)
		}
		dst, src = dst[n:], src[n:]
	}
}

// Scale divides x by N.
func (b *Base) Scale(x []uint64) {
	w := b.Field.Const(b.Field.Inv(uint64(b.N)))
	for run := range slices.Chunk(x, runLength) {
		b.Field.Scale(run, run, w)
	}
}

// A DFT is a transform in natural order, on scratch that its caller supplies.
type DFT interface {
	// ScratchWords is a whole number of cache lines.
	ScratchWords() uint64
	// Transform sets dst to the DFT of src, which may hold any integers. They
	// are the same or apart.
	Transform(team parallel.Team, dst, src, scratch []uint64)
}

// Forward runs a DFT with the conventions of the public plans.
func (b *Base) Forward(dft DFT, dst, src []uint64) ([]uint64, error) {
	if err := b.Check("src", src); err != nil {
		return nil, err
	}
	scratch, err := memory.Get(dft.ScratchWords())
	if err != nil {
		return nil, err
	}
	defer scratch.Put()
	if dst, src, err = b.Slices(dst, src); err != nil {
		return nil, err
	}
	dft.Transform(b.Team, dst, src, scratch.Words)
	return dst, nil
}

// Inverse undoes Forward. The DFT at 1/ω is the one at ω read backwards.
func (b *Base) Inverse(dft DFT, dst, src []uint64) ([]uint64, error) {
	dst, err := b.Forward(dft, dst, src)
	if err != nil {
		return nil, err
	}
	slices.Reverse(dst[1:])
	b.Scale(dst)
	return dst, nil
}

// lines rounds words up to whole cache lines.
func lines(words int) uint64 { return uint64(memory.WordsFor[uint64](words)) }
