package ntt

import (
	"cmp"
	"context"
	"fmt"
	"math/big"
	"math/bits"
	"slices"

	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/nat"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/product"
	"github.com/kummer/kummer/internal/word"
)

// MaxIntBits is the most bits in the two operands of [MulInt] together: 2³⁵, or 2²⁹ where int has 32 bits.
const MaxIntBits int64 = 32 * int64(MaxLength)

// IntOptions are the choices in a product of integers. The zero value is one thread.
type IntOptions struct {
	// Threads is the most goroutines inside one product, up to 4096. 0 means 1.
	Threads int
}

// smallWords is [cost.SmallIntWords] in the words of math/big.
const smallWords = cost.SmallIntWords * 64 / bits.UintSize

// MulInt sets z to x·y and returns it, as z.Mul(x, y) does, but in time n·log n. z may be x or y,
// or nil for a new Int. A square, with the same Int for x and y, takes about three quarters of
// the time. Small operands go to math/big.
//
// A long product takes four to six times its own size in scratch memory, and up to twice
// that below 8 MiB.
//
// The error wraps [ErrLength] past [MaxIntBits], [ErrMemory], or [ErrRange] if x or y is nil.
// z is then unchanged.
func MulInt(z, x, y *big.Int) (*big.Int, error) {
	if z != nil && x != nil && y != nil {
		switch a, b := x.Bits(), y.Bits(); {
		case len(a) == 1 && len(b) == 1: // buys 38% over the next case
			negative := x != y && x.Sign() != y.Sign()
			high, low := bits.Mul(uint(a[0]), uint(b[0]))
			return nat.Signed(z.SetBits(append(z.Bits()[:0], big.Word(low), big.Word(high))), negative), nil
		case (len(a) == 1 || len(b) == 1) && len(a)+len(b) <= cost.FewIntWords: // buys 27 to 45% over a call of math/big
			if len(b) != 1 {
				a, b = b, a
			}
			negative := x.Sign() != y.Sign()
			return nat.Signed(z.SetBits(timesWord(z.Bits(), a, b[0])), negative), nil
		case len(a)+len(b) <= cost.SmallProductWords*64/bits.UintSize:
			return z.Mul(x, y), nil
		}
	}
	return MulIntContext(context.Background(), z, x, y, IntOptions{})
}

// timesWord returns a·w in the memory of dst, which may be that of a.
func timesWord(dst, a []big.Word, w big.Word) []big.Word {
	dst = slices.Grow(dst[:0], len(a)+1)[:len(a)+1]
	var carry big.Word
	for i, v := range a {
		high, low := word.MulAdd(uint64(v), uint64(w), uint64(carry))
		dst[i], carry = big.Word(low), big.Word(high|low>>(bits.UintSize-1)>>1) // a word may have 32 bits
	}
	dst[len(a)] = carry
	return dst
}

// MulIntContext is [MulInt] with threads. A bad option is an error that wraps
// [ErrRange]. Once ctx is done it returns ctx.Err(), and z is unchanged; but a product that has gone
// to math/big runs to its end.
func MulIntContext(ctx context.Context, z, x, y *big.Int, opts IntOptions) (*big.Int, error) {
	threads, err := parallel.Threads(opts.Threads)
	if err := cmp.Or(err, checkInts(x, y), ctx.Err()); err != nil {
		return nil, err
	}
	if z == nil {
		z = new(big.Int)
	}
	a, b := x.Bits(), y.Bits()
	if min(len(a), len(b)) > smallWords {
		if plan := product.NewNaturals(a, b, threads); plan.BeatsKaratsuba() {
			team := parallel.NewTeam(ctx, threads)
			words, err := memory.Destination(z.Bits()[:0], len(a)+len(b), plan.ScratchWords(team))
			if err != nil {
				return nil, err
			}
			if done, err := plan.Multiply(team, words); !done {
				return nil, cmp.Or(err, ctx.Err())
			}
			negative := x.Sign() != y.Sign()
			return nat.Signed(z.SetBits(words), negative), nil
		}
	}
	// Package math/big takes new memory for a z that is short, or is an operand.
	bytes := uint64(len(a)+len(b)) * bits.UintSize / 8
	if cap(z.Bits()) >= len(a)+len(b) && z != x && z != y {
		bytes = 0
	}
	if err := memory.Grow(bytes, func() { z.Mul(x, y) }); err != nil {
		return nil, err
	}
	return z, nil
}

func checkInts(x, y *big.Int) error {
	if x == nil || y == nil {
		return fmt.Errorf("an operand that is nil is %w", ErrRange)
	}
	if a, b := nat.BitLen(x), nat.BitLen(y); a+b > MaxIntBits {
		return fmt.Errorf("%w: operands of %d and %d bits, and a product may have %d", ErrLength, a, b, MaxIntBits)
	}
	return nil
}
