package poly

import (
	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/product"
	"github.com/kummer/kummer/internal/series"
	"github.com/kummer/kummer/internal/word"
)

// A row is the cofactors of one remainder, with zeros after them. Both slices are equally long.
type row[W kernel.Word] [2][]W

// A matrix takes two remainders to two later ones. Its degree is that of its last entry, and is how much the
// degree of the first remainder has dropped. The other entries have less. With degree 0 it is the identity.
type matrix[W kernel.Word] struct {
	rows   [2]row[W]
	degree int
}

// newMatrix returns room for a matrix of up to the given degree.
func newMatrix[W kernel.Word](s *memory.Stack, degree int) (m matrix[W]) {
	for i := range m.rows {
		m.rows[i] = row[W]{memory.Take[W](s, degree+1), memory.Take[W](s, degree+1)}
	}
	return m
}

// halfGCD sets m to all the steps of Euclid's algorithm that take at most k off the degree. Those depend only on the top
// 2k coefficients of each polynomial. So a has 2k+1 coefficients, of which the lowest may be wrong, and b has 2k, perhaps with leading zeros.
//
// The first half of the steps takes off a power of two, so that the transforms are full.
func (w *workspace[W]) halfGCD(m *matrix[W], a, b []W, res *resultant) {
	k := len(b) / 2
	if k <= cost.HalfGCDSteps {
		w.halfGCDInSteps(m, a, b, res)
		return
	}
	half := 1 << word.CeilLog2(k) / 2
	buffer, s := w.Borrow(series.WordsOf[W](4 * uint64(half+k)))
	if buffer == nil {
		return
	}
	defer buffer.Put()
	first := newMatrix[W](&s, half)
	w.halfGCD(&first, a[2*(k-half):], b[2*(k-half):], res)
	kept, ok := w.keepMatrix(&first, 2*half)
	if !ok {
		return
	}
	defer kept.buffer.Put()
	rest := k - first.degree
	nextA, nextB := memory.Take[W](&s, 2*rest+1), memory.Take[W](&s, 2*rest)
	if w.reduce(&kept, nextA, nextB, a, b); w.Failed() {
		return
	}
	if first.degree == half {
		w.halfGCD(m, nextA, nextB, res)
	} else {
		w.halfGCDAfterStep(m, nextA, nextB, res)
	}
	for _, r := range m.rows {
		w.timesMatrix(r, m.degree+1, &kept)
	}
	m.degree += first.degree
}

func (w *workspace[W]) halfGCDInSteps(m *matrix[W], a, b []W, res *resultant) {
	k := len(b) / 2
	buffer, s := w.Borrow(series.WordsOf[W](stepsScratch(len(a), k+1)))
	if buffer == nil {
		return
	}
	defer buffer.Put()
	pair := newRemainders(s, a, b, k+1)
	w.takeSteps(&pair, k, res)
	m.degree = 2*k - pair[0].degree
	for i := range pair {
		pair[i].copyCofactors(m.rows[i])
	}
}

// halfGCDAfterStep is halfGCD where the first quotient may be long. It overwrites a and b.
func (w *workspace[W]) halfGCDAfterStep(m *matrix[W], a, b []W, res *resultant) {
	k := len(b) / 2
	b = series.TrimZeros(b)
	gap := len(a) - len(b)
	if gap > k {
		w.halfGCD(m, a[len(a)-1:], nil, nil) // the identity
		return
	}
	buffer, quotient, remainder := w.step(a, b, res)
	if buffer == nil {
		return
	}
	defer buffer.Put()
	w.halfGCD(m, b[gap:], remainder[gap:], res)
	for _, r := range m.rows {
		w.timesStep(r, quotient)
	}
	m.degree += gap
}

// step divides a by b, which has no leading zeros. The quotient is in the buffer, and the remainder in the place of a.
// The buffer is nil if the call has failed.
func (w *workspace[W]) step(a, b []W, res *resultant) (buffer *memory.Buffer, quotient, remainder []W) {
	buffer, _ = w.Borrow(series.WordsOf[W](uint64(len(a) - len(b) + 1)))
	if buffer == nil {
		return nil, nil, nil
	}
	quotient = memory.Cast[W](buffer.Words)[:len(a)-len(b)+1]
	res.record(&w.Kernels.Modulus, len(a)-len(b), uint64(a[len(a)-1]), uint64(b[len(b)-1]), 1)
	if scratch, s := w.Borrow(series.WordsOf[W](series.DivideScratch(len(a), len(b)))); scratch != nil {
		remainder = w.Divide(s, quotient, a, b)
		scratch.Put()
	}
	if w.Failed() {
		buffer.Put()
		return nil, nil, nil
	}
	return buffer, quotient, remainder
}

// timesStep takes the cofactors (s, t) of b and of a − quotient·b to those of a and b: (t, s − quotient·t).
func (w *workspace[W]) timesStep(r row[W], quotient []W) {
	buffer, s := w.Borrow(series.WordsOf[W](uint64(len(r[0]))))
	if buffer == nil {
		return
	}
	defer buffer.Put()
	second := memory.Take[W](&s, len(r[0]))
	clear(second[len(w.Whole(second, quotient, series.TrimZeros(r[1]))):])
	w.Subtract(second, r[0], second)
	copy(r[0], r[1])
	copy(r[1], second)
}

// A keptMatrix is a matrix with the transforms of its entries, in slots 0 to 3 by rows. Slots 4 and 5 are for a pair of polynomials.
type keptMatrix[W kernel.Word] struct {
	m        matrix[W]
	products product.Cyclics[W]
	buffer   *memory.Buffer
}

const matrixSlots = 6

// keepMatrix prepares products modulo x^n − 1, for an n of at least the given length, which exceeds the degree of m.
// ok is false if the call has failed.
func (w *workspace[W]) keepMatrix(m *matrix[W], length int) (k keptMatrix[W], ok bool) {
	if w.Failed() {
		return k, false
	}
	k.m, k.products = *m, product.NewCyclics[W](w.Kernels.Q, length, 2*(m.degree+1), w.Team.Size())
	if k.buffer, _ = w.Borrow(matrixSlots * k.products.SlotWords()); k.buffer == nil {
		return k, false
	}
	for slot := range 4 {
		k.products.Transform(w.Team, k.buffer.Words, slot, m.rows[slot/2][slot%2][:m.degree+1])
	}
	return k, true
}

// reduce sets nextA and nextB to the top coefficients of the remainders that the matrix makes of a and b. nextA has one more than nextB,
// and a one more than b. It goes by overlapping windows, in which the unwanted coefficients wrap around.
func (w *workspace[W]) reduce(k *keptMatrix[W], nextA, nextB, a, b []W) {
	degree, top, store := k.m.degree, len(b)-k.m.degree, k.buffer.Words
	from, each := top-len(nextB), k.products.Len-degree
	for at := from; at < top && !w.Failed(); at += each {
		start, end := max(at-degree, 0), min(at+each, top)
		k.products.Transform(w.Team, store, 4, a[start:end])
		k.products.Transform(w.Team, store, 5, b[start:end])
		w.Check(k.products.Sum(w.Team, nextA[at-from:end-from], at-start, store, [4]uint8{0, 4, 1, 5}))
		w.Check(k.products.Sum(w.Team, nextB[at-from:end-from], at-start, store, [4]uint8{2, 4, 3, 5}))
	}
	// The leading coefficient would often take a window of its own.
	first := k.m.rows[0]
	nextA[len(nextB)] = W(w.Kernels.Add(w.Coefficient(first[0][:degree+1], a, top), w.Coefficient(first[1][:degree+1], b, top)))
}

// timesMatrix sets a row, of n terms, to its product with the matrix, for which it has room. That has at most one term more than a transform.
func (w *workspace[W]) timesMatrix(r row[W], n int, k *keptMatrix[W]) {
	if w.Failed() {
		return
	}
	degree, length, store := k.m.degree, k.products.Len, k.buffer.Words
	if degree == 0 {
		return
	}
	// Only the last entry of the matrix reaches the top term, which may wrap around.
	top := w.Kernels.Mul(uint64(r[1][n-1]), uint64(k.m.rows[1][1][degree]))
	k.products.Transform(w.Team, store, 4, r[0][:n])
	k.products.Transform(w.Team, store, 5, r[1][:n])
	for i, x := range r {
		w.Check(k.products.Sum(w.Team, x[:min(n+degree, length)], 0, store, [4]uint8{4, uint8(i), 5, uint8(2 + i)}))
	}
	if n+degree > length {
		r[1][0], r[1][length] = W(w.Kernels.Sub(uint64(r[1][0]), top)), W(top)
	}
}
