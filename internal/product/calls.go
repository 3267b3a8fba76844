package product

import (
	"cmp"
	"context"

	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/modulo"
	"github.com/kummer/kummer/internal/parallel"
)

// This file is the calls of package ntt, with its conventions for dst. They are not generic, and are not inlined: a package
// that saw a generic type or call of this one would compile it again, with all the transforms below it.

// A Request is the checked arguments of a product. The modulus is 0 for 2⁶⁴.
type Request struct {
	Kind    Kind
	Modulus uint64
	Threads int
}

// Short64 makes the linear product in the capacity of dst, with no plan, or returns false where a plan would do better.
//
//go:noinline
func Short64(dst, a, b []uint64, modulus uint64) bool { return modulo.Short(dst, a, b, modulus) }

// Short32 is [Short64] on 32-bit words.
//
//go:noinline
func Short32(dst, a, b []uint32, modulus uint64) bool { return modulo.Short(dst, a, b, modulus) }

// Multiply64 returns any product of a and b.
//
//go:noinline
func Multiply64(ctx context.Context, dst, a, b []uint64, r Request) ([]uint64, error) {
	p := NewPlan[uint64](r.Kind, len(a), len(b), r.Modulus, r.Threads)
	return p.call(ctx, r.Threads, dst, a, b)
}

// Multiply32 is [Multiply64] on 32-bit words.
//
//go:noinline
func Multiply32(ctx context.Context, dst, a, b []uint32, r Request) ([]uint32, error) {
	p := NewPlan[uint32](r.Kind, len(a), len(b), r.Modulus, r.Threads)
	return p.call(ctx, r.Threads, dst, a, b)
}

// A Kept returns the product of a with an operand that was transformed beforehand.
type Kept[W kernel.Word] func(ctx context.Context, dst, a []W) ([]W, error)

// Keep64 prepares a copy of b for products with operands of n values.
//
//go:noinline
func Keep64(b []uint64, n int, r Request) (Kept[uint64], error) { return keep(b, n, r) }

// Keep32 is [Keep64] on 32-bit words.
//
//go:noinline
func Keep32(b []uint32, n int, r Request) (Kept[uint32], error) { return keep(b, n, r) }

func keep[W kernel.Word](b []W, n int, r Request) (Kept[W], error) {
	p := NewPlan[W](r.Kind, n, len(b), r.Modulus, r.Threads)
	words := p.keptWords(b)
	if err := memory.Check(uint64(memory.WordsFor[W](len(b)))+words, 0); err != nil {
		return nil, err
	}
	b, errClone := memory.Clone(b)
	store, errStore := memory.New[uint64](int(words))
	if err := cmp.Or(errClone, errStore); err != nil {
		return nil, err
	}
	if words > 0 {
		p.keep(parallel.NewTeam(context.Background(), r.Threads), store, b)
		p.makeCodelet()
	}
	return func(ctx context.Context, dst, a []W) ([]W, error) { return p.call(ctx, r.Threads, dst, a, b) }, nil
}

func (p *Plan[W]) call(ctx context.Context, threads int, dst, a, b []W) ([]W, error) {
	const fewTerms = 1 << 12 // whose scratch is too small to check
	n, err := p.kind.Len(len(a), len(b)), ctx.Err()
	if err == nil && (n > cap(dst) || len(a)+len(b) > fewTerms) {
		dst, err = memory.Destination(dst[:0], n, p.scratchWords(threads, len(a), len(b)))
	}
	if err != nil {
		return nil, err
	}
	if err := p.Multiply(parallel.NewTeam(ctx, threads), dst[:n], a, b); err != nil {
		return nil, err
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return dst[:n], nil
}
