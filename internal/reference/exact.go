package reference

import "math/big"

// Bernoulli returns B_0, B_1, …, B_n for n ≥ 1, with B_1 = −1/2.
func Bernoulli(n int) []*big.Rat {
	b := make([]*big.Rat, n+1)
	for i := range b {
		b[i] = new(big.Rat)
	}
	b[0].SetInt64(1)
	b[1].SetFrac64(-1, 2)

	// The derivatives of tan x are polynomials in t = tan x, and differentiating
	// takes t^i to i·(t^(i−1) + t^(i+1)). Every other coefficient is zero, so one
	// slice holds a polynomial and its derivative together.
	coeffs := make([]big.Int, n+3)
	coeffs[1].SetInt64(1)
	var term big.Int
	for order := 1; order < n; order++ {
		// Only the powers below n−order can still reach the constant term.
		for i := (order + 1) % 2; i <= min(order+1, n-order); i += 2 {
			coeffs[i].Mul(&coeffs[i+1], big.NewInt(int64(i+1)))
			if i > 0 {
				coeffs[i].Add(&coeffs[i], term.Mul(&coeffs[i-1], big.NewInt(int64(i-1))))
			}
		}
		if j := order + 1; j%2 == 0 {
			// The derivative of order j−1 at 0 is 2^j·(2^j − 1)·|B_j|/j.
			power := new(big.Int).Lsh(big.NewInt(1), uint(j))
			power.Mul(power, term.Sub(power, big.NewInt(1)))
			b[j].SetFrac(term.Mul(&coeffs[0], big.NewInt(int64(j))), power)
			if j%4 == 0 {
				b[j].Neg(b[j])
			}
		}
	}
	return b
}

// Residue returns x/divisor mod m, and whether its denominator is prime to m.
func Residue(x *big.Rat, divisor, m uint64) (uint64, bool) {
	x, modulus := new(big.Rat).Quo(x, new(big.Rat).SetUint64(divisor)), wide(m)
	inverse := new(big.Int).ModInverse(x.Denom(), modulus)
	if inverse == nil {
		return 0, false
	}
	return inverse.Mod(inverse.Mul(inverse, x.Num()), modulus).Uint64(), true
}

// MulAdd returns a·b + c mod m.
func MulAdd(a, b, c, m uint64) uint64 {
	x := new(big.Int).Mul(wide(a), wide(b))
	return x.Mod(x.Add(x, wide(c)), wide(m)).Uint64()
}

// Primes returns the primes in [from, to).
func Primes(from, to uint64) []uint64 {
	var primes []uint64
	for n := from; n < to; n++ {
		if wide(n).ProbablyPrime(0) { // exact below 2⁶⁴
			primes = append(primes, n)
		}
	}
	return primes
}

// Grid returns g^i·c^k mod p for i < rows and k < columns.
func Grid(g, rows, c, columns, p uint64) []uint64 {
	var units []uint64
	for i := range rows {
		for k := range columns {
			units = append(units, MulAdd(Pow(g, i, p), Pow(c, k, p), 0, p))
		}
	}
	return units
}

func wide(x uint64) *big.Int { return new(big.Int).SetUint64(x) }
