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
	shape := fft.NewShape(n, false)
	basis := demand{
		log: shape.Log(), shortOrder: 1,
		terms: float64(min(len(a), len(b))), largestU: largest(a), largestV: largest(b), signed: true,
	}.cheapest()

	digits, radices := make([]int64, len(basis.Primes)), make([]int64, len(basis.Primes))
	for i, prime := range basis.Primes {
		radices[i] = int64(prime.Q)
	}
	job := job{shape: shape, basis: basis, a: signed(a), b: signed(b)}
	return job.multiply(parallel.Team{}, 0, n, func(x residueRuns, t int) {
		basis.digits(&x)
		for k := range x[0] {
			for i, radix := range radices {
				digits[i] = int64(x[i][k]) - radix/2
			}
			emit(t+k, digits, radices)
		}
	})
}

// largest returns the largest size of a value, and at least 1.
func largest(x []int64) float64 {
	lo, hi := int64(-1), int64(1)
	for _, v := range x {
		lo, hi = min(lo, v), max(hi, v)
	}
	return max(-float64(lo), float64(hi))
}

func signed(x []int64) operand {
	return operand{len(x), func(prime *Prime) fft.Source {
		minusBias := prime.Neg(prime.Reduce(1 << 63))
		return func(_, _ int, dst []uint64, t int) []uint64 {
			for i, v := range x[t : t+len(dst)] {
				dst[i] = uint64(v) + 1<<63
			}
			prime.Residues(dst, dst)
			prime.Offset(dst, dst, minusBias)
			return dst
		}
	}}
}
