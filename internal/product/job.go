package product

import (
	"math"

	"github.com/kummer/kummer/internal/fft"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/multiprime"
	"github.com/kummer/kummer/internal/parallel"
)

// An operand is a length and a way to read the values modulo a prime.
type operand struct {
	n      int
	modulo func(*multiprime.Prime) fft.Source
}

// A job is one product modulo each prime of a basis.
type job struct {
	shape  fft.Shape
	basis  *multiprime.Basis
	a, b   operand
	kept   []uint64 // the transforms of b, or nil
	square bool
}

// run gives the residues of coefficients [from, to) to sink, in runs. It has
// read all of both operands before the first.
func (j *job) run(team parallel.Team, from, to int, sink func(x multiprime.Runs, t int)) error {
	if j.shape.Whole() {
		team = team.Alone()
	}
	last, words := len(j.basis.Primes)-1, j.shape.Words()
	raw := j.kept == nil && !j.square
	buffers := last + 1
	if raw {
		buffers++
	}
	buffer, err := memory.Get(uint64(buffers) * uint64(words))
	if err != nil {
		return err
	}
	defer buffer.Put()

	for i, prime := range j.basis.Primes {
		u := j.shape.In(buffer.Words[i*words:], 1)
		prime.Split(team, u, j.a.n, j.a.modulo(prime))
		v := u
		if raw {
			v = j.shape.In(buffer.Words[(i+1)*words:], 1)
			prime.Split(team, v, j.b.n, j.b.modulo(prime))
		} else if !j.square {
			v = j.shape.In(j.kept[i*words:], 1)
		}
		prime.Multiply(team, u, v, raw)
		if i < last {
			prime.Join(team, u, from, to, j.basis.Factors[i], nil)
			continue
		}
		prime.Join(team, u, from, to, j.basis.Factors[i], func(_, _ int, src []uint64, t int) {
			var x multiprime.Runs
			for k := range last {
				x[k] = j.shape.Run(buffer.Words[k*words:], t, len(src))
			}
			x[last] = src
			sink(x, t)
		})
	}
	return nil
}

// Exact multiplies two integer polynomials, neither empty. It gives emit each
// coefficient t once, as Σ digits[i]·radices[0]⋯radices[i−1] with every digit
// less than half its radix in size.
func Exact(a, b []int64, emit func(t int, digits, radices []int64)) error {
	n := len(a) - 1 + len(b)
	shape := fft.NewShape(n, false)
	size := 1 + math.Log2(float64(min(len(a), len(b)))*largest(a)*largest(b))
	basis := multiprime.Cheapest(shape.Log(), size, true)

	digits, radices := make([]int64, len(basis.Primes)), make([]int64, len(basis.Primes))
	for i, prime := range basis.Primes {
		radices[i] = int64(prime.Q)
	}
	job := job{shape: shape, basis: basis, a: signed(a), b: signed(b)}
	return job.run(parallel.Team{}, 0, n, func(x multiprime.Runs, t int) {
		basis.Digits(&x)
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
	return operand{len(x), func(prime *multiprime.Prime) fft.Source {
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
