package series

import (
	"fmt"
	"math/bits"
	"slices"

	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/memory"
)

// This file is the powers and the square root of a series.

// valuation returns the degree of the lowest term of a, or −1 if it is 0.
func (f *Field[W]) valuation(a []uint64) int {
	return slices.IndexFunc(a, func(c uint64) bool { return f.Kernels.Reduce(c) != 0 })
}

// Pow returns n terms of a^e, where a has at most n. It writes a as c·x^v·u, where u starts with 1. Then u^(q^k) is 1 up to q^k terms, so only e mod q^k counts.
// With up to q terms, u^e = exp(e·log u).
func (f *Field[W]) Pow(c Call, dst, a []uint64, e uint64, n int) ([]uint64, error) {
	w, s, err := f.Begin(c, dst, n, (3+expScratch)*uint64(n), ProductsOf(2*n))
	if err != nil {
		return nil, err
	}
	defer w.End()
	if e == 0 {
		a = One
	}
	m, result, v := &w.Kernels.Modulus, Zeros[W](&s, n), f.valuation(a)
	over, shift := bits.Mul64(uint64(v), e)
	if v < 0 || over != 0 || shift >= uint64(n) {
		return w.Result(result)
	}
	power := result[shift:]
	a = a[v:min(v+len(power), len(a))]
	u, factor, order := w.Load(&s, a, len(power)), m.Pow(a[0], e), m.Q
	for order < uint64(len(power)) {
		order *= m.Q
	}
	if u[0] != 1 {
		w.Scale(u[:len(a)], u, m.Inv(a[0]))
	}
	switch e %= order; {
	case e == 0 || len(a) == 1:
		power[0] = 1
	case order > m.Q || squaringProducts(e, len(a), len(power)) <= cost.ExpProducts+cost.ExpStartTerms/float64(len(power)):
		w.powBySquaring(s, power, u[:len(a)], e)
	default:
		logarithm := memory.Take[W](&s, len(u))
		w.log(s, logarithm, u, len(a))
		w.Scale(logarithm, logarithm, e)
		w.exp(s, power, logarithm)
	}
	if factor != 1 {
		w.Scale(power, power, factor)
	}
	return w.Result(result)
}

// squaringProducts estimates the time of powBySquaring on the given terms, in products of n terms.
func squaringProducts(e uint64, terms, n int) (products float64) {
	for ; e > 1; e /= 2 {
		products += min(float64(e)*float64(terms)/float64(2*n), 1) * (0.7 + float64(e%2))
	}
	return products
}

// powBySquaring sets the series dst, which is 0, to u^e for e > 0.
func (w *Workspace[W]) powBySquaring(s memory.Stack, dst, u []W, e uint64) {
	power, whole := dst[:copy(dst, u)], memory.Take[W](&s, 2*len(dst))
	times := func(y []W) { power = dst[:copy(dst, w.Whole(whole, power, y))] }
	for i := bits.Len64(e) - 2; i >= 0; i-- {
		if times(power); e>>i&1 != 0 {
			times(u)
		}
	}
}

// Sqrt returns n terms of √a. The error may wrap [ErrNoSquareRoot].
func (f *Field[W]) Sqrt(c Call, dst, a []uint64, n int) ([]uint64, error) {
	m, v, lead := &f.Kernels.Modulus, max(f.valuation(a), 0), uint64(0)
	if v%2 != 0 {
		return nil, fmt.Errorf("%w: the series starts at the odd degree %d", ErrNoSquareRoot, v)
	}
	for i := 1; i < len(a) && m.Q == 2; i += 2 {
		if a[i]%2 != 0 {
			return nil, fmt.Errorf("%w: modulo 2 a square has no term of odd degree, and the series has one of degree %d", ErrNoSquareRoot, i)
		}
	}
	if len(a) > 0 {
		var exists bool
		if lead, exists = m.Sqrt(m.Reduce(a[v]), f.NonSquare); !exists {
			return nil, fmt.Errorf("%w: the series starts with %d, which is no square modulo %d", ErrNoSquareRoot, m.Reduce(a[v]), m.Q)
		}
	}
	w, s, err := f.Begin(c, dst, n, 4*uint64(n), ProductsOf(n))
	if err != nil {
		return nil, err
	}
	defer w.End()
	result := Zeros[W](&s, n)
	switch root := result[min(v/2, n):]; {
	case len(a) == 0 || len(root) == 0:
	case m.Q == 2:
		for i := range min(n, (len(a)+1)/2) {
			result[i] = W(a[2*i] % 2)
		}
	default:
		root[0] = W(min(lead, m.Q-lead))
		square := w.Load(&s, a[v:min(v+len(root), len(a))], len(root))
		w.sqrt(s, root, square)
	}
	return w.Result(result)
}

// sqrt sets f, which has its first term, to √a, for an odd q. A step goes from m terms to 2m by f + (a − f²)/2f.
func (w *Workspace[W]) sqrt(s memory.Stack, f, a []W) {
	k, n := w.Kernels, len(f)
	overTwice := k.Inv(k.Add(uint64(f[0]), uint64(f[0])))
	recur := func(from, to int) { // each product but a square comes twice
		for i := from; i < to; i++ {
			half, rest := w.Coefficient(f[:(i+1)/2], f[:i], i), uint64(a[i])
			if i%2 == 0 {
				rest = k.Sub(rest, k.Mul(uint64(f[i/2]), uint64(f[i/2])))
			}
			f[i] = W(k.Mul(k.Sub(rest, k.Add(half, half)), overTwice))
		}
	}
	recur(1, min(n, cost.SqrtRecurrenceTerms))
	g, known := memory.Take[W](&s, n/2), 0 // 1/f
	for m := cost.SqrtRecurrenceTerms; m < n; m *= 2 {
		r, rest := min(m, n-m), s
		if r <= cost.LeftoverTerms || n <= cost.SqrtRecurrenceTerms*7/4 {
			recur(m, n)
			return
		}
		if r > known {
			w.Inverse(rest, g[:r], f[:m], known)
			known = r
		}
		// The low half of f² is that of a, so the high half may wrap onto it.
		next, square := f[m:m+r], memory.Take[W](&rest, m)
		w.cyclic(square, f[:m], f[:m])
		w.Add(next, a, a[m:])
		w.Subtract(next, next, square)
		w.Multiply(next, next, g[:r], 0)
		w.Scale(next, next, k.Q/2+1)
	}
}
