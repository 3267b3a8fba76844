package poly

import (
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/series"
	"github.com/kummer/kummer/internal/word"
)

// This file is Euclid's algorithm in single steps. An inverse would cost more than a short step, so there are none:
// each remainder comes multiplied by a power of the leading coefficient of its divisor.

// A remainder is r = s·a + t·b with its cofactors in one slice, so that one call of a kernel serves all three:
//
//	│ s │ t │ r │ zeros, to fill the vectors │
type remainder[W kernel.Word] struct {
	words  []W
	room   int // the length of s, and of t; 0 if they are not wanted
	degree int // of r; −1 for 0
}

const vectorSlack = 17

// stepsScratch returns the scratch of newRemainders, in values.
func stepsScratch(n, room int) uint64 { return 2 * uint64(2*room+n+vectorSlack) }

// newRemainders returns the first two. a has no leading zeros, and b is no longer.
func newRemainders[W kernel.Word](s memory.Stack, a, b []W, room int) (pair [2]remainder[W]) {
	for i, x := range [2][]W{a, series.TrimZeros(b)} {
		pair[i] = remainder[W]{series.Zeros[W](&s, 2*room+len(a)+vectorSlack), room, len(x) - 1}
		if copy(pair[i].words[2*room:], x); room > 0 {
			pair[i].words[i*room] = 1
		}
	}
	return pair
}

// at returns a coefficient of r.
func (r *remainder[W]) at(i int) uint64 {
	if i < 0 {
		return 0
	}
	return uint64(r.words[2*r.room+i])
}

// copyCofactors sets a row to s and t, with zeros after them.
func (r *remainder[W]) copyCofactors(dst row[W]) {
	for i, x := range dst {
		clear(x[copy(x, r.words[i*r.room:][:r.room]):])
	}
}

// takeSteps divides for as long as the divisor has at least the given degree. It leaves the last two remainders in pair.
func (w *workspace[W]) takeSteps(pair *[2]remainder[W], least int, res *resultant) {
	f, x, y := w.Kernels, &pair[0], &pair[1]
	for y.degree >= least {
		gap, alpha, beta, factor := x.degree-y.degree, x.at(x.degree), y.at(y.degree), uint64(1)
		if gap == 1 {
			// β²·x − (αβ·X + βα′ − αβ′)·y, where α′ and β′ are the second coefficients. That is a quarter less work than the loop below.
			n := word.RoundUp(2*x.room+x.degree+1, f.Lanes())
			factor = f.Mul(beta, beta)
			low, high := f.Sub(f.Mul(alpha, y.at(y.degree-1)), f.Mul(beta, x.at(y.degree))), f.Neg(f.Mul(alpha, beta))
			f.Combine(x.words[:n], x.words, y.words, f.Const(factor), f.Const(low))
			f.MulAdd(x.words[1:n+1], x.words[1:], y.words, f.Const(high))
		}
		for shift := gap; shift >= 0 && gap != 1; shift-- { // β·x − c·X^shift·y
			if c := x.at(y.degree + shift); c != 0 {
				byBeta, upper := f.Const(beta), x.words[shift:][:2*x.room+y.degree+1]
				f.Scale(x.words[:shift], x.words, byBeta)
				f.Combine(upper, upper, y.words, byBeta, f.Const(f.Neg(c)))
				factor = f.Mul(factor, beta)
			}
		}
		res.record(&f.Modulus, gap, alpha, beta, factor)
		for x.degree = y.degree - 1; x.degree >= 0 && x.at(x.degree) == 0; {
			x.degree--
		}
		x, y = y, x
	}
	pair[0], pair[1] = *x, *y
}

// A resultant follows the remainders r₀, r₁, … down to a constant. With their degrees dᵢ and leading coefficients lᵢ,
// and with rᵢ₊₁ = sᵢ·(rᵢ₋₁ mod rᵢ),
//
//	Res(rᵢ₋₁, rᵢ) = (−1)^(dᵢ₋₁·dᵢ) · lᵢ^(dᵢ₋₁ − dᵢ₊₁) · Res(rᵢ, rᵢ₊₁) / sᵢ^dᵢ.
//
// A half-GCD does not know dᵢ₊₁ at step i. So the factors are regrouped by the gaps dᵢ₋₁ − dᵢ: step i gives (lᵢ₋₁·lᵢ / s₁⋯sᵢ₋₁)^gap.
// That leaves a power of l₀ too much.
type resultant struct {
	degree                          int // of the next dividend
	numerator, denominator, factors uint64
}

// record takes a step. A nil resultant ignores it.
func (r *resultant) record(m *word.Modulus, gap int, alpha, beta, factor uint64) {
	if r == nil {
		return
	}
	leads, factors := m.Mul(alpha, beta), r.factors
	if gap != 1 {
		leads, factors = m.Pow(leads, uint64(gap)), m.Pow(factors, uint64(gap))
	}
	if r.degree&(r.degree-gap)&1 != 0 {
		leads = m.Neg(leads)
	}
	*r = resultant{r.degree - gap, m.Mul(r.numerator, leads), m.Mul(r.denominator, factors), m.Mul(r.factors, factor)}
}
