package bigint

import (
	"math/big"
	"math/bits"

	"github.com/kummer/kummer/internal/memory"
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
	case size(x)|size(y) <= limit.piece && !byReciprocal(x, y):
		q.QuoRem(x, y, r)
		return q, r, nil
	}
	return c.longQuoRem(q, r, x, y)
}

func (c Calculator) longQuoRem(q, r, x, y *big.Int) (*big.Int, *big.Int, error) {
	if err := checkSize(x, y); err != nil {
		return nil, nil, err
	}
	n, m := uint64(size(x)), uint64(quotientWords(x, y))
	if c.ctx == nil && size(y) < limit.schoolbook { // the copies in pieces would cost a quarter more
		if err := memory.Grow(2*n*bits.UintSize/8, func() { q.QuoRem(x, y, r) }); err != nil {
			return nil, nil, err
		}
		return q, r, nil
	}
	err := c.run(need{size(x), n + 1, 3*n + min(24*min(n, uint64(size(y))), 2*n+300*m)}, func(w *work) {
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
	if m := quotientWords(x, d); m < 2*limit.newton {
		return size(d) >= limit.newton && m >= limit.shortQuotient
	}
	return size(d) > limit.newton/2 // many digits share the reciprocal
}

// divide returns the quotient and the remainder, in scratch.
func (w *work) divide(x, d *big.Int) (q, r *big.Int) {
	m := quotientWords(x, d)
	q, r = w.temp(m), w.temp(size(x))
	defer w.release(w.mark())
	switch {
	case !byReciprocal(x, d) && m <= limit.piece:
		q.QuoRem(x, d, r)
	case !byReciprocal(x, d):
		// On a whole long dividend math/big cannot be stopped, and may take quadratic time.
		w.divideInBlocks(q, r, x, d, limit.piece, size(d)+limit.piece, func(w *work, rest *big.Int) *big.Int {
			digit, remainder := w.temp(limit.piece+1).QuoRem(rest, d, w.temp(size(rest)))
			rest.Set(remainder)
			return digit
		})
	case 2*m < size(d):
		// Keep m+1 words of d and 2m of x. Then x′/d′² < 1, so ⌊x′/d′⌋ is the quotient or one more.
		dropped := size(d) - m - 1
		estimate, _ := w.divide(high(x, dropped), high(d, dropped))
		correct(q.Set(estimate), r.Sub(x, w.mul(r, q, d)), d)
	default:
		by := w.newDivisor(d, word.CeilDiv(m, max(word.CeilDiv(m, size(d)), 2))) // two digits or more, none longer than d
		w.divideInBlocks(q, r, x, d, by.block, by.room(), by.reduce)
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

// divideInBlocks is long division, with digits of block words. q has room for [quotientWords]. reduce
// takes a number below d·B^block, which has the given room, modulo d, and returns the digit.
func (w *work) divideInBlocks(q, r, x, d *big.Int, block, room int, reduce func(w *work, rest *big.Int) *big.Int) {
	m := quotientWords(x, d)
	quotient, rest := q.Bits()[:m], w.temp(room).Set(high(x, m))
	for end := m; end > 0; end -= block {
		mark, start := w.mark(), max(end-block, 0)
		rest.Lsh(rest, uint(end-start)*bits.UintSize).Add(rest, number(x.Bits()[start:end]))
		put(quotient[start:end], reduce(w, rest))
		w.release(mark)
	}
	q.SetBits(quotient)
	r.Set(rest)
}

// A divisor is a number d of n ≥ 2 words, ready for dividends below d·B^block. It has the transforms of d and of its reciprocal.
type divisor struct {
	block                   int
	d, reciprocal           factor
	timesD, timesReciprocal *products
}

func (w *work) newDivisor(d *big.Int, block int) *divisor {
	by := &divisor{
		block:           block,
		timesD:          planProducts(block+1, size(d), max(size(d), block)+1, w.threads),
		timesReciprocal: planProducts(block+2, block+3, 2*block+5, w.threads),
	}
	by.reciprocal = by.timesReciprocal.keep(w, w.reciprocal(d, block+1))
	by.d = by.timesD.keep(w, d)
	return by
}

// room returns the words that a dividend needs in [divisor.reduce].
func (by *divisor) room() int { return max(size(by.d.value)+by.block, by.timesD.room) }

// estimate returns ⌊x/d⌋ in scratch, or up to 2 less or 1 more.
//
// The low n−2 words of x, which it leaves out, change the quotient by under 1/B, and the error of the reciprocal
// by under 2/B. Rounding down takes under 1 more, and the middle product 1 more at most.
// That does not wrap and only leaves out terms, so it is never below 0.
func (by *divisor) estimate(w *work, x *big.Int) *big.Int {
	q := w.words(by.block + 1)
	by.timesReciprocal.middle(w, q, high(x, size(by.d.value)-2), by.reciprocal, by.block+3)
	return new(big.Int).SetBits(q)
}

// reduce sets x to x mod d, and returns the quotient in scratch. The estimate leaves a remainder
// in [−d, 3d), so the product with d may wrap around after n+1 words.
func (by *divisor) reduce(w *work, x *big.Int) *big.Int {
	q := by.estimate(w, x)
	by.timesD.remainder(w, x, q, by.d)
	correct(q, x, by.d.value)
	return q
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
