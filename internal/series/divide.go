package series

import (
	"slices"

	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/word"
)

// DivMod divides a by b ≠ 0.
func (f *Field[W]) DivMod(c Call, quo, rem, a, b []uint64) ([]uint64, []uint64, error) {
	n := max(len(a)-len(b)+1, 0)
	var room [mostSparseTerms]term
	if terms, isSparse := f.sparseTerms(room[:0], b); isSparse && n > 0 {
		return f.divModSparse(c, quo, rem, a, b, terms)
	}
	// The remainder gets its place once its length is known. By then the transforms, which are longer, have ended.
	w, s, err := f.Begin(c, quo, n, uint64(len(a)+n+min(len(a), len(b)))+DivideScratch(len(a), len(b)), ProductsOf(len(a)))
	if err != nil {
		return nil, nil, err
	}
	defer w.End()
	remainder, quotient := w.Load(&s, a, len(a)), memory.Take[W](&s, n)
	if n > 0 {
		divisor := w.Load(&s, b, len(b))
		remainder = w.Divide(s, quotient, remainder, divisor)
	}
	results, err := w.Deliver([3][]uint64{w.dst(), rem}, [3][]W{quotient, TrimZeros(remainder)})
	return results[0], results[1], err
}

// DivideScratch returns the scratch of Divide, in values.
func DivideScratch(lenA, lenB int) uint64 {
	return QuotientScratch*uint64(max(lenA-lenB+1, 0)) + 4*uint64(min(lenA, lenB))
}

// Divide sets the len(a) − len(b) + 1 > 0 terms of the quotient, and returns the len(b) − 1 of the remainder in the place of a.
// b has no leading zeros.
func (w *Workspace[W]) Divide(s memory.Stack, quotient, a, b []W) []W {
	n, degree := len(quotient), len(b)-1
	if n <= cost.ShortQuotientTerms {
		w.LongDivision(a, b)
		copy(quotient, a[degree:])
		return a[:degree]
	}
	// Read from the top, the polynomials are power series, and the remainder is past the first n terms.
	copy(quotient, a[degree:])
	top := b[max(len(b)-n, 0):]
	slices.Reverse(quotient)
	slices.Reverse(top)
	w.Quotient(s, quotient, top)
	slices.Reverse(quotient)
	slices.Reverse(top)
	return w.remainder(s, a, quotient, b)
}

// LongDivision leaves the remainder by b at the start of a, and the quotient after it.
func (w *Workspace[W]) LongDivision(a, b []W) {
	degree, overLead := len(b)-1, uint64(b[len(b)-1])
	if overLead != 1 {
		overLead = w.Kernels.Inv(overLead)
	}
	for i := len(a) - 1; i >= degree; i-- {
		a[i] = W(w.Kernels.Mul(uint64(a[i]), overLead))
		w.addMultiple(a[i-degree:i], b, w.Kernels.Neg(uint64(a[i])))
	}
}

// remainder returns a − quotient·b in the place of a, given that it is shorter than b.
func (w *Workspace[W]) remainder(s memory.Stack, a, quotient, b []W) []W {
	n := len(b) - 1
	if n == 0 {
		return nil
	}
	length := 1 << word.CeilLog2(n)
	if length >= n+min(n, len(quotient)) || length > len(a) {
		low := memory.Take[W](&s, n)
		w.Multiply(low, quotient, b, 0)
		w.Subtract(a[:n], a, low)
		return a[:n]
	}
	// The remainder is the same modulo x^length − 1, where the transforms are shorter. That buys 15% on 8000 terms by 4000.
	x, y := memory.Take[W](&s, length), memory.Take[W](&s, length)
	w.Wrap(x, quotient)
	w.Wrap(y, b)
	w.cyclic(x, x, y)
	w.Wrap(y, a)
	w.Subtract(a[:n], y, x)
	return a[:n]
}

// Wrap sets dst to a modulo x^len(dst) − 1.
func (w *Workspace[W]) Wrap(dst, a []W) {
	clear(dst[copy(dst, a):])
	for at := len(dst); at < len(a); at += len(dst) {
		w.Add(dst[:min(len(dst), len(a)-at)], dst, a[at:])
	}
}
