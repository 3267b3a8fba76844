package ntt

import (
	"context"
	"fmt"

	"github.com/kummer/kummer/internal/product"
)

// An Operand is a polynomial b, transformed once for many products. Each then
// takes about two thirds of the time of a product of the lengths that it was
// prepared for. It is immutable and safe for concurrent use.
type Operand struct{ operand operand[uint64] }

// NewOperand prepares a copy of b for products of one kind with operands of n
// values, or for [Linear] of at most n. The other arguments and the errors are
// those of [ConvolveContext].
func NewOperand(b []uint64, n int, modulus uint64, opts ProductOptions) (*Operand, error) {
	if err := checkModulus(modulus); err != nil {
		return nil, err
	}
	return newOperand64(b, n, modulus, opts)
}

// NewOperandUint64 is [NewOperand] for products modulo 2⁶⁴.
func NewOperandUint64(b []uint64, n int, opts ProductOptions) (*Operand, error) {
	return newOperand64(b, n, twoTo64, opts)
}

func newOperand64(b []uint64, n int, modulus uint64, opts ProductOptions) (*Operand, error) {
	o, err := newOperand(product.Keep64, b, n, modulus, opts)
	if err != nil {
		return nil, err
	}
	return &Operand{o}, nil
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
	return o.operand.convolve(ctx, dst, a)
}

// An Operand32 is an [Operand] on 32-bit words.
type Operand32 struct{ operand operand[uint32] }

// NewOperand32 is [NewOperand] for an [Operand32].
func NewOperand32(b []uint32, n int, modulus uint32, opts ProductOptions) (*Operand32, error) {
	if err := checkModulus(uint64(modulus)); err != nil {
		return nil, err
	}
	o, err := newOperand(product.Keep32, b, n, uint64(modulus), opts)
	if err != nil {
		return nil, err
	}
	return &Operand32{o}, nil
}

// Convolve is [Operand.Convolve].
func (o *Operand32) Convolve(dst, a []uint32) ([]uint32, error) {
	return o.ConvolveContext(context.Background(), dst, a)
}

// ConvolveContext is [Operand.ConvolveContext].
func (o *Operand32) ConvolveContext(ctx context.Context, dst, a []uint32) ([]uint32, error) {
	return o.operand.convolve(ctx, dst, a)
}

type operand[W uint32 | uint64] struct {
	times product.Kept[W] // nil in the zero value, which is the empty polynomial
	kind  Kind
	n     int
}

func newOperand[W uint32 | uint64](keep func([]W, int, product.Request) (product.Kept[W], error), b []W, n int, modulus uint64, opts ProductOptions) (operand[W], error) {
	o := operand[W]{kind: opts.Kind, n: n}
	r, err := opts.request(n, len(b), modulus)
	if err == nil {
		o.times, err = keep(b, n, r)
	}
	return o, err
}

func (o *operand[W]) convolve(ctx context.Context, dst, a []W) ([]W, error) {
	switch {
	case len(a) > o.n || len(a) < o.n && o.kind != Linear:
		return nil, fmt.Errorf("%w: a has %d values, and the %v operand was prepared for %d", ErrLength, len(a), o.kind, o.n)
	case o.times == nil:
		return dst[:0], ctx.Err()
	}
	return o.times(ctx, dst, a)
}
