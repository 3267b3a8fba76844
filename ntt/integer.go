package ntt

import (
	"fmt"
	"math/big"
	"math/bits"
	"unsafe"

	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/product"
)

// ConvolveInt64 returns the exact linear product of two integer polynomials,
// with the conventions of [Convolve] for dst. It runs on one thread.
//
// The error wraps [ErrOverflow] if a coefficient of the result does not fit in
// an int64, which [ConvolveInt64Big] allows; or [ErrLength] or [ErrMemory]. dst is
// then unchanged.
func ConvolveInt64(dst, a, b []int64) ([]int64, error) {
	n, err := exactLen(a, b)
	if err != nil {
		return nil, err
	}
	if n == 0 {
		return dst[:0], nil
	}
	plan := product.NewIntegers(a, b)
	radices := plan.Radices()
	if dst, err = memory.Destination(dst[:0], n, uint64(n)+plan.ScratchWords()); err != nil {
		return nil, err
	}
	buffer, err := memory.Get(uint64(n))
	if err != nil {
		return nil, err
	}
	defer buffer.Put()
	result, overflow := memory.Cast[int64](buffer.Words), n
	err = plan.Multiply(func(t int, digits []int64) {
		// The digits are balanced, so a value only grows from one to the next.
		v, fits := int64(0), true
		for i := len(digits) - 1; i >= 0 && fits; i-- {
			v, fits = mulAdd(v, int64(radices[i]), digits[i])
		}
		result[t] = v
		if !fits {
			overflow = min(overflow, t)
		}
	})
	switch {
	case err != nil:
		return nil, err
	case overflow < n:
		return nil, fmt.Errorf("%w: coefficient %d of the product does not fit in an int64", ErrOverflow, overflow)
	}
	return append(dst[:0], result...), nil
}

// mulAdd returns v·radix + digit, for radix > 0, and whether that fits.
func mulAdd(v, radix, digit int64) (int64, bool) {
	hi, lo := bits.Mul64(uint64(v), uint64(radix))
	lo, carry := bits.Add64(lo, uint64(digit), 0)
	top := int64(hi) - radix&(v>>63) + digit>>63 + int64(carry)
	return int64(lo), top == int64(lo)>>63
}

// ConvolveInt64Big is [ConvolveInt64] with results of any size, in a new slice.
// The error wraps [ErrLength] or [ErrMemory].
func ConvolveInt64Big(a, b []int64) ([]*big.Int, error) {
	n, err := exactLen(a, b)
	if n == 0 || err != nil {
		return nil, err
	}
	// Each result is a pointer, an Int and its digits.
	plan := product.NewIntegers(a, b)
	radices := plan.Radices()
	each := len(radices) * 64 / bits.UintSize
	bytes := uint64(n) * uint64(unsafe.Sizeof(big.Int{})+uintptr(1+each)*bits.UintSize/8)
	var (
		result []*big.Int
		ints   []big.Int
		words  []big.Word
	)
	if err := memory.Check(bytes/8, plan.ScratchWords()); err != nil {
		return nil, err
	}
	if err := memory.Grow(bytes, func() { result, ints, words = make([]*big.Int, n), make([]big.Int, n), make([]big.Word, n*each) }); err != nil {
		return nil, err
	}
	var sum, product, small big.Int
	err = plan.Multiply(func(t int, digits []int64) {
		sum.SetInt64(0)
		for i := len(digits) - 1; i >= 0; i-- {
			product.Mul(&sum, small.SetUint64(radices[i]))
			sum.Add(&product, small.SetInt64(digits[i]))
		}
		result[t] = ints[t].SetBits(words[t*each : t*each : (t+1)*each]).Set(&sum)
	})
	if err != nil {
		return nil, err
	}
	return result, nil
}

// exactLen checks the lengths of the operands, and returns that of their product.
func exactLen(a, b []int64) (int, error) {
	return product.Linear.Len(len(a), len(b)), checkLengths(len(a), len(b))
}
