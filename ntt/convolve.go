package ntt

import (
	"cmp"
	"context"
	"fmt"

	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/product"
)

// Kind is a kind of product of two polynomials a and b.
type Kind int

// The kinds of product.
const (
	// Linear is a·b: len(a)+len(b)−1 values, or none if an operand is empty.
	Linear Kind = iota
	// Cyclic is a·b modulo x^n − 1, for two operands of n values: n values.
	Cyclic
	// Negacyclic is a·b modulo x^n + 1, for two operands of n values: n values.
	Negacyclic
	// Middle is the coefficients of a·b to which every value of the shorter
	// operand contributes: |len(a)−len(b)|+1 values from index min(len(a), len(b))−1
	// on, or none if an operand is empty.
	Middle
)

// String returns "linear", "cyclic", "negacyclic" or "middle".
func (k Kind) String() string {
	if k < Linear || k > Middle {
		return fmt.Sprintf("Kind(%d)", int(k))
	}
	return [...]string{"linear", "cyclic", "negacyclic", "middle"}[k]
}

// ProductOptions are the choices in a product. The zero value is a linear
// product on one thread.
type ProductOptions struct {
	Kind Kind
	// Threads is the most goroutines inside one product, up to 4096. 0 means 1.
	Threads int
}

// Convolve returns the coefficients of the product of the polynomials a and b
// modulo any modulus from 2 to 2⁶⁴−1: len(a)+len(b)−1 values, lowest first, or
// none if an operand is empty. The time has no jump at a power of two.
//
// The result is in dst if its capacity is enough, whatever its length, and in a
// new slice if not. dst may overlap a or b. Inputs need not be reduced.
//
// The error wraps [ErrRange] for a modulus below 2, [ErrLength] if
// len(a)+len(b)−1 exceeds [MaxLength], whatever the kind of product, or [ErrMemory]. dst is then unchanged.
func Convolve(dst, a, b []uint64, modulus uint64) ([]uint64, error) {
	if modulus >= 2 && product.Short64(dst, a, b, modulus) {
		return dst[:len(a)+len(b)-1], nil
	}
	return ConvolveContext(context.Background(), dst, a, b, modulus, ProductOptions{})
}

// ConvolveCyclic is [Convolve] for the [Cyclic] product. Operands of different
// lengths are an error that wraps [ErrLength]. A power of two takes half the
// time of the lengths around it.
func ConvolveCyclic(dst, a, b []uint64, modulus uint64) ([]uint64, error) {
	return ConvolveContext(context.Background(), dst, a, b, modulus, ProductOptions{Kind: Cyclic})
}

// ConvolveNegacyclic is [ConvolveCyclic] for the [Negacyclic] product.
func ConvolveNegacyclic(dst, a, b []uint64, modulus uint64) ([]uint64, error) {
	return ConvolveContext(context.Background(), dst, a, b, modulus, ProductOptions{Kind: Negacyclic})
}

// ConvolveMiddle is [Convolve] for the [Middle] product.
func ConvolveMiddle(dst, a, b []uint64, modulus uint64) ([]uint64, error) {
	return ConvolveContext(context.Background(), dst, a, b, modulus, ProductOptions{Kind: Middle})
}

// ConvolveContext is [Convolve] for any kind of product, with threads. A bad
// option is an error that wraps [ErrRange]. Once ctx is done it returns
// ctx.Err(), and dst may hold anything.
func ConvolveContext(ctx context.Context, dst, a, b []uint64, modulus uint64, opts ProductOptions) ([]uint64, error) {
	r, err := opts.request(len(a), len(b), modulus)
	if modulus < 2 || err != nil {
		return nil, cmp.Or(checkModulus(modulus), err)
	}
	return product.Multiply64(ctx, dst, a, b, r)
}

// Convolve32 is [Convolve] on 32-bit words, modulo any modulus from 2 to 2³²−1.
// It takes half the memory, and spares the conversions that Convolve makes to reach the same kernels.
func Convolve32(dst, a, b []uint32, modulus uint32) ([]uint32, error) {
	if modulus >= 2 && product.Short32(dst, a, b, uint64(modulus)) {
		return dst[:len(a)+len(b)-1], nil
	}
	return Convolve32Context(context.Background(), dst, a, b, modulus, ProductOptions{})
}

// Convolve32Context is [ConvolveContext] on 32-bit words: any kind of product, with threads.
func Convolve32Context(ctx context.Context, dst, a, b []uint32, modulus uint32, opts ProductOptions) ([]uint32, error) {
	r, err := opts.request(len(a), len(b), uint64(modulus))
	if modulus < 2 || err != nil {
		return nil, cmp.Or(checkModulus(uint64(modulus)), err)
	}
	return product.Multiply32(ctx, dst, a, b, r)
}

// ConvolveUint64 is [Convolve] modulo 2⁶⁴, as the arithmetic of uint64 is.
func ConvolveUint64(dst, a, b []uint64) ([]uint64, error) {
	if product.Short64(dst, a, b, twoTo64) {
		return dst[:len(a)+len(b)-1], nil
	}
	return ConvolveUint64Context(context.Background(), dst, a, b, ProductOptions{})
}

// ConvolveUint64Context is [ConvolveContext] modulo 2⁶⁴: any kind of product, with threads.
func ConvolveUint64Context(ctx context.Context, dst, a, b []uint64, opts ProductOptions) ([]uint64, error) {
	r, err := opts.request(len(a), len(b), twoTo64)
	if err != nil {
		return nil, err
	}
	return product.Multiply64(ctx, dst, a, b, r)
}

// twoTo64 is how the engine writes that modulus.
const twoTo64 = 0

func checkModulus(modulus uint64) error {
	if modulus < 2 {
		return fmt.Errorf("modulus %d is %w: it must be at least 2", modulus, ErrRange)
	}
	return nil
}

func checkLengths(a, b int) error {
	if a < 0 || a > MaxLength || b > MaxLength || a-1+b > MaxLength {
		return fmt.Errorf("%w: operands of %d and %d values, and a product may have %d", ErrLength, a, b, MaxLength)
	}
	return nil
}

// request checks the options for operands of lengths a and b.
func (o ProductOptions) request(a, b int, modulus uint64) (r product.Request, err error) {
	switch {
	case o.Kind < Linear || o.Kind > Middle:
		return r, fmt.Errorf("%v is %w", o.Kind, ErrRange)
	case a != b && (o.Kind == Cyclic || o.Kind == Negacyclic):
		return r, fmt.Errorf("%w: a %v product needs equal lengths, not %d and %d", ErrLength, o.Kind, a, b)
	}
	if err := checkLengths(a, b); err != nil {
		return r, err
	}
	threads, err := parallel.Threads(o.Threads)
	return product.Request{Kind: product.Kind(o.Kind), Modulus: modulus, Threads: threads}, err
}
