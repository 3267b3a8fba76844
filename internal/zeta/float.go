package zeta

import (
	"cmp"
	"math/big"
	"math/bits"

	"github.com/kummer/kummer/bigint"
)

// A float is the number m·2^e ≥ 0.
type float struct {
	m *big.Int
	e int64
}

// arithmetic is floats of some bits, rounded down. Each operation overwrites its first operand, and has a relative error below 2^(2−bits).
// After the first error, which it keeps, all products are 1.
type arithmetic struct {
	calc  bigint.Calculator
	bits  int64
	err   error
	spare big.Int
}

func exactly(x uint64) float { return float{new(big.Int).SetUint64(x), 0} }

// checked returns z, or 1 once there has been an error.
func (a *arithmetic) checked(z *big.Int, err error) *big.Int {
	if a.err = cmp.Or(a.err, err); a.err != nil {
		return big.NewInt(1)
	}
	return z
}

func (a *arithmetic) product(z, x, y *big.Int) *big.Int { return a.checked(a.calc.Mul(z, x, y)) }

// round sets z to m·2^e.
func (a *arithmetic) round(z, m *big.Int, e int64) float {
	drop := max(int64(m.BitLen())-a.bits, 0)
	return float{z.Rsh(m, uint(drop)), e + drop}
}

func (a *arithmetic) mul(x, y float) float {
	return a.round(x.m, a.product(&a.spare, x.m, y.m), x.e+y.e)
}

// add returns x + y. It takes a y with a negative mantissa, if that leaves at least half of x.
func (a *arithmetic) add(x, y float) float {
	e := max(x.e+int64(x.m.BitLen()), y.e+int64(y.m.BitLen())) - a.bits - 2
	return float{x.m.Add(shift(x.m, x.m, x.e-e), shift(&a.spare, y.m, y.e-e)), e}
}

func (a *arithmetic) div(x, y float) float {
	up := max(a.bits+int64(y.m.BitLen()-x.m.BitLen()), 0)
	q, _, err := a.calc.QuoRem(x.m, &a.spare, shift(x.m, x.m, up), y.m)
	return float{a.checked(q, err), x.e - up - y.e}
}

// pow sets z to x^n, for n > 0. Its own roundings add up to those of under 2n operations.
func (a *arithmetic) pow(z *big.Int, x float, n int) float {
	power := a.round(z, x.m, x.e)
	for i := bits.Len(uint(n)) - 2; i >= 0; i-- {
		if power = a.mul(power, power); n>>i&1 != 0 {
			power = a.mul(power, x)
		}
	}
	return power
}

// shift sets z to ⌊x·2^e⌋.
func shift(z, x *big.Int, e int64) *big.Int {
	if e < 0 {
		return z.Rsh(x, uint(-e))
	}
	return z.Lsh(x, uint(e))
}

// rising returns from·(from+1)⋯(to−1), with fewer roundings than factors.
func (a *arithmetic) rising(from, to int) float {
	const few = 128
	if to-from > few && a.err == nil {
		return a.mul(a.rising(from, (from+to)/2), a.rising((from+to)/2, to))
	}
	z := big.NewInt(1)
	for k := from; k < min(to, from+few); {
		word := uint64(1)
		for ; k < to && bits.Len64(word)+bits.Len(uint(k)) <= 64; k++ {
			word *= uint64(k)
		}
		z.Set(a.spare.Mul(z, new(big.Int).SetUint64(word)))
	}
	return float{z, 0}
}
