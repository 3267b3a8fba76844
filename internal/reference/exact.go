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

// Kronecker returns the symbol (d/a), for a > 0.
func Kronecker(d, a int) int {
	if a%2 == 0 {
		return [8]int{1: 1, 3: -1, 5: -1, 7: 1}[d&7] * Kronecker(d, a/2)
	}
	return big.Jacobi(big.NewInt(int64(d)), big.NewInt(int64(a)))
}

// CharacterBernoulli returns B_{0,χ}, …, B_{n,χ} for χ = (d/·) and n ≥ 1. With f = |d|, B_{r,χ} is f^(r−1)·Σ χ(a)·B_r(a/f) over 0 < a ≤ f.
func CharacterBernoulli(d, n int) []*big.Rat {
	f, powerSums := max(d, -d), make([]big.Int, n+1)
	for a := 1; a <= f; a++ {
		term := big.NewInt(int64(Kronecker(d, a)))
		for i := range powerSums {
			powerSums[i].Add(&powerSums[i], term)
			term.Mul(term, big.NewInt(int64(a)))
		}
	}
	plain, b := Bernoulli(n), make([]*big.Rat, n+1)
	for r := range b {
		b[r] = new(big.Rat)
		factor := big.NewRat(1, int64(f)) // C(r, k)·f^(k−1)
		for k := range r + 1 {
			term := new(big.Rat).SetInt(&powerSums[r-k])
			b[r].Add(b[r], term.Mul(term.Mul(term, plain[k]), factor))
			factor.Mul(factor, big.NewRat(int64(f)*int64(r-k), int64(k+1)))
		}
	}
	return b
}
