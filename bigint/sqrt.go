package bigint

import (
	"fmt"
	"math/big"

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
		return z.SetUint64(nat.Sqrt64(x.Uint64())), nil
	case nat.Size(x) <= limit.sqrt:
		return z.Sqrt(x), nil
	}
	if err := checkSize(x, x); err != nil {
		return nil, err
	}
	return unlessError(z, c.run(nat.Needs(nat.Size(x)/2+1, 10, nat.Size(x)), func(w *nat.Work) {
		root, _ := w.Sqrt(x)
		deliver(w, result{z, root})
	}))
}
