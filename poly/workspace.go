package poly

import (
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/modulo"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/product"
)

// A workspace is the memory of one call of a method of a [Ring]. The inputs are copied into scratch, and the result
// out of it, so dst may overlap anything. A function gets the free scratch as a [memory.Stack] by value, and so
// gives back what it took when it returns.
type workspace[W kernel.Word] struct {
	*field[W]
	dst    []uint64
	buffer *memory.Buffer
	// err is the first failure of a product, for lack of memory. Later ones are skipped.
	err error
}

// begin returns a workspace, and scratch for residues values. First it makes sure of all the memory, for transforms
// of up to terms coefficients, and of a place in dst for results values.
func (f *field[W]) begin(dst []uint64, results int, residues uint64, terms int) (workspace[W], memory.Stack, error) {
	const (
		// padding covers the alignment of all that is taken, and the tiles of the leaves of a tree.
		padding = 1<<10 + leafScratch
		// transforms is the most that are held at once: for two multipliers, and a product.
		transforms = 3
		// The transforms of up to fewTerms are too small to matter.
		fewTerms = 1 << 12
	)
	words, forProducts := residues*uint64(kernel.Bits[W]())/64+padding, uint64(0)
	if terms > fewTerms {
		forProducts = transforms * product.TransformWords(f.kernels.Q, terms)
	}
	dst, err := memory.Destination(dst[:0], results, words+forProducts)
	if err != nil {
		return workspace[W]{}, nil, err
	}
	buffer, err := memory.Get(words)
	if err != nil {
		return workspace[W]{}, nil, err
	}
	return workspace[W]{field: f, dst: dst, buffer: buffer}, buffer.Words, nil
}

func (w *workspace[W]) end() { w.buffer.Put() }

// load returns the residues of x in scratch, with zeros up to n.
func (w *workspace[W]) load(s *memory.Stack, x []uint64, n int) []W {
	dst := memory.Take[W](s, n)
	modulo.Residues(dst, x, w.kernels.Q)
	clear(dst[len(x):])
	return dst
}

// result returns x in the place that begin found, or the first failure of a product.
func (w *workspace[W]) result(x []W) ([]uint64, error) {
	if w.err != nil {
		return nil, w.err
	}
	modulo.Widen(w.dst, x, w.kernels.Q)
	return w.dst, nil
}

// use describes a product with an operand of n terms, of which coefficients [from, from+count) are wanted.
func use(n, from, count int) product.Use { return product.Use{Len: n, From: from, To: from + count} }

// keep returns b, transformed once for several uses.
func (w *workspace[W]) keep(b []W, uses ...product.Use) product.Multiplier[W] {
	m := product.NewMultiplier(b, w.kernels.Q, uses...)
	if w.err == nil {
		w.err = m.Keep()
	}
	return m
}

// times sets dst to the coefficients of a·b from the given one on. It may overlap a.
func (w *workspace[W]) times(dst, a []W, b *product.Multiplier[W], from int) {
	if w.err == nil {
		w.err = b.Times(dst, a, from)
	}
}

// multiply is times for a b that is used once.
func (w *workspace[W]) multiply(dst, a, b []W, from int) {
	a, b = a[:min(len(a), from+len(dst))], b[:min(len(b), from+len(dst))]
	m := product.NewMultiplier(b, w.kernels.Q, use(len(a), from, len(dst)))
	w.times(dst, a, &m, from)
}

// cyclic sets dst to a·b modulo x^n − 1, for three slices of n terms.
func (w *workspace[W]) cyclic(dst, a, b []W) {
	if w.err == nil {
		plan := product.NewPlan[W](product.Cyclic, len(dst), len(dst), w.kernels.Q, 1)
		w.err = plan.Multiply(parallel.Team{}, dst, a, b)
	}
}
