package bigint

import (
	"math"
	"math/big"
	"math/bits"

	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/nat"
	"github.com/kummer/kummer/ntt"
)

// Mul sets z to x·y and returns it. A square, with the same Int for x and y, takes about three quarters of the time.
func Mul(z, x, y *big.Int) (*big.Int, error) { return ntt.MulInt(z, x, y) }

// Mul is the function [Mul].
func (c Calculator) Mul(z, x, y *big.Int) (*big.Int, error) {
	if c.ctx == nil {
		return Mul(z, x, y)
	}
	return ntt.MulIntContext(c.ctx, z, x, y, ntt.IntOptions{Threads: c.threads})
}

// Pow sets z to x^e and returns it. 0⁰ is 1.
func Pow(z, x *big.Int, e uint64) (*big.Int, error) { return Calculator{}.Pow(z, x, e) }

// Pow is the function [Pow].
func (c Calculator) Pow(z, x *big.Int, e uint64) (*big.Int, error) {
	if err := c.check(x, x); err != nil {
		return nil, err
	}
	z = orNew(z)
	switch {
	case e == 0:
		return z.SetInt64(1), nil
	case e == 1 && nat.Size(x) <= limit.unchecked:
		return z.Set(x), nil
	case x.CmpAbs(one) <= 0:
		return z.Exp(x, big.NewInt(int64(2-e%2)), nil), nil
	case nat.Size(x) <= limit.pow && e < 1<<20 && e*uint64(x.BitLen()) <= uint64(limit.pow)*bits.UintSize:
		return shortPow(z, x, e)
	}
	return c.longPow(z, x, e)
}

// shortPow needs no [nat.Work], whose set-up would show.
func shortPow(z, x *big.Int, e uint64) (*big.Int, error) {
	n := nat.WordsFor(int64(e)*int64(x.BitLen())) + 1
	buffer, err := memory.Get(uint64(2 * n))
	if err != nil {
		return nil, err
	}
	defer buffer.Put()
	var power, spare big.Int
	words := memory.Cast[big.Word](buffer.Words)
	return z.Set(raise(power.SetBits(words[:0:n]), spare.SetBits(words[n:n]), x, e, nil)), nil
}

func (c Calculator) longPow(z, x *big.Int, e uint64) (*big.Int, error) {
	bitLength := float64(e) * log2(x)
	// Factors of 2 cost only a shift. The logarithm is exact if there are no others.
	twos := x.TrailingZeroBits()
	if bitLength > float64(MaxBits) || float64(e)*float64(twos) >= float64(MaxBits) {
		return nil, tooLong("the power", bitLength+1)
	}
	n, oddWords := nat.WordsFor(int64(bitLength))+1, nat.WordsFor(int64(bitLength-float64(e)*float64(twos)))+1
	err := c.run(nat.Need{Longest: oddWords, Results: uint64(n), Scratch: 2*uint64(n) + 12*uint64(oddWords)}, func(w *nat.Work) {
		odd := powIn(w, w.Temp(nat.Size(x)).Rsh(nat.Abs(x), twos), e, oddWords)
		deliver(w, result{z, nat.Signed(w.Temp(n).Lsh(odd, twos*uint(e)), x.Sign() < 0 && e%2 == 1)})
	})
	return unlessError(z, err)
}

// powIn returns x^e in scratch with room for n words, which hold it.
func powIn(w *nat.Work, x *big.Int, e uint64, n int) *big.Int {
	return raise(w.Temp(n), w.Temp(n), x, e, w)
}

// raise returns x^e, for e > 0, in power or in spare. w may be nil for a short power.
func raise(power, spare, x *big.Int, e uint64, w *nat.Work) *big.Int {
	i := bits.Len64(e) - 1
	if power.Set(x); x.IsUint64() { // the first steps fit in a word
		v := x.Uint64()
		for ; i > 0 && 2*bits.Len64(v)+x.BitLen() <= 64; i-- {
			if v *= v; e>>(i-1)&1 != 0 {
				v *= x.Uint64()
			}
		}
		power.SetUint64(v)
	}
	for i--; i >= 0; i-- {
		power, spare = w.Mul(spare, power, power), power
		if e>>i&1 != 0 {
			power, spare = w.Mul(spare, power, x), power
		}
	}
	return power
}

// log2 returns the logarithm of |x| > 0, to the precision of a float64.
func log2(x *big.Int) float64 {
	dropped := max(nat.Size(x)-3, 0)
	top, _ := nat.High(x, dropped).Float64()
	return math.Log2(top) + float64(dropped)*bits.UintSize
}

// unlessError returns z, or nil and the error.
func unlessError(z *big.Int, err error) (*big.Int, error) {
	if err != nil {
		return nil, err
	}
	return z, nil
}
