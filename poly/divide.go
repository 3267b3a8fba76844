package poly

import (
	"slices"

	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/modulo"
	"github.com/kummer/kummer/internal/word"
)

// divMod divides a by b ≠ 0. Neither has leading zeros.
func (f *field[W]) divMod(quo, rem, a, b []uint64) ([]uint64, []uint64, error) {
	n := max(len(a)-len(b)+1, 0)
	var room [mostSparseTerms]term
	if terms, isSparse := f.sparseTerms(room[:0], b); isSparse && n > 0 {
		return f.divModSparse(quo, rem, a, b, terms)
	}
	// The remainder gets its place once its length is known. By then the transforms, which are longer, have ended.
	w, s, err := f.begin(quo, n, uint64(len(a))+(1+quotientScratch)*uint64(n)+5*uint64(min(len(a), len(b))), len(a))
	if err != nil {
		return nil, nil, err
	}
	defer w.end()
	remainder, quotient := w.load(&s, a, len(a)), memory.Take[W](&s, n)
	if n > 0 {
		// Read from the top, the polynomials are power series, and the remainder is past the first n terms.
		divisor := w.load(&s, b, len(b))
		copy(quotient, remainder[len(b)-1:])
		top := divisor[max(len(b)-n, 0):]
		slices.Reverse(quotient)
		slices.Reverse(top)
		w.quotient(s, quotient, top)
		slices.Reverse(quotient)
		slices.Reverse(top)
		remainder = w.remainder(s, remainder, quotient, divisor)
	}
	return w.results(rem, quotient, remainder)
}

// results returns the quotient in the place that begin found, and the remainder in rem.
func (w *workspace[W]) results(rem []uint64, quotient, remainder []W) (quo, _ []uint64, err error) {
	remainder = trimZeros(remainder)
	if memory.Overlap(w.dst, rem[:min(cap(rem), len(remainder))]) {
		rem = nil
	}
	if rem, err = memory.Destination(rem[:0], len(remainder), 0); err != nil {
		return nil, nil, err
	}
	if quo, err = w.result(quotient); err != nil {
		return nil, nil, err
	}
	modulo.Widen(rem, remainder, w.kernels.Q)
	return quo, rem, nil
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
func (f *field[W]) wrap(dst, a []W) {
	clear(dst[copy(dst, a):])
	for at := len(dst); at < len(a); at += len(dst) {
		f.add(dst[:min(len(dst), len(a)-at)], dst, a[at:])
	}
}
