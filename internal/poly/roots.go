package poly

import (
	"slices"

	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/series"
)

// This file is the method of Cantor and Zassenhaus. With h = (q−1)/2, the GCD of f and (x + δ)^h − 1 has the roots r
// for which r + δ is a square other than 0. δ counts up from 0, so every run takes the same course.
//
// A monic factor with distinct roots lies in the list of the roots, without its leading 1. Its own factors take its place.

func (f *field[W]) Roots(c series.Call, dst, a []uint64) ([]uint64, error) {
	m, hasZero := &f.Kernels.Modulus, false
	for ; m.Reduce(a[0]) == 0; a = a[1:] {
		hasZero = true
	}
	need := euclidDemand(2*len(a), 2*len(a))
	need.Values += splitScratch(len(a))
	w, s, err := f.begin(c, nil, 0, 2*uint64(len(a)), need)
	if err != nil {
		return nil, err
	}
	defer w.End()
	x, roots := w.Load(&s, a, len(a)), memory.Take[W](&s, len(a))[:0]
	switch w.MakeMonic(x); {
	case len(x) == 1:
	case m.Q == 2:
		if w.Kernels.Total(x, roots[:cap(roots)]) == 0 {
			roots = append(roots, 1)
		}
	case len(x) == 2:
		roots = append(roots, W(m.Neg(uint64(x[0]))))
	default:
		squares, others := f.split(&w, roots[:cap(roots)], x[:len(x)-1], 0)
		f.findRoots(w, squares, others, 1)
		roots = roots[:len(squares)+len(others)]
	}
	if hasZero {
		roots = append(roots, 0)
	}
	slices.Sort(roots)
	return w.ResultIn(dst, roots)
}

// splitScratch returns the scratch of split, in values, for a polynomial of n terms.
func splitScratch(n int) uint64 { return (6 + powScratch(1) + 2) * uint64(n) }

// split sets dst to two monic factors of the monic polynomial with the given lower terms, without their leading ones. The first has the
// roots r for which r + δ is a square other than 0, once each. The second has the other roots. Only with δ = 0 may the polynomial
// have repeated roots and other factors, and it then has no root 0. dst may be the terms themselves.
func (f *field[W]) split(w *workspace[W], dst, terms []W, delta uint64) (first, second []W) {
	n, m := len(terms), &w.Kernels.Modulus
	buffer, s := w.Borrow(series.WordsOf[W](splitScratch(n + 1)))
	if buffer == nil {
		return nil, nil
	}
	defer buffer.Put()
	whole, reciprocal, base := memory.Take[W](&s, n+1), memory.Take[W](&s, n), memory.Take[W](&s, 2)
	whole[copy(whole, terms)], base[0], base[1] = 1, W(m.Reduce(delta)), 1

	var d divisor[W]
	store, words := w.Borrow(d.plan(w, whole, reciprocal))
	if store == nil {
		return nil, nil
	}
	d.prepare(w, s, words)
	power := series.Zeros[W](&s, n)
	copy(power, d.pow(w, s, base, f.half))
	store.Put()

	a, b := memory.Take[W](&s, n+1), memory.Take[W](&s, n)
	commonWith := func(value uint64) []W { // the GCD with power − value
		copy(a, whole)
		copy(b, power)
		b[0] = W(m.Sub(uint64(b[0]), value))
		return w.gcd(a, series.TrimZeros(b), row[W]{})
	}
	factor := commonWith(1)
	if w.Failed() {
		return nil, nil
	}
	first = dst[:copy(dst, factor[:len(factor)-1])]
	if delta == 0 {
		factor = commonWith(m.Q - 1)
	} else {
		quotient := memory.Take[W](&s, n+2-len(factor))
		w.Divide(s, quotient, whole, factor)
		factor = quotient
	}
	if w.Failed() {
		return nil, nil
	}
	return first, dst[len(first):][:copy(dst[len(first):], factor[:len(factor)-1])]
}

// findRoots replaces two factors by their roots, with δ from the given one on.
func (f *field[W]) findRoots(w workspace[W], first, second []W, delta uint64) {
	for ; !w.Failed(); delta++ {
		if len(first) > len(second) {
			first, second = second, first
		}
		if w.Team.Size() > 1 && len(first) >= cost.SharedRootsDegree {
			f.findRootsOfBoth(w, [2][]W{first, second}, delta)
			return
		}
		if len(first) > 0 { // the smaller one, which bounds the depth
			f.findRoots(w, nil, first, delta)
		}
		if len(second) <= 2 {
			f.solve(second)
			return
		}
		first, second = f.split(&w, second, second, delta)
	}
}

// findRootsOfBoth gives each factor half of the threads.
func (f *field[W]) findRootsOfBoth(w workspace[W], factors [2][]W, delta uint64) {
	w.Team.For(2, func(_, i int) {
		half := w
		half.Team = w.Team.Limit((w.Team.Size() + i) / 2)
		f.findRoots(half, nil, factors[i], delta)
	})
}

// solve replaces a factor of degree up to 2 by its roots.
func (f *field[W]) solve(x []W) {
	switch m := &f.Kernels.Modulus; len(x) {
	case 1:
		x[0] = W(m.Neg(uint64(x[0])))
	case 2:
		mean := m.Mul(uint64(x[1]), m.Q/2)
		root, _ := m.Sqrt(m.Sub(m.Mul(mean, mean), uint64(x[0])), f.NonSquare)
		x[0], x[1] = W(m.Add(mean, root)), W(m.Sub(mean, root))
	}
}
