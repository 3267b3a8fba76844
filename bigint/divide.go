package bigint

import (
	"math/big"
	"math/bits"

	"github.com/kummer/kummer/internal/word"
)

// QuoRem sets q to x/y, rounded towards zero, and r to x − q·y, which has the sign of x. It returns both.
//
// The error wraps [ErrZeroDivisor] if y is 0, and [ErrRange] if q and r are the same Int.
func QuoRem(q, r, x, y *big.Int) (*big.Int, *big.Int, error) { return Calculator{}.QuoRem(q, r, x, y) }

// QuoRem is the function [QuoRem].
func (c Calculator) QuoRem(q, r, x, y *big.Int) (*big.Int, *big.Int, error) {
	if err := c.check(x, y); err != nil {
		return nil, nil, err
	}
	q, r = orNew(q), orNew(r)
	switch {
	case q == r:
		return nil, nil, errSameOutputs
	case size(y) == 0:
		return nil, nil, ErrZeroDivisor
	case size(x) <= limit.unchecked && !byReciprocal(x, y):
		q.QuoRem(x, y, r)
		return q, r, nil
	}
	return c.longQuoRem(q, r, x, y)
}

func (c Calculator) longQuoRem(q, r, x, y *big.Int) (*big.Int, *big.Int, error) {
	err := c.run(need{size(x), uint64(size(x) + 1), 3*uint64(size(x)) + 24*uint64(min(size(x), size(y)))}, func(w *work) {
		quotient, rest := w.divide(abs(x), abs(y))
		w.deliver(result{q, signed(quotient, x.Sign() != y.Sign())}, result{r, signed(rest, x.Sign() < 0)})
	})
	if err != nil {
		return nil, nil, err
	}
	return q, r, nil
}

// quotientWords bounds the words of x/d.
func quotientWords(x, d *big.Int) int { return max(size(x)-size(d)+1, 0) }

func byReciprocal(x, d *big.Int) bool {
	return size(d) >= limit.newton && quotientWords(x, d) >= limit.shortQuotient
}

// divide returns the quotient and the remainder, in scratch.
func (w *work) divide(x, d *big.Int) (q, r *big.Int) {
	m := quotientWords(x, d)
	q, r = w.temp(m), w.temp(size(x))
	defer w.release(w.mark())
	switch {
	case !byReciprocal(x, d):
		q.QuoRem(x, d, r)
	case 2*m < size(d):
		w.estimate(q, x, d)
		correct(q, r.Sub(x, w.mul(r, q, d)), d)
	default:
		w.divideInBlocks(q, r, x, d)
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

// estimate sets q, which has room for [quotientWords], to within 2 of ⌊x/d⌋.
func (w *work) estimate(q, x, d *big.Int) {
	defer w.release(w.mark())
	// With a quotient of m words, keep m+1 of d and 2m of x. Then x′/d′² < 1, so ⌊x′/d′⌋ is the quotient or one more.
	dropped := max(size(d)-quotientWords(x, d)-1, 0)
	if x, d = high(x, dropped), high(d, dropped); byReciprocal(x, d) {
		w.divideInBlocks(q, nil, x, d)
	} else {
		q.QuoRem(x, d, w.temp(size(x)))
	}
}

// divideInBlocks is long division with digits of many words. Each digit takes one product with the reciprocal of d, and one
// with d that wraps around, and the transforms of both are kept. If r is nil, q may be 1 too large or 2 too small.
func (w *work) divideInBlocks(q, r, x, d *big.Int) {
	defer w.release(w.mark())
	n, m := size(d), quotientWords(x, d)
	b := word.CeilDiv(m, max(word.CeilDiv(m, n), 2))
	v := w.reciprocal(d, b+1)
	byV, byD := planProducts(b+2, b+3, 2*b+5, w.threads), planProducts(b+1, n, max(n, b)+1, w.threads)
	keptV, keptD := byV.keep(w, v), byD.keep(w, d)

	quotient, digitWords := q.Bits()[:m], w.words(b+1)
	clear(quotient)
	rest := w.temp(max(n+b, byD.room)).Set(high(x, m))
	for end := m; end > 0; end -= b {
		// Bring down a block. Now rest < d·B^b.
		start := max(end-b, 0)
		rest.Lsh(rest, uint(end-start)*bits.UintSize).Add(rest, number(x.Bits()[start:end]))
		// The low n−2 words of rest change the digit by under 1/B, and the error of v by under 2/B. Rounding down takes
		// under 1 more, and the middle product 1 more at most. Where it takes 1 from 0, the top word shows it.
		byV.middle(w, digitWords, high(rest, n-2), keptV, b+3)
		if digitWords[b] > 1 {
			clear(digitWords)
		}
		digit := new(big.Int).SetBits(digitWords)
		if start > 0 || r != nil {
			byD.remainder(w, rest, digit, keptD) // in [−d, 3d), which n+1 words hold
			correct(digit, rest, d)
		}
		if start == 0 {
			q.SetBits(quotient).Add(q, digit)
		} else {
			put(quotient[start:end], digit)
		}
	}
	if r != nil {
		r.Set(rest)
	}
}

// reciprocal returns B^(n+k)/d·(1+ε) in scratch, with |ε| < 2/B^k, where d has n words. That has at most k+2 words.
func (w *work) reciprocal(d *big.Int, k int) *big.Int {
	v := w.temp(k + 2)
	defer w.release(w.mark())
	// The top k+2 words, t, are d to a relative error below 1/B^(k+1). Rounding v adds one below 1/B^k.
	t := high(d, max(size(d)-k-2, 0))
	if k <= limit.reciprocal {
		v.QuoRem(w.powerOfB(size(t)+k), t, w.temp(size(t)+k+1))
		return v
	}
	// Newton's step: if u has the relative error ε, then u + u·(1 − t·u) has −ε², which is below 4/B^(k+1) in size.
	h := k/2 + 1
	u := w.reciprocal(d, h)
	p := planProducts(k+2, size(u), k+5, w.threads)
	keptU, e := p.keep(w, u), w.temp(max(size(t)+h+1, p.room))
	p.remainder(w, e.Lsh(one, uint(size(t)+h)*bits.UintSize), t, keptU) // |e| < 3·B^size(t)
	// The low words of e change v by under 1/B.
	dropped := max(size(t)+h-k-2, 0)
	step := high(p.mul(w, high(e, dropped), keptU), size(t)+2*h-k-dropped)
	return v.Lsh(u, uint(k-h)*bits.UintSize).Add(v, signed(step, e.Sign() < 0))
}
