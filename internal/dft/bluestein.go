package dft

import (
	"slices"

	"github.com/kummer/kummer/internal/cyclic"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/word"
)

// PlanBluestein plans Bluestein's method, which takes any length.
func PlanBluestein(spec Spec, res cyclic.Resources) Layout {
	l := Layout{Spec: spec, reused: res.Reused}
	c, _ := cyclic.Plan(spec.convolution(spec.N, nil), res) // with no short axis there are always primes
	l.add(c, 1, 0)
	l.Cost += l.chirpCost()
	return l
}

func (l *Layout) chirpCost() float64 {
	return float64(l.N) * (6 + 4*float64(l.Rows)) * cyclic.VectorCost(l.Narrow, l.Modulus)
}

// A chirp is the sequence a^(k(k−1)/2)·b^k.
type chirp[T kernel.Word] struct {
	ring  *kernel.Ring[T]
	a, b  *kernel.Powers[T]
	n     word.Modulus // a multiple of the orders of a and b
	first []T          // its first values, times R
}

func newChirp[T kernel.Word](ring *kernel.Ring[T], n int, a, b uint64) *chirp[T] {
	c := &chirp[T]{
		ring: ring, n: word.NewModulus(uint64(n)), first: make([]T, min(n, run)),
		a: kernel.NewPowers(ring, 1, a, uint64(n)), b: kernel.NewPowers(ring, 1, b, uint64(n)),
	}
	for k, x := 0, ring.R; k < len(c.first); k++ {
		c.first[k] = T(x)
		x, b = ring.Mul(x, b), ring.Mul(b, a)
	}
	return c
}

// fill sets dst to factor times the values from k on: value k+i is value k
// times a^(k·i) times value i.
func (c *chirp[T]) fill(dst []T, from int, factor uint64) {
	k := uint64(from)
	value := c.ring.Mul(c.a.Of(c.n.Reduce(k*(k-1)/2)), c.b.Of(k))
	c.ring.Geometric(dst, c.ring.Mul(value, factor), c.a.Of(k))
	c.ring.Product(dst, dst, c.first)
}

// bluestein is section 3 of the paper. For odd n, with ξ = ω^((n+1)/2),
//
//	ω^(kl) = ξ^(l²) · ξ^−(l−k)² · ξ^(k²),
//
// and the convolution is cyclic. For even n the exponents of ω are l(l−1)/2,
// −(l−k)(l−k−1)/2 and k(k+1)/2, and it is negacyclic.
type bluestein[T kernel.Word] struct {
	Layout
	ring          *kernel.Ring[T]
	before, after *chirp[T]
	convolution[T]
}

func newBluestein[T kernel.Word](team parallel.Team, l Layout, ring *kernel.Ring[T], root uint64) *bluestein[T] {
	b := &bluestein[T]{Layout: l, ring: ring}
	linear := uint64(1)
	if l.N%2 == 1 {
		linear = ring.Pow(root, uint64(l.N/2+1))
	}
	b.after = newChirp(ring, l.N, root, linear)
	if b.before = b.after; l.N%2 == 0 {
		b.before = newChirp(ring, l.N, root, root)
	}
	v := newChirp(ring, l.N, ring.Inv(root), ring.Inv(linear))
	b.convolution = newConvolution(team, cyclic.NewEngine(l.Convolutions[0], ring), cyclic.Filter[T]{
		Negacyclic: l.N%2 == 0,
		Fill:       func(dst, _ []T, _, t int) { v.fill(dst, t, 1) },
	}, l.reused)
	return b
}

func (*bluestein[T]) Inputs(dst []T, at int) {
	for i := range dst {
		dst[i] = T(at + i)
	}
}

func (b *bluestein[T]) Outputs(dst []T, at int) { b.Inputs(dst, at) }

func (b *bluestein[T]) Run(team parallel.Team, x []T, scratch []uint64) {
	b.multiply(team, x, b.before, scratch)
	b.apply(team, cyclic.Rows[T]{At: func(row int) []T { return x[row*b.N:] }}, scratch)
	b.multiply(team, x, b.after, scratch)
}

// multiply multiplies every row by a chirp.
func (b *bluestein[T]) multiply(team parallel.Team, x []T, c *chirp[T], scratch []uint64) {
	const share = 256 // rows for each making of a run
	rows, runs := len(x)/b.N, word.CeilDiv(b.N, run)
	team.Worth(b.chirpCost()/2).For(runs*word.CeilDiv(rows, share), func(worker, task int) {
		first, from := task/runs*share, task%runs*run
		factors := memory.Cast[T](scratch[worker*run:])[:min(run, b.N-from)]
		c.fill(factors, from, b.ring.R)
		for row := first; row < min(first+share, rows); row++ {
			values := x[row*b.N+from:][:len(factors)]
			b.ring.Product(values, values, factors)
		}
	})
}

func (b *bluestein[T]) Operands(row []T) (u, v []T) {
	u, v = slices.Clone(row), make([]T, b.N)
	b.multiply(parallel.Team{}, u, b.before, make([]uint64, run))
	for t := 0; t < b.N; t += run {
		b.filter.Fill(v[t:min(t+run, b.N)], nil, 0, t)
	}
	return u, v
}
