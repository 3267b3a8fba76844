package poly

import (
	"slices"

	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/series"
	"github.com/kummer/kummer/internal/word"
)

// This file is what comes of Euclid's algorithm: the GCD, the resultant and the minimal polynomial of a sequence.

// euclidDemand returns the demand of euclid on two lengths, or of a half-GCD. A much longer one costs only a division.
func euclidDemand(longer, shorter int) series.Demand {
	return series.Demand{Count: matrixSlots + 1, Terms: 1 << word.CeilLog2(max(shorter-1, 1)), Values: 3*uint64(longer) + 7*uint64(shorter)}
}

func (f *field[W]) GCD(c series.Call, dst [3][]uint64, a, b []uint64, wantsCofactors bool) ([3][]uint64, error) {
	n := max(len(a), len(b))
	w, s, err := f.begin(c, nil, 0, 4*uint64(n), euclidDemand(n, min(len(a), len(b))))
	if err != nil {
		return [3][]uint64{}, err
	}
	defer w.End()
	var cofactors row[W]
	if wantsCofactors {
		cofactors = row[W]{series.Zeros[W](&s, n), series.Zeros[W](&s, n)}
	}
	g := w.gcd(w.Load(&s, a, len(a)), w.Load(&s, b, len(b)), cofactors)
	return w.Deliver(dst, [3][]W{g, series.TrimZeros(cofactors[0]), series.TrimZeros(cofactors[1])})
}

// gcd returns the monic GCD in the place of a or b, which have no leading zeros. It sets the cofactors, unless those
// are empty. They start as zeros, and are as long as the longer of a and b.
func (w *workspace[W]) gcd(a, b []W, cofactors row[W]) []W {
	if len(a) < len(b) {
		a, b, cofactors = b, a, row[W]{cofactors[1], cofactors[0]}
	}
	if len(a) == 0 {
		return nil
	}
	g := w.euclid(a, b, cofactors, nil)
	if w.Failed() {
		return nil
	}
	if overLead := w.MakeMonic(g); len(cofactors[0]) > 0 {
		w.Scale(cofactors[0], cofactors[0], overLead)
		w.Scale(cofactors[1], cofactors[1], overLead)
	}
	return g
}

// euclid is gcd for an a that is not 0, and at least as long as b. The result need not be monic.
//
// Each round takes the degree down to a power of two. The cofactors go back through the rounds, from the last.
func (w *workspace[W]) euclid(a, b []W, cofactors row[W], res *resultant) []W {
	wantsCofactors, degree := len(cofactors[0]) > 0, len(a)-1
	switch {
	case len(b) == 0:
		if wantsCofactors {
			cofactors[0][0] = 1
		}
		return a
	case degree <= cost.CofactorDegree || degree <= cost.EuclidDegree && !wantsCofactors:
		return w.euclidInSteps(a, b, cofactors, res)
	}
	k := degree - 1<<word.CeilLog2(degree)/2
	if gap := len(a) - len(b); gap == 0 || gap > k || k == 1 {
		buffer, quotient, remainder := w.step(a, b, res)
		if buffer == nil {
			return nil
		}
		defer buffer.Put()
		g := w.euclid(b, series.TrimZeros(remainder), cofactors, res)
		if wantsCofactors {
			w.timesStep(cofactors, quotient)
		}
		return g
	}

	buffer, s := w.Borrow(series.WordsOf[W](4 * uint64(k+1)))
	if buffer == nil {
		return nil
	}
	defer buffer.Put()
	m := newMatrix[W](&s, k)
	if a, b = w.advance(&m, a, b, k, res); w.Failed() {
		return nil
	}
	g := w.euclid(a, b, cofactors, res)
	if n := max(len(a)-1, 1); wantsCofactors {
		if kept, ok := w.keepMatrix(&m, max(n+m.degree-1, m.degree+1, n)); ok {
			w.timesMatrix(cofactors, n, &kept)
			kept.buffer.Put()
		}
	}
	return g
}

func (w *workspace[W]) euclidInSteps(a, b []W, cofactors row[W], res *resultant) []W {
	room := min(len(cofactors[0]), len(a))
	buffer, s := w.Borrow(series.WordsOf[W](stepsScratch(len(a), room)))
	if buffer == nil {
		return nil
	}
	defer buffer.Put()
	pair := newRemainders(s, a, b, room)
	w.takeSteps(&pair, 0, res)
	pair[0].copyCofactors(row[W]{cofactors[0][:room], cofactors[1][:room]})
	return a[:copy(a, pair[0].words[2*room:][:pair[0].degree+1])]
}

// advance takes the steps of a half-GCD with the given k, which is at most half of the degree of a. b is shorter than a.
// It sets their matrix, and returns the two remainders in the places of a and b, with no leading zeros.
func (w *workspace[W]) advance(m *matrix[W], a, b []W, k int, res *resultant) (_, _ []W) {
	degree := len(a) - 1
	buffer, s := w.Borrow(series.WordsOf[W](3 * uint64(len(a))))
	if buffer == nil {
		return nil, nil
	}
	defer buffer.Put()
	padded := memory.Take[W](&s, degree)
	clear(padded[copy(padded, b):])
	w.halfGCD(m, a[degree-2*k:], padded[degree-2*k:], res)
	kept, ok := w.keepMatrix(m, min(cost.WindowRatio*(m.degree+1), degree+1-min(m.degree, 1)))
	if !ok {
		return nil, nil
	}
	defer kept.buffer.Put()
	nextA, nextB := memory.Take[W](&s, len(a)-m.degree), memory.Take[W](&s, degree-m.degree)
	w.reduce(&kept, nextA, nextB, a, padded)
	return a[:copy(a, nextA)], b[:copy(b, series.TrimZeros(nextB))]
}

func (f *field[W]) Resultant(c series.Call, a, b []uint64) (uint64, error) {
	m := &f.Kernels.Modulus
	res := resultant{numerator: 1, factors: 1}
	if len(a) < len(b) {
		if a, b = b, a; len(a)%2 == 0 && len(b)%2 == 0 {
			res.numerator = m.Neg(1)
		}
	}
	if len(b) == 0 {
		return 0, nil
	}
	w, s, err := f.begin(c, nil, 0, uint64(len(a)+len(b)), euclidDemand(len(a), len(b)))
	if err != nil {
		return 0, err
	}
	defer w.End()
	res.degree, res.denominator = len(a)-1, m.Pow(a[len(a)-1], uint64(len(a)-len(b)))
	g := w.euclid(w.Load(&s, a, len(a)), w.Load(&s, b, len(b)), row[W]{}, &res)
	if err := w.Err(); err != nil || len(g) > 1 {
		return 0, err
	}
	return m.Mul(res.numerator, m.Inv(res.denominator)), nil
}

// MinimalPolynomial runs Euclid's algorithm on xⁿ and the n terms, read from the top. A cofactor of those is a recurrence
// once it has a higher degree than its remainder. That happens at the end of a half-GCD, or one step later.
func (f *field[W]) MinimalPolynomial(c series.Call, dst, sequence []uint64) ([]uint64, error) {
	n := len(sequence)
	w, s, err := f.begin(c, nil, 0, 7*uint64(n+1), euclidDemand(n+1, n+1))
	if err != nil {
		return nil, err
	}
	defer w.End()
	a, b := series.Zeros[W](&s, n+1), w.Load(&s, sequence, n)
	a[n] = 1
	slices.Reverse(b)
	b = series.TrimZeros(b)
	var earlier, cofactor []W
	if n/2 <= cost.CofactorDegree { // with no transforms, which buys a factor of 4 at order 16
		room := n/2 + 1
		buffer, s := w.Borrow(series.WordsOf[W](stepsScratch(n+1, room)))
		if buffer == nil {
			return nil, w.Err()
		}
		defer buffer.Put()
		pair := newRemainders(s, a, b, room)
		w.takeSteps(&pair, n-n/2, nil)
		earlier, cofactor = pair[0].words[room:2*room], pair[1].words[room:2*room]
		a, b = pair[0].words[2*room:][:pair[0].degree+1], pair[1].words[2*room:][:pair[1].degree+1]
	} else {
		m := newMatrix[W](&s, n/2)
		a, b = w.advance(&m, a, b, n/2, nil)
		earlier, cofactor = m.rows[0][1], m.rows[1][1]
	}
	if w.Failed() {
		return nil, w.Err()
	}
	if cofactor = series.TrimZeros(cofactor); len(b) >= len(cofactor) {
		buffer, quotient, _ := w.step(a, b, nil)
		if buffer == nil {
			return nil, w.Err()
		}
		defer buffer.Put()
		earlier, cofactor = series.TrimZeros(earlier), w.Whole(memory.Take[W](&s, n+1), quotient, cofactor)
		w.Subtract(cofactor[:len(earlier)], cofactor, earlier)
	}
	w.MakeMonic(cofactor)
	return w.ResultIn(dst, cofactor)
}
