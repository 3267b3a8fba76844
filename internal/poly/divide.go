package poly

import (
	"slices"

	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/word"
)

func (f *field[W]) DivMod(c Call, quo, rem, a, b []uint64) ([]uint64, []uint64, error) {
	n := max(len(a)-len(b)+1, 0)
	var room [mostSparseTerms]term
	if terms, isSparse := f.sparseTerms(room[:0], b); isSparse && n > 0 {
		return f.divModSparse(c, quo, rem, a, b, terms)
	}
	// The remainder gets its place once its length is known. By then the transforms, which are longer, have ended.
	w, s, err := f.begin(c, quo, n, uint64(len(a)+n+min(len(a), len(b)))+divideScratch(len(a), len(b)), productsOf(len(a)))
	if err != nil {
		return nil, nil, err
	}
	defer w.end()
	remainder, quotient := w.load(&s, a, len(a)), memory.Take[W](&s, n)
	if n > 0 {
		divisor := w.load(&s, b, len(b))
		remainder = w.divide(s, quotient, remainder, divisor)
	}
	results, err := w.deliver([3][]uint64{w.dst(), rem}, [3][]W{quotient, trimZeros(remainder)})
	return results[0], results[1], err
}

// divideScratch returns the scratch of divide, in values.
func divideScratch(lenA, lenB int) uint64 {
	return quotientScratch*uint64(max(lenA-lenB+1, 0)) + 4*uint64(min(lenA, lenB))
}

// divide sets the len(a) − len(b) + 1 > 0 terms of the quotient, and returns the len(b) − 1 of the remainder in the place of a.
// b has no leading zeros.
func (w *workspace[W]) divide(s memory.Stack, quotient, a, b []W) []W {
	n, degree := len(quotient), len(b)-1
	if n <= cost.ShortQuotientTerms {
		w.longDivision(a, b)
		copy(quotient, a[degree:])
		return a[:degree]
	}
	// Read from the top, the polynomials are power series, and the remainder is past the first n terms.
	copy(quotient, a[degree:])
	top := b[max(len(b)-n, 0):]
	slices.Reverse(quotient)
	slices.Reverse(top)
	w.quotient(s, quotient, top)
	slices.Reverse(quotient)
	slices.Reverse(top)
	return w.remainder(s, a, quotient, b)
}

// longDivision leaves the remainder by b at the start of a, and the quotient after it.
func (w *workspace[W]) longDivision(a, b []W) {
	degree, overLead := len(b)-1, uint64(b[len(b)-1])
	if overLead != 1 {
		overLead = w.kernels.Inv(overLead)
	}
	for i := len(a) - 1; i >= degree; i-- {
		a[i] = W(w.kernels.Mul(uint64(a[i]), overLead))
		w.addMultiple(a[i-degree:i], b, w.kernels.Neg(uint64(a[i])))
	}
}

// remainder returns a − quotient·b in the place of a, given that it is shorter than b.
func (w *workspace[W]) remainder(s memory.Stack, a, quotient, b []W) []W {
	n := len(b) - 1
	if n == 0 {
		return nil
	}
	length := 1 << word.CeilLog2(n)
	if length >= n+min(n, len(quotient)) || length > len(a) {
		low := memory.Take[W](&s, n)
		w.multiply(low, quotient, b, 0)
		w.subtract(a[:n], a, low)
		return a[:n]
	}
	// The remainder is the same modulo x^length − 1, where the transforms are shorter. That buys 15% on 8000 terms by 4000.
	x, y := memory.Take[W](&s, length), memory.Take[W](&s, length)
	w.wrap(x, quotient)
	w.wrap(y, b)
	w.cyclic(x, x, y)
	w.wrap(y, a)
	w.subtract(a[:n], y, x)
	return a[:n]
}

// wrap sets dst to a modulo x^len(dst) − 1.
func (w *workspace[W]) wrap(dst, a []W) {
	clear(dst[copy(dst, a):])
	for at := len(dst); at < len(a); at += len(dst) {
		w.add(dst[:min(len(dst), len(a)-at)], dst, a[at:])
	}
}
