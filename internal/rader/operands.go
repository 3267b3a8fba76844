package rader

import "slices"

// A structure is the bookkeeping of Rader's method for a composite n.
//
// An input of class α meets an output of class β through the roots of unity of class δ = α+β, where a valuation stops
// at its factor's exponent. Each pair β ≤ δ is one convolution on the units of class δ: the inputs are summed down
// onto its operand U, and the results repeat over class β. Operand (β, β) is class β of the row itself, before and
// after; the others are in extra memory. The sums and the repeats go one factor at a time.
//
// For n = a·b, with each class named by its gcd with n, and each operand by (β, δ):
//
//	the row        │      (1, 1)      │ (b, b) │ (a, a) │ (n, n) │
//	extra memory                      │ (1, b) │ (1, a) │ (1, n) (b, n) (a, n) │
//	convolves on     units modulo n     mod a    mod b    one value
type structure struct {
	factors     []Factor
	classes     []class
	operands    [][]operand // by the class δ
	extraValues int         // outside the row
	// before makes the operands from the inputs, and after makes the outputs.
	// last is the additions onto the units, which come after all others.
	before, after, last []addition
}

// An operand is the place of one U, and then of its result, in the row or in its extra memory. It has the axes of a class.
type operand struct {
	*class
	extra bool
	at    int
}

// An addition adds one operand to another. The smaller is a quotient of the larger.
type addition struct {
	dst, src operand
	replace  bool
}

// A pair is the indices of β and δ among the classes.
type pair struct{ beta, delta int }

func newStructure(factors []Factor) *structure {
	s := &structure{factors: factors, classes: newClasses(factors)}
	s.operands = make([][]operand, len(s.classes))
	places := map[pair]operand{}
	place := func(p pair) operand {
		found, ok := places[p]
		if !ok {
			c := &s.classes[p.delta]
			found = operand{c, false, c.at}
			if p.beta != p.delta {
				found.extra, found.at = true, s.extraValues
				s.extraValues += c.size()
			}
			places[p], s.operands[p.delta] = found, append(s.operands[p.delta], found)
		}
		return found
	}

	// pairs has every β ≤ δ at the factors done so far, with β = δ at the others.
	pairs := make([]pair, len(s.classes))
	for c := range pairs {
		pairs[c] = pair{c, c}
	}
	step := len(s.classes)
	for i, f := range factors {
		exp, done := f.Exp, pairs
		step /= exp + 1 // between two classes that differ by 1 in valuation i
		var after []addition
		for _, p := range done {
			if s.classes[p.delta].valuations[i] != 0 {
				continue
			}
			at := func(beta, delta int) operand { return place(pair{p.beta + beta*step, p.delta + delta*step}) }
			for beta := range exp {
				for delta := beta + 1; delta <= exp; delta++ {
					pairs = append(pairs, pair{p.beta + beta*step, p.delta + delta*step})
					after = append(after, addition{dst: at(beta, beta), src: at(beta, delta)})
				}
			}
			s.before = append(s.before, sums(exp, at)...)
		}
		s.after = append(after, s.after...)
	}
	ontoUnits := func(a addition) bool { return a.dst.class == &s.classes[0] }
	for _, a := range s.after {
		if ontoUnits(a) {
			s.last = append(s.last, a)
		}
	}
	s.after = slices.DeleteFunc(s.after, ontoUnits)
	return s
}

// sums returns the additions that make the operands of one prime power from its inputs.
// Input α lies in operand (α, α), so the operands with β = δ come last.
func sums(exp int, at func(beta, delta int) operand) (additions []addition) {
	gather := func(beta, delta int) {
		last := delta - beta
		if delta == exp {
			last = exp
		}
		for alpha := last; alpha >= delta-beta; alpha-- {
			if alpha != beta || beta != delta {
				additions = append(additions, addition{at(beta, delta), at(alpha, alpha), alpha == last})
			}
		}
	}
	for beta := range exp {
		for delta := beta + 1; delta <= exp; delta++ {
			gather(beta, delta)
		}
	}
	for beta := exp; beta > 0; beta-- {
		gather(beta, beta)
	}
	return additions
}
