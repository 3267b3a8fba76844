// Package reference holds the slow, plain algorithms that the tests compare the
// library with. It imports nothing from the library.
package reference

// BernoulliModP returns B_0, B_2, …, B_{p−3} modulo an odd prime p, in
// quadratic time, by dividing the series of x·cosh x by that of sinh x.
func BernoulliModP(p uint32) []uint32 {
	q := uint64(p)
	fact := make([]uint64, q)
	fact[0] = 1
	for i := uint64(1); i < q; i++ {
		fact[i] = fact[i-1] * i % q
	}
	invFact := make([]uint64, q)
	invFact[q-1] = q - 1 // Wilson
	for i := q - 1; i > 0; i-- {
		invFact[i-1] = invFact[i] * i % q
	}
	// x·coth x = Σ 4^k·B_2k·x^2k/(2k)!.
	coth, b := make([]uint64, q/2), make([]uint32, q/2)
	quarter, scale := (q+1)/2*((q+1)/2)%q, uint64(1)
	for k := range coth {
		sum := uint64(0)
		for j := range k {
			sum += coth[j] * invFact[2*(k-j)+1] % q
		}
		coth[k] = (invFact[2*k] + q - sum%q) % q
		b[k] = uint32(coth[k] * fact[2*k] % q * scale % q)
		scale = scale * quarter % q
	}
	return b
}
