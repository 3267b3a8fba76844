package bigint

import (
	"math/big"
	"math/bits"

	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/nat"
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
	case nat.Size(y) == 0:
		return nil, nil, ErrZeroDivisor
	case nat.Size(x)|nat.Size(y) <= nat.Limit.Piece && !nat.ByReciprocal(x, y):
		q.QuoRem(x, y, r)
		return q, r, nil
	}
	return c.longQuoRem(q, r, x, y)
}

func (c Calculator) longQuoRem(q, r, x, y *big.Int) (*big.Int, *big.Int, error) {
	if err := checkSize(x, y); err != nil {
		return nil, nil, err
	}
	n, m := uint64(nat.Size(x)), uint64(nat.QuotientWords(x, y))
	if c.ctx == nil && nat.Size(y) < nat.Limit.Schoolbook { // the copies in pieces would cost a quarter more
		if err := memory.Grow(2*n*bits.UintSize/8, func() { q.QuoRem(x, y, r) }); err != nil {
			return nil, nil, err
		}
		return q, r, nil
	}
	err := c.run(nat.Need{Longest: nat.Size(x), Results: n + 1, Scratch: 3*n + min(24*min(n, uint64(nat.Size(y))), 2*n+300*m)}, func(w *nat.Work) {
		quotient, rest := w.Divide(nat.Abs(x), nat.Abs(y))
		deliver(w, result{q, nat.Signed(quotient, x.Sign() != y.Sign())}, result{r, nat.Signed(rest, x.Sign() < 0)})
	})
	if err != nil {
		return nil, nil, err
	}
	return q, r, nil
}
