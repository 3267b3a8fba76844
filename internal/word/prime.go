package word

import (
	"math/bits"
	"slices"
)

// witnesses are Miller–Rabin bases that no composite below 2⁶⁴ survives.
var witnesses = [...]uint64{2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37}

// IsPrime reports whether n is prime. It is deterministic and right for every n.
func IsPrime(n uint64) bool {
	for _, l := range witnesses {
		if n%l == 0 {
			return n == l
		}
	}
	if n < 41*41 {
		return n > 1
	}
	bases := witnesses[:]
	if n < 1<<32 {
		bases = []uint64{2, 7, 61} // enough below 4759123141
	}
	m := NewModulus(n)
	for _, a := range bases {
		if !strongProbablePrime(&m, a) {
			return false
		}
	}
	return true
}

func strongProbablePrime(m *Modulus, base uint64) bool {
	twos := bits.TrailingZeros64(m.Q - 1)
	x := m.Pow(base, (m.Q-1)>>twos)
	if x == 1 {
		return true
	}
	for range twos {
		if x == m.Q-1 {
			return true
		}
		x = m.Mul(x, x)
	}
	return false
}

// PrimeBelow returns the largest prime q < limit with q ≡ 1 (mod step), or 0 if there is none.
func PrimeBelow(limit, step uint64) uint64 {
	if step == 0 || limit <= 2 {
		return 0
	}
	for k := (limit - 2) / step; k > 0; k-- {
		if q := k*step + 1; IsPrime(q) {
			return q
		}
	}
	return 0
}

// PrimePower is one factor, Prime^Exp, of an integer.
type PrimePower struct {
	Prime uint64
	Exp   int
}

// Value returns Prime^Exp, modulo 2⁶⁴.
func (f PrimePower) Value() uint64 {
	v := uint64(1)
	for range f.Exp {
		v *= f.Prime
	}
	return v
}

// Factor returns the prime factors of n in ascending order: none for 0 and 1.
func Factor(n uint64) []PrimePower {
	if n < 2 {
		return nil
	}
	primes := make([]uint64, 0, 16)
	for d := uint64(2); d < 128; d += 1 + d&1 {
		for ; n%d == 0; n /= d {
			primes = append(primes, d)
		}
	}
	primes = appendFactors(primes, n)
	slices.Sort(primes)

	factors := make([]PrimePower, 0, len(primes))
	for i, l := range primes {
		if i == 0 || l != primes[i-1] {
			factors = append(factors, PrimePower{Prime: l})
		}
		factors[len(factors)-1].Exp++
	}
	return factors
}

// appendFactors appends the primes of n, which has none below 128.
func appendFactors(primes []uint64, n uint64) []uint64 {
	switch {
	case n == 1:
		return primes
	case IsPrime(n):
		return append(primes, n)
	}
	m := NewModulus(n)
	for c := uint64(1); ; c++ {
		if d := rho(&m, c); d != n {
			return appendFactors(appendFactors(primes, d), n/d)
		}
	}
}

// rho runs Pollard's method on x²+c with Brent's cycle search. It returns a
// divisor of m.Q above 1, which is m.Q itself when this c fails.
func rho(m *Modulus, c uint64) uint64 {
	const batch = 32 // differences multiplied together for one gcd
	x := uint64(2)
	for lap := batch; ; lap *= 2 {
		anchor := x
		for range lap / batch {
			var diffs [batch]uint64
			product := uint64(1)
			for i := range diffs {
				x = m.Add(m.Mul(x, x), c)
				diffs[i] = m.Sub(x, anchor)
				product = m.Mul(product, diffs[i])
			}
			if GCD(m.Q, product) == 1 {
				continue
			}
			for _, diff := range diffs {
				if d := GCD(m.Q, diff); d != 1 {
					return d
				}
			}
		}
	}
}

// Primes yields those below 2³² in ascending order, by the sieve of Eratosthenes, a segment at a time.
func Primes(yield func(uint64) bool) {
	const segment = 1 << 14
	var sieving []uint64
	var isComposite [segment]bool
	for from, to := uint64(2), uint64(4); from < 1<<32; from, to = to, min(2*to, to+segment) {
		clear(isComposite[:to-from])
		for _, p := range sieving {
			if p*p >= to {
				break
			}
			for multiple := (from + p - 1) / p * p; multiple < to; multiple += p {
				isComposite[multiple-from] = true
			}
		}
		for n := from; n < to; n++ {
			if isComposite[n-from] {
				continue
			}
			if n < 1<<16 {
				sieving = append(sieving, n)
			}
			if !yield(n) {
				return
			}
		}
	}
}
