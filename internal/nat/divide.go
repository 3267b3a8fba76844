package nat

import (
	"math/big"
	"math/bits"

	"github.com/kummer/kummer/internal/word"
)

// QuotientWords bounds the words of x/d.
func QuotientWords(x, d *big.Int) int { return max(Size(x)-Size(d)+1, 0) }

// ByReciprocal reports whether x/d is faster by a reciprocal than in math/big.
func ByReciprocal(x, d *big.Int) bool {
	if m := QuotientWords(x, d); m < 2*Limit.Newton {
		return Size(d) >= Limit.Newton && m >= Limit.ShortQuotient
	}
	return Size(d) > Limit.Newton/2 // many digits share the reciprocal
}

// Divide returns the quotient and the remainder, in scratch.
func (w *Work) Divide(x, d *big.Int) (q, r *big.Int) {
	m := QuotientWords(x, d)
	q, r = w.Temp(m), w.Temp(Size(x))
	defer w.Release(w.Mark())
	switch {
	case !ByReciprocal(x, d) && m <= Limit.Piece:
		q.QuoRem(x, d, r)
	case !ByReciprocal(x, d):
		// On a whole long dividend math/big cannot be stopped, and may take quadratic time.
		w.divideInBlocks(q, r, x, d, Limit.Piece, Size(d)+Limit.Piece, func(w *Work, rest *big.Int) *big.Int {
			digit, remainder := w.Temp(Limit.Piece+1).QuoRem(rest, d, w.Temp(Size(rest)))
			rest.Set(remainder)
			return digit
		})
	case 2*m < Size(d):
		// Keep m+1 words of d and 2m of x. Then x′/d′² < 1, so ⌊x′/d′⌋ is the quotient or one more.
		dropped := Size(d) - m - 1
		estimate, _ := w.Divide(High(x, dropped), High(d, dropped))
		correct(q.Set(estimate), r.Sub(x, w.Mul(r, q, d)), d)
	default:
		by := w.NewDivisor(d, word.CeilDiv(m, max(word.CeilDiv(m, Size(d)), 2))) // two digits or more, none longer than d
		w.divideInBlocks(q, r, x, d, by.block, by.Room(), by.Reduce)
	}
	return q, r
}

// correct moves multiples of d between q and r, until 0 ≤ r < d.
func correct(q, r, d *big.Int) {
	for r.Sign() < 0 {
		q.Sub(q, one)
		r.Add(r, d)
	}
	for r.Cmp(d) >= 0 {
		q.Add(q, one)
		r.Sub(r, d)
	}
}

// divideInBlocks is long division, with digits of block words. q has room for [QuotientWords]. reduce
// takes a number below d·B^block, which has the given room, modulo d, and returns the digit.
func (w *Work) divideInBlocks(q, r, x, d *big.Int, block, room int, reduce func(w *Work, rest *big.Int) *big.Int) {
	m := QuotientWords(x, d)
	quotient, rest := q.Bits()[:m], w.Temp(room).Set(High(x, m))
	for end := m; end > 0; end -= block {
		mark, start := w.Mark(), max(end-block, 0)
		rest.Lsh(rest, uint(end-start)*bits.UintSize).Add(rest, Number(x.Bits()[start:end]))
		Put(quotient[start:end], reduce(w, rest))
		w.Release(mark)
	}
	q.SetBits(quotient)
	r.Set(rest)
}

// A Divisor is a number d of n ≥ 2 words, ready for dividends below d·B^block. It has the transforms of d and of its reciprocal.
type Divisor struct {
	block                   int
	d, reciprocal           Factor
	timesD, timesReciprocal *Products
}

// NewDivisor prepares d, in scratch.
func (w *Work) NewDivisor(d *big.Int, block int) *Divisor {
	by := &Divisor{
		block:           block,
		timesD:          PlanProducts(block+1, Size(d), max(Size(d), block)+1, w.threads),
		timesReciprocal: PlanProducts(block+2, block+3, 2*block+5, w.threads),
	}
	by.reciprocal = by.timesReciprocal.Keep(w, w.Reciprocal(d, block+1))
	by.d = by.timesD.Keep(w, d)
	return by
}

// Room returns the words that a dividend needs in [Divisor.Reduce].
func (by *Divisor) Room() int { return max(Size(by.d.value)+by.block, by.timesD.room) }

// Estimate returns ⌊x/d⌋ in scratch, or up to 2 less or 1 more.
//
// The low n−2 words of x, which it leaves out, change the quotient by under 1/B, and the error of the reciprocal
// by under 2/B. Rounding down takes under 1 more, and the middle product 1 more at most.
// That does not wrap and only leaves out terms, so it is never below 0.
func (by *Divisor) Estimate(w *Work, x *big.Int) *big.Int {
	q := w.Words(by.block + 1)
	by.timesReciprocal.Middle(w, q, High(x, Size(by.d.value)-2), by.reciprocal, by.block+3)
	return new(big.Int).SetBits(q)
}

// Reduce sets x to x mod d, and returns the quotient in scratch. The estimate leaves a remainder
// in [−d, 3d), so the product with d may wrap around after n+1 words.
func (by *Divisor) Reduce(w *Work, x *big.Int) *big.Int {
	q := by.Estimate(w, x)
	by.timesD.remainder(w, x, q, by.d)
	correct(q, x, by.d.value)
	return q
}

// Reciprocal returns B^(n+k)/d·(1+ε) in scratch, with |ε| < 2/B^k, where d has n words. That has at most k+2 words.
func (w *Work) Reciprocal(d *big.Int, k int) *big.Int {
	v := w.Temp(k + 2)
	defer w.Release(w.Mark())
	// The top k+2 words, t, are d to a relative error below 1/B^(k+1). Rounding v adds one below 1/B^k.
	t := High(d, max(Size(d)-k-2, 0))
	if k <= Limit.Reciprocal {
		v.QuoRem(w.PowerOfB(Size(t)+k), t, w.Temp(Size(t)+k+1))
		return v
	}
	// Newton's step: if u has the relative error ε, then u + u·(1 − t·u) has −ε², which is below 4/B^(k+1) in size.
	h := k/2 + 1
	u := w.Reciprocal(d, h)
	p := PlanProducts(k+2, Size(u), k+5, w.threads)
	keptU, e := p.Keep(w, u), w.Temp(max(Size(t)+h+1, p.room))
	p.remainder(w, e.Lsh(one, uint(Size(t)+h)*bits.UintSize), t, keptU) // |e| < 3·B^size(t)
	// The low words of e change v by under 1/B.
	dropped := max(Size(t)+h-k-2, 0)
	step := High(p.Mul(w, High(e, dropped), keptU), Size(t)+2*h-k-dropped)
	return v.Lsh(u, uint(k-h)*bits.UintSize).Add(v, Signed(step, e.Sign() < 0))
}
