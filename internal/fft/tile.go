package fft

import (
	"slices"

	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/word"
)

// MaxRadix is the largest prime factor that a length may have.
const MaxRadix = 251

// primesOf returns the prime factors of n, with repeats, largest first.
func primesOf(n int) (primes []int) {
	for _, f := range slices.Backward(word.Factor(uint64(n))) {
		for range f.Exp {
			primes = append(primes, int(f.Prime))
		}
	}
	return primes
}

// RadixProducts estimates the multiplications for each value in a DFT of length n.
func RadixProducts(n int) (products float64) {
	for _, r := range primesOf(n) {
		products += cost.RadixProducts(r)
	}
	return products
}

// A TileDFT is a DFT in natural order on a matrix that fits in cache. It is
// Stockham's form of Cooley–Tukey, so every step works on whole rows.
type TileDFT[T kernel.Word] struct {
	ring   *kernel.Ring[T]
	powers []kernel.Const // of the root
	steps  []step
}

// A step has, for an odd radix and its root of unity ζ, the constants (ζ^i ± ζ^−i)/2.
type step struct {
	radix     int
	even, odd []kernel.Const
}

// NewTileDFT returns the DFT of length n with the given root of that order.
func NewTileDFT[T kernel.Word](ring *kernel.Ring[T], n int, root uint64) *TileDFT[T] {
	t := &TileDFT[T]{ring: ring, powers: make([]kernel.Const, n)}
	powers := make([]T, n)
	ring.Geometric(powers, 1, root)
	for i, w := range powers {
		t.powers[i] = ring.Const(uint64(w))
	}
	half := ring.Q/2 + 1
	for _, r := range primesOf(n) { // the first step has no twiddles, so it is the largest
		s := step{radix: r}
		for i := 0; i < r && r > 2; i++ {
			z, zInv := uint64(powers[n/r*i]), uint64(powers[n/r*((r-i)%r)])
			s.even = append(s.even, ring.Const(ring.Mul(ring.Add(z, zInv), half)))
			s.odd = append(s.odd, ring.Const(ring.Mul(ring.Sub(z, zInv), half)))
		}
		t.steps = append(t.steps, s)
	}
	return t
}

// Len returns the length of the DFT.
func (t *TileDFT[T]) Len() int { return len(t.powers) }

// Transform transforms the columns of each n × width matrix in x. It works between x
// and spare, and returns the one that holds the result, then the other.
func (t *TileDFT[T]) Transform(x, spare []T, width int) (result, other []T) {
	// After steps whose radices multiply to done, row block f of a matrix is its
	// columns, as polynomials, modulo x^(n/done) − root^(f·n/done).
	n, done := len(t.powers), 1
	spare = spare[:len(x)]
	for i := range t.steps {
		s := &t.steps[i]
		rest := n / done / s.radix
		rowLength := rest * width
		runLength := max(2048/s.radix, 128) &^ 15 // so that all the rows of a butterfly stay in L1
		for at := 0; at < len(x); at += n * width {
			for f := range done {
				for from := 0; from < rowLength; from += runLength {
					in := rows[T]{x[at+f*s.radix*rowLength+from:], rowLength, min(runLength, rowLength-from)}
					out := rows[T]{spare[at+f*rowLength+from:], done * rowLength, in.width}
					t.butterfly(s, out, in, f*rest)
				}
			}
		}
		x, spare, done = spare, x, done*s.radix
	}
	return x, spare
}

type rows[T any] struct {
	data          []T
	stride, width int
}

func (r *rows[T]) at(i int) []T { return r.data[i*r.stride:][:r.width] }

// butterfly sets out_i = Σ ζ^(ij)·root^(twiddle·j)·in_j, and overwrites in.
// Rows j and radix−j share their products, through their sum and difference.
func (t *TileDFT[T]) butterfly(s *step, out, in rows[T], twiddle int) {
	ring, r := t.ring, s.radix
	pair := func(sum, diff, x, y []T, j int) {
		if twiddle == 0 {
			ring.SumDiff(sum, diff, x, y)
		} else {
			ring.Butterfly(sum, diff, x, y, t.powers[twiddle*j])
		}
	}
	if r == 2 {
		pair(out.at(0), out.at(1), in.at(0), in.at(1), 1)
		return
	}
	total := in.at(0)
	for j := 1; j <= r/2; j++ {
		x, y := in.at(j), in.at(r-j)
		if twiddle != 0 {
			ring.Scale(x, x, t.powers[twiddle*j])
		}
		pair(x, y, x, y, r-j)
		ring.Plus(out.at(0), total, x)
		total = out.at(0)
	}
	for i := 1; i <= r/2; i++ {
		even, odd := out.at(i), out.at(r-i)
		ring.MulAdd(even, in.at(0), in.at(1), s.even[i])
		ring.Scale(odd, in.at(r-1), s.odd[i])
		for j, k := 2, 2*i; j <= r/2; j, k = j+1, k+i {
			if k >= r {
				k -= r
			}
			ring.MulAdd(even, even, in.at(j), s.even[k])
			ring.MulAdd(odd, odd, in.at(r-j), s.odd[k])
		}
		ring.SumDiff(even, odd, even, odd)
	}
}
