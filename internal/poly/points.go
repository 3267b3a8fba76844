package poly

import (
	"fmt"
	"slices"

	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/series"
	"github.com/kummer/kummer/internal/word"
)

func (f *field[W]) Evaluate(c series.Call, dst, a, points []uint64) ([]uint64, error) {
	// A tree gains nothing from more points than a has terms.
	n := max(len(a), 1)
	perTree := min(len(points), 1<<word.CeilLog2(n))
	w, s, err := f.begin(c, dst, len(points), uint64(len(points))+(2+series.QuotientScratch)*uint64(n)+treeScratch(perTree), series.ProductsOf(max(2*perTree, min(n, 4*perTree))))
	if err != nil {
		return nil, err
	}
	defer w.End()
	values, reversed := memory.Take[W](&s, len(points)), w.Load(&s, a, n)
	slices.Reverse(reversed)
	if n <= cost.HornerTerms { // buys 160% at 100 terms
		w.horner(s, values, reversed, points)
		return w.Result(values)
	}
	for at := 0; at < len(points) && !w.Failed(); at += perTree {
		rest, some := s, points[at:min(at+perTree, len(points))]
		t, terms := w.newTree(&rest, some), memory.Take[W](&rest, n)
		copy(terms, reversed)
		copy(values[at:], w.descend(&rest, &t, terms)[:len(some)])
	}
	return w.Result(values)
}

// horner evaluates a polynomial, given from the top, with the vectors across the points.
func (w *workspace[W]) horner(s memory.Stack, values, reversed []W, points []uint64) {
	const runPoints = 1024
	for at := 0; at < len(points) && !w.Failed(); at += runPoints {
		rest, run := s, values[at:min(at+runPoints, len(values))]
		p := w.Load(&rest, points[at:at+len(run)], len(run))
		w.Scale(p, p, w.R)
		clear(run)
		for _, c := range reversed {
			w.Product(run, run, p)
			w.Kernels.Offset(run, run, uint64(c))
		}
	}
}

// Interpolate is Lagrange's formula, Σ values[i]/P′(pᵢ) · P/(x − pᵢ) with P = ∏(x − pᵢ), for one or more points.
// Read from the top, P is the Q of the tree.
func (f *field[W]) Interpolate(c series.Call, dst, points, values []uint64) ([]uint64, error) {
	n := len(points)
	padded, _ := treeSize(n)
	w, s, err := f.begin(c, dst, n, (2+series.QuotientScratch)*uint64(padded)+treeScratch(n), series.ProductsOf(2*n))
	if err != nil {
		return nil, err
	}
	defer w.End()
	t := w.newTree(&s, points)

	derivative := memory.Take[W](&s, n)
	w.Multiples(derivative, w.R)
	slices.Reverse(derivative) // n−1, …, 0
	w.Product(derivative, derivative, t.level(t.height))
	copy(derivative[1:], derivative)
	derivative[0] = W(w.Kernels.Reduce(uint64(n)))
	weights := w.descend(&s, &t, derivative)
	if i := slices.Index(weights[:n], 0); i >= 0 && !w.Failed() {
		return nil, f.repeated(points, i)
	}
	w.Invert(s, weights[:n])
	clear(weights[n:])
	rest := s
	w.Product(weights[:n], weights, w.Load(&rest, values, n))
	w.Scale(weights, weights, w.R)

	sum := w.ascend(&s, &t, weights)[:n]
	slices.Reverse(sum)
	return w.Result(sum)
}

func (f *field[W]) repeated(points []uint64, i int) error {
	p := f.Kernels.Reduce(points[i])
	again := i + 1 + slices.IndexFunc(points[i+1:], func(other uint64) bool { return f.Kernels.Reduce(other) == p })
	return fmt.Errorf("%w: points %d and %d are both %d modulo %d", ErrRepeatedPoint, i, again, p, f.Kernels.Q)
}
