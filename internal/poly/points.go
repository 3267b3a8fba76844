package poly

import (
	"fmt"
	"slices"

	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/word"
)

func (f *field[W]) Evaluate(c Call, dst, a, points []uint64) ([]uint64, error) {
	// A tree gains nothing from more points than a has terms.
	n := max(len(a), 1)
	perTree := min(len(points), 1<<word.CeilLog2(n))
	w, s, err := f.begin(c, dst, len(points), uint64(len(points))+(2+quotientScratch)*uint64(n)+treeScratch(perTree), productsOf(max(2*perTree, min(n, 4*perTree))))
	if err != nil {
		return nil, err
	}
	defer w.end()
	values, reversed := memory.Take[W](&s, len(points)), w.load(&s, a, n)
	slices.Reverse(reversed)
	if n <= cost.HornerTerms { // buys 160% at 100 terms
		w.horner(s, values, reversed, points)
		return w.result(values)
	}
	for at := 0; at < len(points) && !w.failed(); at += perTree {
		rest, some := s, points[at:min(at+perTree, len(points))]
		t, series := w.newTree(&rest, some), memory.Take[W](&rest, n)
		copy(series, reversed)
		copy(values[at:], w.descend(&rest, &t, series)[:len(some)])
	}
	return w.result(values)
}

// horner evaluates a polynomial, given from the top, with the vectors across the points.
func (w *workspace[W]) horner(s memory.Stack, values, reversed []W, points []uint64) {
	const runPoints = 1024
	for at := 0; at < len(points) && !w.failed(); at += runPoints {
		rest, run := s, values[at:min(at+runPoints, len(values))]
		p := w.load(&rest, points[at:at+len(run)], len(run))
		w.scale(p, p, w.R)
		clear(run)
		for _, c := range reversed {
			w.product(run, run, p)
			w.kernels.Offset(run, run, uint64(c))
		}
	}
}

// Interpolate is Lagrange's formula, Σ values[i]/P′(pᵢ) · P/(x − pᵢ) with P = ∏(x − pᵢ), for one or more points.
// Read from the top, P is the Q of the tree.
func (f *field[W]) Interpolate(c Call, dst, points, values []uint64) ([]uint64, error) {
	n := len(points)
	padded, _ := treeSize(n)
	w, s, err := f.begin(c, dst, n, (2+quotientScratch)*uint64(padded)+treeScratch(n), productsOf(2*n))
	if err != nil {
		return nil, err
	}
	defer w.end()
	t := w.newTree(&s, points)

	derivative := memory.Take[W](&s, n)
	w.multiples(derivative, w.R)
	slices.Reverse(derivative) // n−1, …, 0
	w.product(derivative, derivative, t.level(t.height))
	copy(derivative[1:], derivative)
	derivative[0] = W(w.kernels.Reduce(uint64(n)))
	weights := w.descend(&s, &t, derivative)
	if i := slices.Index(weights[:n], 0); i >= 0 && !w.failed() {
		return nil, f.repeated(points, i)
	}
	w.invert(s, weights[:n])
	clear(weights[n:])
	rest := s
	w.product(weights[:n], weights, w.load(&rest, values, n))
	w.scale(weights, weights, w.R)

	sum := w.ascend(&s, &t, weights)[:n]
	slices.Reverse(sum)
	return w.result(sum)
}

func (f *field[W]) repeated(points []uint64, i int) error {
	p := f.kernels.Reduce(points[i])
	again := i + 1 + slices.IndexFunc(points[i+1:], func(other uint64) bool { return f.kernels.Reduce(other) == p })
	return fmt.Errorf("%w: points %d and %d are both %d modulo %d", ErrRepeatedPoint, i, again, p, f.kernels.Q)
}
