// Package word is arithmetic on single words, under every other package:
// residues, primes, factors and roots of unity. Only the Check functions check
// anything. Every other function states the range that it accepts.
package word

import "math/bits"

// Modulus is any modulus from 1 to 2⁶⁴−1, with the reciprocal that replaces
// division by two multiplications (Möller and Granlund's method).
type Modulus struct {
	Q     uint64
	norm  uint64 // Q << shift, with its top bit set
	recip uint64 // ⌊(2¹²⁸−1)/norm⌋ − 2⁶⁴
	shift uint
}

// NewModulus prepares q ≥ 1.
func NewModulus(q uint64) Modulus {
	shift := uint(bits.LeadingZeros64(q))
	norm := q << shift
	recip, _ := bits.Div64(^norm, ^uint64(0), norm)
	return Modulus{Q: q, norm: norm, recip: recip, shift: shift}
}

// divNorm divides hi·2⁶⁴+lo by norm, for hi < norm.
func (m *Modulus) divNorm(hi, lo uint64) (quo, rem uint64) {
	quo, frac := bits.Mul64(hi, m.recip)
	frac, carry := bits.Add64(frac, lo, 0)
	quo += hi + carry + 1
	rem = lo - quo*m.norm
	_, over := bits.Sub64(frac, rem, 0) // unpredictable, so no branch
	quo -= over
	rem += m.norm & -over
	if rem >= m.norm {
		return quo + 1, rem - m.norm
	}
	return quo, rem
}

// DivWide returns the quotient and remainder of hi·2⁶⁴+lo by Q, for hi < Q.
func (m *Modulus) DivWide(hi, lo uint64) (quo, rem uint64) {
	s := m.shift & 63
	quo, rem = m.divNorm(hi<<s|lo>>1>>(63-s), lo<<s)
	return quo, rem >> s
}

// Reduce returns a mod Q, for any a.
func (m *Modulus) Reduce(a uint64) uint64 {
	if a < m.Q {
		return a
	}
	_, rem := m.DivWide(0, a)
	return rem
}

// Add returns a+b mod Q, for a, b < Q.
func (m *Modulus) Add(a, b uint64) uint64 { return m.Sub(a, m.Q-b) }

// Sub returns a−b mod Q, for a < Q and b ≤ Q.
func (m *Modulus) Sub(a, b uint64) uint64 {
	d, borrow := bits.Sub64(a, b, 0)
	return d + m.Q&-borrow
}

// Neg returns −a mod Q, for a ≤ Q.
func (m *Modulus) Neg(a uint64) uint64 { return m.Sub(0, a) }

// Mul returns a·b mod Q, for any a and for b < Q.
func (m *Modulus) Mul(a, b uint64) uint64 {
	s := m.shift & 63
	_, rem := m.divNorm(bits.Mul64(a, b<<s))
	return rem >> s
}

// ReduceSum returns a number of three words, the lowest first, modulo Q.
func (m *Modulus) ReduceSum(low, middle, high uint64) uint64 {
	if high != 0 || middle >= m.Q {
		_, middle = m.DivWide(m.Reduce(high), middle)
	}
	_, rem := m.DivWide(middle, low)
	return rem
}

// Dot returns Σ a[i]·b[i] mod Q, for any words.
func (m *Modulus) Dot(a, b []uint64) uint64 {
	var low, middle, high, carry uint64
	for i, y := range b[:len(a)] {
		hi, lo := bits.Mul64(a[i], y)
		low, carry = bits.Add64(low, lo, 0)
		middle, carry = bits.Add64(middle, hi, carry)
		high, _ = bits.Add64(high, 0, carry)
	}
	return m.ReduceSum(low, middle, high)
}

// Pow returns a^e mod Q, for any a and e. 0⁰ is 1.
func (m *Modulus) Pow(a, e uint64) uint64 {
	r := m.Reduce(1)
	a = m.Reduce(a)
	for ; e != 0; e >>= 1 {
		if e&1 != 0 {
			r = m.Mul(r, a)
		}
		a = m.Mul(a, a)
	}
	return r
}

// Inv returns 1/a mod Q, or 0 if a is not a unit.
func (m *Modulus) Inv(a uint64) uint64 {
	// Euclid's cofactors alternate in sign, so their magnitudes are enough.
	r0, r1 := m.Q, m.Reduce(a)
	t0, t1 := uint64(0), uint64(1)
	negative := true
	for r1 != 0 {
		k := r0 / r1
		r0, r1 = r1, r0-k*r1
		t0, t1 = t1, t0+k*t1
		negative = !negative
	}
	switch {
	case r0 != 1:
		return 0
	case negative:
		return m.Neg(t0)
	}
	return t0
}

// Sqrt returns a square root of a < Q, if there is one, by the method of Tonelli and Shanks. Q is an odd prime, and nonSquare is no square.
func (m *Modulus) Sqrt(a, nonSquare uint64) (root uint64, exists bool) {
	if a <= 1 {
		return a, true
	}
	// root² = a·t throughout. The order of c is 2^log, and that of t is less if a is a square.
	log := bits.TrailingZeros64(m.Q - 1)
	odd := (m.Q - 1) >> log
	half := m.Pow(a, odd/2)
	root = m.Mul(half, a)
	t, c := m.Mul(half, root), m.Q-1
	if log > 1 {
		c = m.Pow(nonSquare, odd)
	}
	for t != 1 {
		order := 0
		for power := t; power != 1; power = m.Mul(power, power) {
			order++
		}
		if order == log {
			return 0, false
		}
		for ; log > order+1; log-- {
			c = m.Mul(c, c)
		}
		root, c, log = m.Mul(root, c), m.Mul(c, c), order
		t = m.Mul(t, c)
	}
	return root, true
}

// Shoup returns ⌊w·2⁶⁴/Q⌋, the companion of w < Q in [MulShoup].
func (m *Modulus) Shoup(w uint64) uint64 {
	quo, _ := m.divNorm(w<<(m.shift&63), 0)
	return quo
}

// MulAdd returns a·b + c in two words.
func MulAdd(a, b, c uint64) (hi, lo uint64) {
	hi, lo = bits.Mul64(a, b)
	lo, carry := bits.Add64(lo, c, 0)
	hi, _ = bits.Add64(hi, 0, carry)
	return hi, lo
}

// MulShoup returns a value in [0, 2q) congruent to a·w, for any a and q < 2⁶³.
func MulShoup(a, w, companion, q uint64) uint64 {
	quo, _ := bits.Mul64(a, companion)
	return a*w - quo*q
}

// MulShoupReduced returns a·w mod q, for any a and any q.
//
// With a·companion = quo·2⁶⁴ + frac, the number r = a·w − (quo+1)·q is in [−q, q). It is below frac if it is
// not negative, and else r + 2⁶⁴ is above frac. So its low word is enough to tell.
func MulShoupReduced(a, w, companion, q uint64) uint64 {
	quo, frac := bits.Mul64(a, companion)
	r := a*w - q - quo*q
	_, negative := bits.Sub64(frac, r, 0)
	return r + q&-negative
}

// MulMontgomery returns a·b/2⁶⁴ mod q in [0, q), for odd q, a·b < q·2⁶⁴ and
// qInv = [InvPow2](q).
func MulMontgomery(a, b, q, qInv uint64) uint64 {
	hi, lo := bits.Mul64(a, b)
	sub, _ := bits.Mul64(lo*qInv, q)
	d, borrow := bits.Sub64(hi, sub, 0)
	return d + q&-borrow
}

// InvPow2 returns 1/q mod 2⁶⁴, for odd q.
func InvPow2(q uint64) uint64 {
	inv := q // right to 3 bits; each Newton step doubles that
	for range 5 {
		inv *= 2 - q*inv
	}
	return inv
}

// GCD returns the greatest common divisor of a and b.
func GCD(a, b uint64) uint64 {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

// CeilLog2 returns the least k with 2^k ≥ n, for n ≥ 1.
func CeilLog2(n int) int { return bits.Len(uint(n - 1)) }

// CeilDiv returns ⌈a/b⌉, for a ≥ 0 and b > 0.
func CeilDiv(a, b int) int {
	if a == 0 {
		return 0
	}
	return (a-1)/b + 1
}

// RoundUp returns the least multiple of b that is at least a.
func RoundUp(a, b int) int { return CeilDiv(a, b) * b }

// IsPowerOfTwo reports whether n ≥ 1 is a power of two.
func IsPowerOfTwo(n int) bool { return n&(n-1) == 0 }
