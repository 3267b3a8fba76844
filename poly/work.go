package poly

import (
	"github.com/kummer/kummer/internal/convolve"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/parallel"
)

// A work is one call of a method of a [Ring]. Its inputs are copied into scratch, and its
// result out of it, so dst may overlap anything. A function gets the free scratch as a [memory.Stack]
// by value, and so gives back what it took when it returns.
type work[W kernel.Word] struct {
	*field[W]
	buffer *memory.Buffer
	// err is the first failure of a product, for lack of memory. Later ones are skipped.
	err error
}

// begin starts a work with scratch for so many residues, whose longest product has so many terms.
func (f *field[W]) begin(residues uint64, terms int) (work[W], memory.Stack, error) {
	const (
		// padding covers the alignment of all that is taken, and the tiles of the leaves of a tree.
		padding = 1<<10 + leafScratch
		// wordsForTerm is a kept operand and another product, each modulo three primes, and a result.
		wordsForTerm = 8
	)
	words := residues*uint64(kernel.Bits[W]())/64 + padding
	if err := memory.CheckTotal(words + wordsForTerm*uint64(terms)*uint64(kernel.Bits[W]())/64); err != nil {
		return work[W]{}, nil, err
	}
	buffer, err := memory.Get(words)
	if err != nil {
		return work[W]{}, nil, err
	}
	return work[W]{field: f, buffer: buffer}, buffer.Words, nil
}

func (w *work[W]) end() { w.buffer.Put() }

// load returns the residues of x in scratch, with zeros up to n.
func (w *work[W]) load(s *memory.Stack, x []uint64, n int) []W {
	dst := memory.Take[W](s, n)
	convolve.Residues(dst, x, w.Q)
	clear(dst[len(x):])
	return dst
}

// room returns the place for n results, or the error of the work.
func (w *work[W]) room(dst []uint64, n int) ([]uint64, error) {
	if w.err != nil {
		return nil, w.err
	}
	return memory.Destination(dst[:0], n)
}

// result returns x in dst, or the error of the work.
func (w *work[W]) result(dst []uint64, x []W) ([]uint64, error) {
	dst, err := w.room(dst, len(x))
	convolve.Widen(dst, x, w.Q)
	return dst, err
}

// use describes a product with an operand of n terms, of which count coefficients are wanted.
func use(n, from, count int) convolve.Use { return convolve.Use{Len: n, From: from, To: from + count} }

// keep returns b, transformed once for several uses.
func (w *work[W]) keep(b []W, uses ...convolve.Use) convolve.Factor[W] {
	f := convolve.NewFactor(b, w.Q, uses...)
	if w.err == nil {
		w.err = f.Keep()
	}
	return f
}

// times sets dst to the coefficients of a·b from the given one on. It may overlap a.
func (w *work[W]) times(dst, a []W, b *convolve.Factor[W], from int) {
	if w.err == nil {
		w.err = b.Times(dst, a, from)
	}
}

// multiply is times for a b that is used once.
func (w *work[W]) multiply(dst, a, b []W, from int) {
	a, b = a[:min(len(a), from+len(dst))], b[:min(len(b), from+len(dst))]
	f := convolve.NewFactor(b, w.Q, use(len(a), from, len(dst)))
	w.times(dst, a, &f, from)
}

// cyclic sets dst to a·b modulo x^n − 1, for three slices of n terms.
func (w *work[W]) cyclic(dst, a, b []W) {
	if w.err == nil {
		plan := convolve.NewProduct[W](convolve.KindCyclic, len(dst), len(dst), w.Q, 1)
		w.err = plan.Multiply(parallel.Team{}, dst, a, b)
	}
}
