package bigint

import (
	"fmt"
	"math"
	"math/big"
	"math/bits"

	"github.com/kummer/kummer/internal/nat"
)

// Sqrt sets z to ⌊√x⌋ and returns it. The error wraps [ErrNegative] if x is negative.
func Sqrt(z, x *big.Int) (*big.Int, error) { return Calculator{}.Sqrt(z, x) }

// Sqrt is the function [Sqrt].
func (c Calculator) Sqrt(z, x *big.Int) (*big.Int, error) {
	if err := c.check(x, x); err != nil {
		return nil, err
	}
	switch z = orNew(z); {
	case x.Sign() < 0:
		return nil, fmt.Errorf("the square root of a %w", ErrNegative)
	case x.IsUint64():
		return z.SetUint64(sqrt64(x.Uint64())), nil
	case nat.Size(x) <= limit.sqrt:
		return z.Sqrt(x), nil
	}
	if err := checkSize(x, x); err != nil {
		return nil, err
	}
	return unlessError(z, c.run(nat.Needs(nat.Size(x)/2+1, 10, nat.Size(x)), func(w *nat.Work) {
		root, _ := sqrtRem(w, x)
		deliver(w, result{z, root})
	}))
}

// sqrtRem returns s = ⌊√x⌋ and r = x − s² in scratch, by Zimmermann's Karatsuba square root.
func sqrtRem(w *nat.Work, x *big.Int) (s, r *big.Int) {
	s, r = w.Temp(nat.Size(x)/2+1), w.Temp(nat.Size(x)/2+2)
	defer w.Release(w.Mark())
	if x.IsUint64() {
		root := sqrt64(x.Uint64())
		return s.SetUint64(root), r.SetUint64(x.Uint64() - root*root)
	}
	// Let x = a·4^k + a₁·2^k + a₀, where a ≥ 4^k/4, so that its root s′ is at least 2^k/2.
	k := uint(x.BitLen()+1) / 4
	spare := w.Temp(nat.Size(x)/2 + 2)
	top, rest := sqrtRem(w, spare.Rsh(x, 2*k))
	// One step of Newton's method gives s′·2^k + q, with q = ⌊(r′·2^k + a₁)/2s′⌋ ≤ 2^k. That is never
	// too small. It is too large by at most 1, as q² ≤ 2s′·2^k.
	r.Lsh(rest, k).Add(r, bitsOf(spare, x, k, k))
	q, u := w.Divide(r, top.Lsh(top, 1))
	s.Lsh(top, k-1).Add(s, q)
	r.Lsh(u, k).Add(r, bitsOf(spare, x, 0, k)).Sub(r, w.Mul(spare, q, q))
	if r.Sign() < 0 {
		r.Add(r, s).Add(r, s.Sub(s, one))
	}
	return s, r
}

// sqrt64 returns ⌊√x⌋. Both roundings are monotone, and a square's own root comes out exactly, so float64 gives that or one more.
func sqrt64(x uint64) uint64 {
	root := min(uint64(math.Sqrt(float64(x))), math.MaxUint32)
	if root*root > x {
		root--
	}
	return root
}

// bitsOf sets z to count bits of |x|, from the given one on.
func bitsOf(z, x *big.Int, from, count uint) *big.Int {
	n := nat.WordsFor(int64(count))
	words := z.Rsh(nat.Low(nat.High(x, int(from/bits.UintSize)), n+1), from%bits.UintSize).Bits()
	if len(words) >= n {
		words = words[:n]
		words[n-1] &= ^big.Word(0) >> (-count % bits.UintSize)
	}
	return z.SetBits(words)
}
