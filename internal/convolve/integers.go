package convolve

import (
	"github.com/kummer/kummer/internal/fft"
	"github.com/kummer/kummer/internal/parallel"
)

// Integers multiplies two integer polynomials, neither empty. It gives emit each
// coefficient t once, as Σ digits[i]·radices[0]⋯radices[i−1] with every digit
// less than half its radix in size.
func Integers(a, b []int64, emit func(t int, digits, radices []int64)) error {
	n := len(a) - 1 + len(b)
	j := job[uint64]{shape: fft.NewShape[uint64](n, false), lenA: len(a), lenB: len(b)}
	primes, _ := demand{
		log: j.shape.Log(), shortOrder: 1,
		terms: float64(min(len(a), len(b))), largestU: largest(a), largestV: largest(b), signed: true,
	}.cheapest(false)
	j.basis = newBasis[uint64](primes, j.shape.Log(), true)

	digits, radices := make([]int64, len(primes)), make([]int64, len(primes))
	for i, q := range primes {
		radices[i] = int64(q)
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
	prime.Residues(dst, dst)
	prime.Offset(dst, dst, prime.Neg(prime.Reduce(1<<63)))
	return dst
}
