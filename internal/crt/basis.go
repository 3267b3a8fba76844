package crt

import (
	"math/bits"

	"github.com/kummer/kummer/internal/fft"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
)

// A Basis recovers integers from their residues by Garner's method, as
//
//	x = d₀ + d₁·q₀ + d₂·q₀q₁ + …,  0 ≤ dᵢ < qᵢ.
//
// If it is signed, x is the integer plus (q₀q₁… − 1)/2, whose own digits are
// (qᵢ − 1)/2.
type Basis[T kernel.Word] struct {
	Primes []*fft.Prime[T]
	// Factors[i] is 1/(q₀…qᵢ₋₁) mod qᵢ. Residues come already multiplied by it,
	// which costs nothing at the end of an inverse transform.
	Factors [maxPrimes]uint64

	signed bool
	carry  [maxPrimes][maxPrimes]kernel.Const // −q₀…qₖ₋₁·Factors[i] mod qᵢ
}

// NewBasis loads the primes for lengths up to 2^log.
func NewBasis[T kernel.Word](primes []uint64, log int, signed bool) *Basis[T] {
	b := &Basis[T]{signed: signed, Primes: make([]*fft.Prime[T], len(primes))}
	for i, q := range primes {
		p := Load[T](q, log)
		weights := placeValues(p.Field.Mul, b.Primes[:i])
		b.Primes[i], b.Factors[i] = p, p.Field.Inv(weights[i])
		for k := range i {
			b.carry[i][k] = p.Field.Const(p.Field.Neg(p.Field.Mul(weights[k], b.Factors[i])))
		}
	}
	return b
}

// placeValues returns 1, q₀, q₀q₁, … under a product.
func placeValues[T kernel.Word](mul func(a, b uint64) uint64, primes []*fft.Prime[T]) (values [maxPrimes + 1]uint64) {
	values[0] = 1
	for i, p := range primes {
		values[i+1] = mul(p.Field.Q, values[i])
	}
	return values
}

// Residues holds a run of residues, or of digits, for each prime. All are equally long.
type Residues[T kernel.Word] [maxPrimes][]T

// Digits turns residues into digits, in place.
func (b *Basis[T]) Digits(x *Residues[T]) {
	for i, p := range b.Primes {
		if b.signed {
			p.Field.Offset(x[i], x[i], p.Field.Mul(p.Field.Q/2, b.Factors[i]))
		}
		for k := range i {
			p.Field.MulAdd(x[i], x[i], x[k], b.carry[i][k])
		}
	}
}

// A Reducer takes the integers of a basis modulo any modulus.
type Reducer[T kernel.Word] struct {
	Basis   *Basis[T]
	modulus Modulus
	field   *kernel.Field[T] // nil for a modulus beyond the kernels
	weights [maxPrimes + 1]uint64
	consts  [maxPrimes]kernel.Const
	offset  uint64
	// explicit, if not nil, takes the place of Garner's method. Basis then has its factors, and gives no digits.
	explicit *kernel.ExplicitCRT
}

// Reducer returns the reducer for a modulus of at least 2 that fits in a T, or for 0, which stands for 2⁶⁴.
func (b *Basis[T]) Reducer(modulus uint64) *Reducer[T] {
	r := &Reducer[T]{Basis: b, modulus: NewModulus(modulus)}
	var primes []uint64
	for _, p := range b.Primes {
		primes = append(primes, p.Field.Q)
	}
	// The explicit CRT buys 8 to 12% modulo 2⁶²−57. With two primes, only its kernel for small moduli beats Garner's method.
	if kernel.Bits[T]() == 64 && (len(primes) > 2 || modulus-1 < kernel.Limit31) && hasExplicit(primes, modulus) {
		r.Basis = &Basis[T]{Primes: b.Primes, Factors: explicitFactors(primes)}
		r.explicit = kernel.NewExplicitCRT(kernel.Active(), primes, modulus, b.signed)
		return r
	}
	if kernel.HasField(kernel.Bits[T](), modulus) {
		r.field = kernel.NewFieldOn[T](kernel.Active(), modulus, max(modulus, b.Primes[0].Field.Q))
	}
	r.weights = placeValues(r.modulus.mul, b.Primes)
	for i, p := range b.Primes {
		if b.signed {
			r.offset = r.modulus.Sub(r.offset, r.modulus.mul(p.Field.Q/2, r.weights[i]))
		}
		if r.field != nil {
			r.consts[i] = r.field.Const(r.weights[i])
		}
	}
	return r
}

// IsDirect reports whether the modulus is its own basis.
func (r *Reducer[T]) IsDirect() bool {
	return len(r.Basis.Primes) == 1 && r.Basis.Primes[0].Field.Q == r.modulus.Q
}

// Reduce sets dst to the integers with the given residues, which it overwrites.
// dst may be x[0].
func (r *Reducer[T]) Reduce(dst []T, x *Residues[T]) {
	if r.explicit != nil {
		r.explicit.Reduce(memory.Cast[uint64](dst), memory.Cast[uint64](x[0]), memory.Cast[uint64](x[1]), memory.Cast[uint64](x[len(r.Basis.Primes)-1]))
		return
	}
	r.Basis.Digits(x)
	if r.field == nil {
		r.sumDigits(dst, x)
		return
	}
	if len(r.Basis.Primes) == 1 {
		r.field.Scale(dst, x[0], r.consts[0])
	} else {
		r.field.Combine(dst, x[0], x[1], r.consts[0], r.consts[1])
	}
	for i := 2; i < len(r.Basis.Primes); i++ {
		r.field.MulAdd(dst, dst, x[i], r.consts[i])
	}
	if r.offset != 0 {
		r.field.Offset(dst, dst, r.offset)
	}
}

// sumDigits is the rest of Reduce, one word at a time. Four digits below 2⁶² times their weights fit in two words.
func (r *Reducer[T]) sumDigits(dst []T, x *Residues[T]) {
	for t := range dst {
		low, high := r.offset, uint64(0)
		for i := range r.Basis.Primes {
			hi, lo := bits.Mul64(uint64(x[i][t]), r.weights[i])
			var carry uint64
			low, carry = bits.Add64(low, lo, 0)
			high += hi + carry
		}
		dst[t] = T(r.modulus.reduceSum(low, high, 0))
	}
}
