package reference

import "math/big"

// Norms are the sizes of an integer operand of a convolution.
type Norms struct {
	// Largest is ‖U‖∞, Sum is ‖U‖₁, and Squares is ‖U‖₂².
	Largest, Sum, Squares *big.Int
}

// NormsOf returns the norms of u.
func NormsOf(u []int64) Norms {
	n := Norms{new(big.Int), new(big.Int), new(big.Int)}
	size := new(big.Int)
	for _, x := range u {
		size.SetInt64(max(x, -x))
		if size.Cmp(n.Largest) > 0 {
			n.Largest.Set(size)
		}
		n.Sum.Add(n.Sum, size)
		n.Squares.Add(n.Squares, size.Mul(size, size))
	}
	return n
}

// largestRecovered returns the size up to which residues modulo the odd primes
// determine a signed integer.
func largestRecovered(primes []uint64) *big.Int {
	modulus := big.NewInt(1)
	for _, q := range primes {
		modulus.Mul(modulus, new(big.Int).SetUint64(q))
	}
	return modulus.Rsh(modulus, 1)
}

// AlwaysFits reports whether the primes determine every coefficient of the
// convolution of U with any V whose values are at most largestV in size.
func (n Norms) AlwaysFits(largestV uint64, primes []uint64) bool {
	coefficient := new(big.Int).SetUint64(largestV)
	coefficient.Mul(coefficient, n.Sum)
	return coefficient.Cmp(largestRecovered(primes)) <= 0
}

// FitsAtRandom reports whether, with V lifted at random from Z/pZ, Hoeffding's
// inequality leaves a chance below 2⁻¹⁰⁰ that the primes fail to determine one of
// 2³³ such coefficients.
func (n Norms) FitsAtRandom(p uint64, primes []uint64) bool {
	width := new(big.Rat).SetUint64(p) // of the interval in which a lift lies
	mean := product(new(big.Rat).SetInt(n.Sum), width, big.NewRat(1, 1<<16))
	margin := new(big.Rat).SetInt(largestRecovered(primes))
	margin.Sub(margin, mean)

	// The chance is at most 2³³·2·exp(−2·margin²/spread).
	spread := product(width, width, new(big.Rat).SetInt(n.Squares))
	aboveLn2 := big.NewRat(69314718056, 1e11)
	needed := product(big.NewRat(100+33+1, 2), aboveLn2, spread)
	return margin.Sign() > 0 && product(margin, margin).Cmp(needed) > 0
}

func product(factors ...*big.Rat) *big.Rat {
	result := big.NewRat(1, 1)
	for _, x := range factors {
		result.Mul(result, x)
	}
	return result
}
