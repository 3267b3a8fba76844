package ntt

import (
	"context"
	"fmt"

	"github.com/kummer/kummer/internal/convolve"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/parallel"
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
	o := new(Operand)
	if err := o.operand.prepare(b, n, modulus, opts); err != nil {
		return nil, err
	}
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
	return o.operand.convolve(ctx, dst, a)
}

// An Operand32 is an [Operand] on 32-bit words.
type Operand32 struct{ operand operand[uint32] }

// NewOperand32 is [NewOperand] for an [Operand32].
func NewOperand32(b []uint32, n int, modulus uint32, opts ProductOptions) (*Operand32, error) {
	if err := checkModulus(uint64(modulus)); err != nil {
		return nil, err
	}
	o := new(Operand32)
	if err := o.operand.prepare(b, n, uint64(modulus), opts); err != nil {
		return nil, err
	}
	return o, nil
}

// Convolve is [Operand.Convolve].
func (o *Operand32) Convolve(dst, a []uint32) ([]uint32, error) {
	return o.ConvolveContext(context.Background(), dst, a)
}

// ConvolveContext is [Operand.ConvolveContext].
func (o *Operand32) ConvolveContext(ctx context.Context, dst, a []uint32) ([]uint32, error) {
	return o.operand.convolve(ctx, dst, a)
}

type operand[W kernel.Word] struct {
	plan    convolve.Product[W]
	threads int
	kind    Kind
	n       int
	b       []W
}

func (o *operand[W]) prepare(b []W, n int, modulus uint64, opts ProductOptions) error {
	threads, err := checkProduct(n, len(b), opts)
	if err != nil {
		return err
	}
	*o = operand[W]{plan: convolve.NewProduct[W](convolve.Kind(opts.Kind), n, len(b), modulus, threads), threads: threads, kind: opts.Kind, n: n}
	if err := memory.Check(uint64(memory.WordsFor[W](len(b)))+o.plan.KeptWords(b), 0); err != nil {
		return err
	}
	if o.b, err = memory.Clone(b); err != nil {
		return err
	}
	return o.plan.Keep(parallel.NewTeam(context.Background(), threads), b)
}

func (o *operand[W]) convolve(ctx context.Context, dst, a []W) ([]W, error) {
	if len(a) > o.n || len(a) < o.n && o.kind != Linear {
		return nil, fmt.Errorf("%w: a has %d values, and the %v operand was prepared for %d", ErrLength, len(a), o.kind, o.n)
	}
	return multiply(ctx, o.threads, &o.plan, convolve.Kind(o.kind).Len(len(a), len(o.b)), dst, a, o.b)
}
