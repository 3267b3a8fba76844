package bigint

import (
	"math/big"
	"math/bits"
	"slices"

	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/nat"
)

// Product sets z to the product of the factors, or to 1 if there are none, and returns it.
func Product(z *big.Int, factors []*big.Int) (*big.Int, error) {
	return Calculator{}.Product(z, factors)
}

// Product is the function [Product].
func (c Calculator) Product(z *big.Int, factors []*big.Int) (*big.Int, error) {
	bitLength, negative, hasZero, isFactor := int64(0), false, false, false
	for _, f := range factors {
		if f == nil {
			return nil, errNil
		}
		bitLength += weight(f)
		negative, hasZero, isFactor = negative != (f.Sign() < 0), hasZero || nat.Size(f) == 0, isFactor || f == z
	}
	if err := c.ready(); err != nil {
		return nil, err
	}
	switch z = orNew(z); {
	case hasZero:
		return z.SetInt64(0), nil
	case bitLength > MaxBits:
		return nil, tooLong("the product", float64(bitLength))
	case len(factors) == 2:
		return c.Mul(z, factors[0], factors[1])
	case nat.WordsFor(bitLength) <= limit.productLeaf && !isFactor:
		return nat.Signed(z.Lsh(oneByOne(z, factors)), negative), nil
	}
	n := nat.WordsFor(bitLength) + 1
	return unlessError(z, c.run(nat.Need{Longest: n, Results: uint64(n), Scratch: 12*uint64(n) + nat.WordsPer64*uint64(len(factors))}, func(w *nat.Work) {
		starts := memory.Cast[int64](w.Store(uint64(len(factors) + 1)))
		starts[0] = 0
		for i, f := range factors {
			starts[i+1] = starts[i] + weight(f)
		}
		odd, twos := productTree(w, factors, starts)
		deliver(w, result{z, nat.Signed(odd.Lsh(odd, twos), negative)})
	}))
}

// weight returns the bits that a factor may add to a product.
func weight(f *big.Int) int64 {
	if n := nat.BitLen(f); n > 1 {
		return n
	}
	return 0
}

// productTree returns the size of the product as z·2^twos, with z in scratch that has room for all of it.
// starts has the running sums of the weights, one more than the factors.
func productTree(w *nat.Work, factors []*big.Int, starts []int64) (z *big.Int, twos uint) {
	bitLength := starts[len(factors)] - starts[0]
	switch n := nat.WordsFor(bitLength); {
	case len(factors) == 1:
		return w.Temp(n).Abs(factors[0]), 0
	case n <= limit.productLeaf:
		return oneByOne(w.Temp(n), factors)
	}
	z = w.Temp(nat.WordsFor(bitLength))
	defer w.Release(w.Mark())
	// The halves have about the same weight.
	k, _ := slices.BinarySearch(starts, starts[0]+bitLength/2)
	k = min(max(k, 1), len(factors)-1)
	var left, right *big.Int
	var more uint
	w.Both(func(w *nat.Work) { left, twos = productTree(w, factors[:k], starts) }, func(w *nat.Work) { right, more = productTree(w, factors[k:], starts[k:]) })
	return w.Mul(z, left, right), twos + more
}

// oneByOne returns the size of the product of factors that are not 0, as z·2^twos. Small ones are first multiplied
// within a word, and leave out their factors of 2, which buys 6% on a factorial.
func oneByOne(z *big.Int, factors []*big.Int) (_ *big.Int, twos uint) {
	words, pending := z.SetInt64(1).Bits(), uint(1)
	flush := func() {
		if top := nat.MulAddWord(words, pending, 0); top != 0 {
			words = append(words, big.Word(top))
		}
	}
	for _, f := range factors {
		if nat.Size(f) > 1 {
			words = z.SetBits(words).Mul(z, f).Bits()
			continue
		}
		zeros := uint(bits.TrailingZeros(uint(f.Bits()[0])))
		odd := uint(f.Bits()[0]) >> zeros
		over, next := bits.Mul(pending, odd)
		if over != 0 {
			flush()
			next = odd
		}
		pending, twos = next, twos+zeros
	}
	if pending != 1 {
		flush()
	}
	return z.SetBits(words), twos
}
