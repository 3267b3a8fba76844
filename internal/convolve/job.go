package convolve

import (
	"github.com/kummer/kummer/internal/fft"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/parallel"
)

// An operand is a length and a way to read the values modulo a prime.
type operand struct {
	n      int
	modulo func(*Prime) fft.Source
}

// A job is one product modulo each prime of a basis.
type job struct {
	shape  fft.Shape
	basis  *basis
	a, b   operand
	kept   []uint64 // the transforms of b, or nil
	square bool
}

// multiply gives the residues of coefficients [from, to) to sink, in runs. It has
// read all of both operands before the first.
func (j *job) multiply(team parallel.Team, from, to int, sink func(x residueRuns, t int)) error {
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
			var x residueRuns
			for k := range last {
				x[k] = j.shape.Run(buffer.Words[k*words:], t, len(src))
			}
			x[last] = src
			sink(x, t)
		})
	}
	return nil
}
