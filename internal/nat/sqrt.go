package nat

import (
	"math"
	"math/big"
	"math/bits"
)

// Sqrt returns s = ⌊√x⌋ and r = x − s² in scratch, by Zimmermann's Karatsuba square root.
func (w *Work) Sqrt(x *big.Int) (s, r *big.Int) {
	s, r = w.Temp(Size(x)/2+1), w.Temp(Size(x)/2+2)
	defer w.Release(w.Mark())
	if x.IsUint64() {
		root := Sqrt64(x.Uint64())
		return s.SetUint64(root), r.SetUint64(x.Uint64() - root*root)
	}
	// Let x = a·4^k + a₁·2^k + a₀, where a ≥ 4^k/4, so that its root s′ is at least 2^k/2.
	k := uint(x.BitLen()+1) / 4
	spare := w.Temp(Size(x)/2 + 2)
	top, rest := w.Sqrt(spare.Rsh(x, 2*k))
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

// Sqrt64 returns ⌊√x⌋. Both roundings are monotone, and a square's own root comes out exactly, so float64 gives that or one more.
func Sqrt64(x uint64) uint64 {
	root := min(uint64(math.Sqrt(float64(x))), math.MaxUint32)
	if root*root > x {
		root--
	}
	return root
}

// bitsOf sets z to count bits of |x|, from the given one on.
func bitsOf(z, x *big.Int, from, count uint) *big.Int {
	n := WordsFor(int64(count))
	words := z.Rsh(Low(High(x, int(from/bits.UintSize)), n+1), from%bits.UintSize).Bits()
	if len(words) >= n {
		words = words[:n]
		words[n-1] &= ^big.Word(0) >> (-count % bits.UintSize)
	}
	return z.SetBits(words)
}
