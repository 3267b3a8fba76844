package ntt

import (
	"fmt"
	"math/big"
	"math/bits"

	"github.com/kummer/kummer/internal/convolve"
	"github.com/kummer/kummer/internal/memory"
)

// ConvolveInt64 returns the exact linear product of two integer polynomials,
// with the conventions of [Convolve] for dst. It runs on one thread.
//
// The error wraps [ErrOverflow] if a coefficient of the result does not fit in
// an int64, which [ConvolveInt64Big] allows; or [ErrLength] or [ErrMemory]. dst is
// then unchanged.
func ConvolveInt64(dst, a, b []int64) ([]int64, error) {
	n, err := exactLen(a, b, 1)
	if err != nil {
		return nil, err
	}
	if n == 0 {
		return dst[:0], nil
	}
	buffer, err := memory.Get(uint64(n))
	if err != nil {
		return nil, err
	}
	defer buffer.Put()
	result, overflow := memory.Cast[int64](buffer.Words), n
	err = convolve.Integers(a, b, func(t int, digits, radices []int64) {
		// The digits are balanced, so a value only grows from one to the next.
		v, fits := int64(0), true
		for i := len(digits) - 1; i >= 0 && fits; i-- {
			v, fits = mulAdd(v, radices[i], digits[i])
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
	const wordsEach = 12 // a pointer, an Int and its digits
	n, err := exactLen(a, b, wordsEach)
	if n == 0 || err != nil {
		return nil, err
	}
	result, small := make([]*big.Int, n), new(big.Int)
	err = convolve.Integers(a, b, func(t int, digits, radices []int64) {
		v := new(big.Int)
		for i := len(digits) - 1; i >= 0; i-- {
			v.Mul(v, small.SetInt64(radices[i]))
			v.Add(v, small.SetInt64(digits[i]))
		}
		result[t] = v
	})
	if err != nil {
		return nil, err
	}
	return result, nil
}

// exactLen returns the length of a product, if there is room for it.
func exactLen(a, b []int64, wordsEach uint64) (int, error) {
	if err := checkLengths(len(a), len(b)); err != nil || len(a) == 0 || len(b) == 0 {
		return 0, err
	}
	n := len(a) + len(b) - 1
	return n, memory.Check(wordsEach * uint64(n))
}
