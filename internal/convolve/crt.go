package convolve

import (
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/word"
)

// A basis recovers integers from their residues by Garner's method, as
//
//	x = d₀ + d₁·q₀ + d₂·q₀q₁ + …,  0 ≤ dᵢ < qᵢ.
//
// If it is signed, x is the integer plus (q₀q₁… − 1)/2, whose own digits are
// (qᵢ − 1)/2.
type basis struct {
	Primes []*Prime
	// Factors[i] is 1/(q₀…qᵢ₋₁) mod qᵢ. Residues come already multiplied by it,
	// which costs nothing at the end of an inverse transform.
	Factors [maxPrimes]uint64

	signed bool
	carry  [maxPrimes][maxPrimes]kernel.Const // −q₀…qₖ₋₁·Factors[i] mod qᵢ
}

// newBasis loads the primes for lengths up to 2^log.
func newBasis(primes []uint64, log int, signed bool) *basis {
	b := &basis{signed: signed, Primes: make([]*Prime, len(primes))}
	for i, q := range primes {
		p := Load(q, log)
		weights := placeValues(&p.Modulus, b.Primes[:i])
		b.Primes[i], b.Factors[i] = p, p.Inv(weights[i])
		for k := range i {
			b.carry[i][k] = p.Const(p.Neg(p.Mul(weights[k], b.Factors[i])))
		}
	}
	return b
}

// placeValues returns 1, q₀, q₀q₁, … modulo m.
func placeValues(m *word.Modulus, primes []*Prime) (values [maxPrimes + 1]uint64) {
	values[0] = 1
	for i, p := range primes {
		values[i+1] = m.Mul(p.Q, values[i])
	}
	return values
}

// residueRuns holds a run of residues, or of digits, for each prime. All are equally long.
type residueRuns [maxPrimes][]uint64

// digits turns residues into digits, in place.
func (b *basis) digits(x *residueRuns) {
	for i, p := range b.Primes {
		if b.signed {
			p.Offset(x[i], x[i], p.Mul(p.Q/2, b.Factors[i]))
		}
		for k := range i {
			p.MulAdd(x[i], x[i], x[k], b.carry[i][k])
		}
	}
}

// A reducer takes the integers of a basis modulo any modulus.
type reducer struct {
	*basis
	modulus word.Modulus
	field   *kernel.Field // nil for a modulus beyond the kernels
	weights [maxPrimes + 1]uint64
	consts  [maxPrimes]kernel.Const
	offset  uint64
}

// reducer returns the reducer for a modulus of at least 2.
func (b *basis) reducer(modulus uint64) *reducer {
	r := &reducer{basis: b, modulus: word.NewModulus(modulus)}
	if modulus < kernel.WordLimit {
		r.field = kernel.Active().NewField(modulus, max(modulus, b.Primes[0].Q))
	}
	r.weights = placeValues(&r.modulus, b.Primes)
	for i, p := range b.Primes {
		if b.signed {
			r.offset = r.modulus.Sub(r.offset, r.modulus.Mul(p.Q/2, r.weights[i]))
		}
		if r.field != nil {
			r.consts[i] = r.field.Const(r.weights[i])
		}
	}
	return r
}

// Field returns the kernels for the modulus, or nil if it is beyond them.
func (r *reducer) Field() *kernel.Field { return r.field }

// Reduce sets dst to the integers with the given residues, which it overwrites.
// dst may be x[0].
func (r *reducer) Reduce(dst []uint64, x *residueRuns) {
	m := &r.modulus
	if len(r.Primes) == 1 && r.Primes[0].Q == m.Q {
		copy(dst, x[0])
		return
	}
	r.digits(x)
	if r.field == nil {
		for t := range dst {
			sum := r.offset
			for i := range r.Primes {
				sum = m.Add(sum, m.Mul(x[i][t], r.weights[i]))
			}
			dst[t] = sum
		}
		return
	}
	if len(r.Primes) == 1 {
		r.field.Scale(dst, x[0], r.consts[0])
	} else {
		r.field.Combine(dst, x[0], x[1], r.consts[0], r.consts[1])
	}
	for i := 2; i < len(r.Primes); i++ {
		r.field.MulAdd(dst, dst, x[i], r.consts[i])
	}
	if r.offset != 0 {
		r.field.Offset(dst, dst, r.offset)
	}
}
