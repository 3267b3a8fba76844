package word

import "slices"

// Order returns the least k ≥ 1 with a^k ≡ 1 (mod n), for n ≥ 1 and a prime to n.
func Order(a, n uint64) uint64 {
	order := n
	for _, f := range Factor(n) {
		order = order / f.Prime * (f.Prime - 1)
	}
	m := NewModulus(n)
	return m.OrderDividing(a, order)
}

// OrderDividing returns the order of a, given an exponent with a^order ≡ 1.
func (m *Modulus) OrderDividing(a, order uint64) uint64 {
	for _, f := range Factor(order) {
		for order%f.Prime == 0 && m.Pow(a, order/f.Prime) == 1 {
			order /= f.Prime
		}
	}
	return order
}

// PrimitiveRoot returns the least generator of the units modulo a prime q.
func PrimitiveRoot(q uint64) uint64 {
	m, factors := NewModulus(q), Factor(q-1)
	for g := uint64(1); ; g++ {
		if !slices.ContainsFunc(factors, func(f PrimePower) bool { return m.Pow(g, (q-1)/f.Prime) == 1 }) {
			return g
		}
	}
}

// RootOfUnity returns the default root of order n modulo a prime q ≡ 1 (mod n): a power of the least primitive root.
func RootOfUnity(n, q uint64) uint64 {
	m := NewModulus(q)
	return m.Pow(PrimitiveRoot(q), (q-1)/n)
}

// CRT returns the x < m·n that is a modulo m and b modulo n, for a < m and coprime m and n whose product fits.
func CRT(a, m, b, n uint64) uint64 {
	mod := NewModulus(n)
	return a + m*mod.Mul(mod.Sub(mod.Reduce(b), mod.Reduce(a)), mod.Inv(m))
}
