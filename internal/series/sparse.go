package series

import (
	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/word"
)

// This file is long division by a polynomial of few terms. It takes one product for each of them and each term of the quotient.

// A term of a divisor lies gap places below the leading one.
type term struct {
	gap         int
	coefficient uint64
	// The multiplier is −coefficient over the leading one, with its companion for words, and as it is for vectors.
	multiplier, companion uint64
	inVectors             kernel.Const
}

const (
	mostSparseTerms = 64
	// sparseRun is the most terms of the quotient that are found at a time.
	sparseRun = 2048
)

// sparseTerms appends the terms of b below its leading one, nearest first. It gives up once they would be slower than a dense b.
func (f *Field[W]) sparseTerms(terms []term, b []uint64) (_ []term, isSparse bool) {
	run, nanos := sparseRun, 0.0
	for gap := 1; gap < len(b); gap++ {
		c := b[len(b)-1-gap]
		if c == 0 || f.Kernels.Reduce(c) == 0 {
			continue
		}
		if gap < cost.NearTermGap {
			nanos += cost.NearTermNanos
		} else {
			run = min(run, gap)
			nanos += cost.FarTermNanos + cost.FarTermCallNanos/float64(run)
		}
		if nanos > cost.DenseDivisionNanos || len(terms) == mostSparseTerms {
			return nil, false
		}
		terms = append(terms, term{gap: gap, coefficient: c})
	}
	return terms, true
}

// divModSparse is [Field.DivMod] for an a that is at least as long as b, which has the given terms.
func (f *Field[W]) divModSparse(c Call, quo, rem, a, b []uint64, terms []term) ([]uint64, []uint64, error) {
	degree := len(b) - 1
	w, s, err := f.Begin(c, quo, len(a)-degree, uint64(len(a)), Demand{})
	if err != nil {
		return nil, nil, err
	}
	defer w.End()
	k, near, run := f.Kernels, 0, sparseRun
	overLead := k.Inv(b[degree])
	for i := range terms {
		t := &terms[i]
		t.multiplier = k.Neg(k.Mul(t.coefficient, overLead))
		if t.companion, t.inVectors = k.Shoup(t.multiplier), k.Const(t.multiplier); t.gap < cost.NearTermGap {
			near++
		} else {
			run = min(run, t.gap)
		}
	}

	// From the top down, x[i] becomes the leading coefficient times term i − degree of the quotient, and adds its multiples below it.
	// No far term reaches from a run into itself.
	x := w.Load(&s, a, len(a))
	for to := len(x); to > degree && !w.Failed(); to -= run {
		from := max(to-run, degree)
		f.addNearTerms(x[:to], from, terms[:near])
		for i := near; i < len(terms); i++ {
			below := x[from-terms[i].gap : to-terms[i].gap]
			k.MulAdd(below, below, x[from:], terms[i].inVectors)
		}
	}
	if overLead != 1 {
		w.Scale(x[degree:], x[degree:], overLead)
	}
	results, err := w.Deliver([3][]uint64{w.dst(), rem}, [3][]W{x[degree:], TrimZeros(x[:degree])})
	return results[0], results[1], err
}

// addNearTerms adds the multiples of x[from:] below it, one value at a time from the top.
func (f *Field[W]) addNearTerms(x []W, from int, terms []term) {
	m := &f.Kernels.Modulus
	for i := len(x) - 1; i >= from && len(terms) > 0; i-- {
		for k := range terms {
			t := &terms[k]
			x[i-t.gap] = W(m.Add(word.MulShoupReduced(uint64(x[i]), t.multiplier, t.companion, m.Q), uint64(x[i-t.gap])))
		}
	}
}
