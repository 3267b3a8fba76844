package ntt

import (
	"context"
	"fmt"
	"slices"

	"github.com/kummer/kummer/internal/convolve"
	"github.com/kummer/kummer/internal/parallel"
)

// An Operand is a polynomial b, transformed once for many products. Each then
// takes about two thirds of the time of a product of the lengths that it was
// prepared for. It is immutable and safe for concurrent use.
type Operand struct {
	plan    convolve.Product
	threads int
	kind    Kind
	n       int
	b       []uint64
}

// NewOperand prepares a copy of b for products of one kind with operands of n
// values, or for [Linear] of at most n. The other arguments and the errors are
// those of [ConvolveContext].
func NewOperand(b []uint64, n int, modulus uint64, opts ProductOptions) (*Operand, error) {
	threads, err := checkProduct(n, len(b), modulus, opts)
	if err != nil {
		return nil, err
	}
	o := &Operand{
		plan:    convolve.NewProduct(convolve.Kind(opts.Kind), n, len(b), modulus, threads),
		threads: threads, kind: opts.Kind, n: n,
	}
	if err := o.plan.Keep(parallel.NewTeam(context.Background(), threads), b); err != nil {
		return nil, err
	}
	o.b = slices.Clone(b)
	return o, nil
}

// Convolve returns the product of a and the operand, with the conventions of
// [Convolve] for dst. The error wraps [ErrLength] if the operand was not
// prepared for the length of a, or [ErrMemory].
func (o *Operand) Convolve(dst, a []uint64) ([]uint64, error) {
	return o.ConvolveContext(context.Background(), dst, a)
}

// ConvolveContext is [Operand.Convolve] with a context. Once ctx is done it
// returns ctx.Err(), and dst may hold anything.
func (o *Operand) ConvolveContext(ctx context.Context, dst, a []uint64) ([]uint64, error) {
	if len(a) > o.n || len(a) < o.n && o.kind != Linear {
		return nil, fmt.Errorf("%w: a has %d values, and the %v operand was prepared for %d", ErrLength, len(a), o.kind, o.n)
	}
	return multiply(ctx, o.threads, &o.plan, dst, a, o.b)
}
