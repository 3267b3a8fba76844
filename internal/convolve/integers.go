package convolve

import (
	"github.com/kummer/kummer/internal/fft"
	"github.com/kummer/kummer/internal/parallel"
)

// Integers is an exact product of two integer polynomials.
type Integers struct {
	a, b  []int64
	shape fft.Shape
	basis *basis[uint64]
}

// NewIntegers plans the product of a and b, neither empty.
func NewIntegers(a, b []int64) Integers {
	p := Integers{a: a, b: b, shape: fft.NewShape[uint64](len(a)-1+len(b), false)}
	primes, _ := demand{
		log: p.shape.Log(), shortOrder: 1,
		terms: float64(min(len(a), len(b))), largestU: largest(a), largestV: largest(b), signed: true,
	}.cheapest(false)
	p.basis = newBasis[uint64](primes, p.shape.Log(), true)
	return p
}

// Digits returns the number of digits in a coefficient, each of less than 64 bits.
func (p *Integers) Digits() int { return len(p.basis.Primes) }

// ScratchWords returns the scratch of Multiply.
func (p *Integers) ScratchWords() uint64 { return uint64(p.Digits()+1) * uint64(p.shape.Words()) }

// Multiply gives emit each coefficient t once, as Σ digits[i]·radices[0]⋯radices[i−1] with every digit
// less than half its radix in size.
func (p *Integers) Multiply(emit func(t int, digits, radices []int64)) error {
	a, b, n := p.a, p.b, len(p.a)-1+len(p.b)
	j := job[uint64]{shape: p.shape, basis: p.basis, lenA: len(a), lenB: len(b)}
	digits, radices := make([]int64, p.Digits()), make([]int64, p.Digits())
	for i, q := range p.basis.Primes {
		radices[i] = int64(q.Field.Q)
	}
	j.source = func(_, _ int, dst []uint64, t int) []uint64 {
		if j.ofB {
			return readSigned(j.prime, dst, b[t:])
		}
		return readSigned(j.prime, dst, a[t:])
	}
	j.sink = func(_, _ int, src []uint64, t int) {
		x := j.residues(src, t)
		j.basis.digits(&x)
		for k := range src {
			for i, radix := range radices {
				digits[i] = int64(x[i][k]) - radix/2
			}
			emit(t+k, digits, radices)
		}
	}
	return j.multiply(parallel.Team{}, 0, n)
}

// largest returns the largest size of a value, and at least 1.
func largest(x []int64) float64 {
	lo, hi := int64(-1), int64(1)
	for _, v := range x {
		lo, hi = min(lo, v), max(hi, v)
	}
	return max(-float64(lo), float64(hi))
}

// readSigned sets dst to x modulo a prime, and returns it.
func readSigned(prime *Prime[uint64], dst []uint64, x []int64) []uint64 {
	for i := range dst {
		dst[i] = uint64(x[i]) + 1<<63
	}
	prime.Field.Residues(dst, dst)
	prime.Field.Offset(dst, dst, prime.Field.Neg(prime.Field.Reduce(1<<63)))
	return dst
}
