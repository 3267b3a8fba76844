// Package bluestein is section 3 of the paper, the umbrella algorithm: the DFTs of
// the rows of a matrix, of any length n, as one convolution. Package bluestein at the top
// of the module is its public face. For odd n, with ξ = ω^((n+1)/2),
//
//	Σ a[k]·ω^(kl) = ξ^(l²) · Σ U[k]·V[l−k],  U[k] = ξ^(k²)·a[k],  V[k] = ξ^−(k²),
//
// and the convolution is cyclic. For even n the three exponents are those of ω:
// l(l−1)/2, k(k+1)/2 and −k(k−1)/2, and it is negacyclic.
package bluestein

import (
	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/cyclic"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/word"
)

// runLength is the most values that a linear pass handles at a time.
const runLength = 1024

// A Layout is a planned transform.
type Layout struct{ cyclic.Schedule }

// Plan plans the one convolution, which is always possible.
func Plan(m cyclic.Matrix, res cyclic.Resources) Layout {
	l := Layout{cyclic.Schedule{Matrix: m, Reused: res.Reused}}
	c, _ := cyclic.Plan(m.Spec(m.N, nil), res) // with no short axis there are always primes
	l.Add(c, 1, 0)
	l.Nanos += l.chirpNanos()
	return l
}

func (l *Layout) chirpNanos() float64 {
	return float64(l.N) * (cost.ChirpProducts + cost.ChirpRowProducts*float64(l.Rows)) * l.ProductNanos()
}

// A DFT is a layout with its tables. It is immutable.
type DFT[T kernel.Word] struct {
	Layout
	ring             *kernel.Ring[T]
	before, v, after *chirp[T]
	filter           cyclic.Filter[T]
}

// New builds the tables of a layout, for a root of order N.
func New[T kernel.Word](l Layout, ring *kernel.Ring[T], root uint64) *DFT[T] {
	b, even := &DFT[T]{Layout: l, ring: ring}, l.N%2 == 0
	linear := uint64(1)
	if even {
		b.before, b.after = newChirp(ring, l.N, root, root), newChirp(ring, l.N, root, linear)
	} else {
		linear = ring.Pow(root, uint64(l.N/2+1)) // ξ
		b.before = newChirp(ring, l.N, root, linear)
		b.after = b.before
	}
	b.v = newChirp(ring, l.N, ring.Inv(root), ring.Inv(linear))
	b.filter = cyclic.New(l.Convolutions[0], ring).Filter(even, func(dst, _ []T, _, t int) { b.v.fill(dst, t, 1) })
	return b
}

// Keep transforms V into a store of KeptWords. A layout that was planned for reuse needs Keep before its first call.
func (b *DFT[T]) Keep(team parallel.Team, store memory.Stack, scratch []uint64) {
	b.filter.Keep(team, &store, scratch)
}

// Inputs sets dst to the indices of the inputs from the given place on. They are in natural order.
func (*DFT[T]) Inputs(dst []T, at int) { kernel.Count(dst, at) }

// Outputs sets dst to the indices of the outputs from the given place on. They are in natural order.
func (*DFT[T]) Outputs(dst []T, at int) { kernel.Count(dst, at) }

// Transform transforms the rows of x, with ScratchWords of scratch.
func (b *DFT[T]) Transform(team parallel.Team, x []T, scratch []uint64) {
	b.multiply(team, x, b.before, scratch)
	b.filter.Apply(team, cyclic.Rows[T]{Count: b.Rows, Values: x}, scratch)
	b.multiply(team, x, b.after, scratch)
}

func (b *DFT[T]) multiply(team parallel.Team, x []T, c *chirp[T], scratch []uint64) {
	tasks := word.CeilDiv(b.N, runLength) * word.CeilDiv(len(x)/b.N, rowsPerTask)
	parallel.Each(team.Worth(b.chirpNanos()/2), tasks, chirping[T]{c, b.N, x, scratch})
}

// Operands turns a row into U, makes V in a spare row, and returns both.
func (b *DFT[T]) Operands(row, spare []T) (u, v []T) {
	b.multiply(parallel.Team{}, row, b.before, make([]uint64, runLength))
	for t := 0; t < b.N; t += runLength {
		b.v.fill(spare[t:min(t+runLength, b.N)], t, 1)
	}
	return row, spare
}
