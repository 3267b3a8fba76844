package reference

import (
	"math/big"
	"math/bits"
	"math/rand/v2"
)

// Mul returns a·b mod q.
func Mul(a, b, q uint64) uint64 {
	hi, lo := bits.Mul64(a, b)
	return bits.Rem64(hi, lo, q)
}

// Add returns a+b mod q.
func Add(a, b, q uint64) uint64 {
	sum, carry := bits.Add64(a, b, 0)
	return bits.Rem64(carry, sum, q)
}

// Sub returns a−b mod q.
func Sub(a, b, q uint64) uint64 { return Add(a, q-b%q, q) }

// Pow returns a^e mod q.
func Pow(a, e, q uint64) uint64 {
	n := func(x uint64) *big.Int { return new(big.Int).SetUint64(x) }
	return new(big.Int).Exp(n(a), n(e), n(q)).Uint64()
}

// Eval returns the polynomial with coefficients a at x, modulo q.
func Eval(a []uint64, x, q uint64) uint64 {
	sum := uint64(0)
	for i := len(a) - 1; i >= 0; i-- {
		hi, lo := bits.Mul64(sum, x)
		lo, carry := bits.Add64(lo, a[i], 0)
		sum = bits.Rem64(hi+carry, lo, q)
	}
	return sum
}

// DFT returns a at the first len(a) powers of root, in quadratic time.
func DFT(a []uint64, root, q uint64) []uint64 {
	out, x := make([]uint64, len(a)), uint64(1)
	for i := range out {
		out[i], x = Eval(a, x, q), Mul(x, root, q)
	}
	return out
}

// Reverse returns i with its low log bits in reverse order.
func Reverse(i, log int) int { return int(bits.Reverse64(uint64(i)) >> (64 - log)) }

// Product returns the coefficients of a·b modulo q, by one product of large integers.
func Product(a, b []uint64, q uint64) []uint64 {
	if len(a) == 0 || len(b) == 0 {
		return []uint64{}
	}
	const slot = 24 // bytes, for sums of 128-bit products
	pack := func(x []uint64) *big.Int {
		bytes := make([]byte, slot*len(x))
		for i, v := range x {
			new(big.Int).SetUint64(v).FillBytes(bytes[len(bytes)-slot*(i+1):][:slot])
		}
		return new(big.Int).SetBytes(bytes)
	}
	out, modulus := make([]uint64, len(a)+len(b)-1), new(big.Int).SetUint64(q)
	bytes := new(big.Int).Mul(pack(a), pack(b)).FillBytes(make([]byte, slot*len(out)))
	for i := range out {
		c := new(big.Int).SetBytes(bytes[len(bytes)-slot*(i+1):][:slot])
		out[i] = c.Mod(c, modulus).Uint64()
	}
	return out
}

// Wrap returns a modulo x^n − 1, or x^n + 1 if negacyclic, and modulo q.
func Wrap(a []uint64, n int, negacyclic bool, q uint64) []uint64 {
	out := make([]uint64, n)
	for i, v := range a {
		if negacyclic && i/n%2 == 1 {
			out[i%n] = Sub(out[i%n], v, q)
		} else {
			out[i%n] = Add(out[i%n], v, q)
		}
	}
	return out
}

// Random returns n seeded residues modulo q, rich in 0, 1, q−1 and q/2.
func Random(seed uint64, n int, q uint64) []uint64 {
	rng, out := rand.New(rand.NewPCG(seed, uint64(n))), make([]uint64, n)
	edges := []uint64{0, 1, q - 1, q - 1, q / 2, q/2 + 1}
	for i := range out {
		out[i] = rng.Uint64N(q)
		if rng.IntN(8) == 0 {
			out[i] = edges[rng.IntN(len(edges))] % q
		}
	}
	return out
}

// Words returns a copy of x in another type of word.
func Words[To, From uint32 | uint64](x []From) []To {
	words := make([]To, len(x))
	for i, v := range x {
		words[i] = To(v)
	}
	return words
}
