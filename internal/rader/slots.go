package rader

import "slices"

// slots is the bookkeeping of Rader's method for a composite n.
//
// An input of class α meets an output of class β through the roots of unity of
// class δ = α+β, where a valuation stops at its factor's exponent. That is a
// convolution on the units of class δ: the inputs are summed down onto them,
// and the results repeat over class β. A slot holds the one convolution for a
// pair β ≤ δ. Slot (β, β) is class β of the row itself, before and after; the
// others are extra memory. The sums and the repeats go one factor at a time.
//
// For n = a·b, with each class named by its gcd with n, and each slot by (β, δ):
//
//	the row        │      (1, 1)      │ (b, b) │ (a, a) │ (n, n) │
//	extra memory                      │ (1, b) │ (1, a) │ (1, n) (b, n) (a, n) │
//	convolves on     units modulo n     mod a    mod b    one value
type slots struct {
	factors []Factor
	classes []class
	byClass [][]slot // the slots that convolve on each class
	extra   int      // values outside the row
	// before makes the slots from the inputs, and after makes the outputs.
	// last is the moves onto the units, which come after all others.
	before, after, last []move
}

// A slot is a place in the row, or in its extra memory, shaped as a class.
type slot struct {
	*class
	extra bool
	at    int
}

// A move adds one slot to another. The smaller is a quotient of the larger.
type move struct {
	dst, src slot
	replace  bool
}

// classSteps returns how far a class moves in the list for one more of each valuation.
func classSteps(factors []Factor) []int {
	steps, step := make([]int, len(factors)), 1
	for i := len(factors) - 1; i >= 0; i-- {
		steps[i], step = step, step*(factors[i].Exp+1)
	}
	return steps
}

// A pair is the indices of β and δ among the classes.
type pair struct{ beta, delta int }

func newSlots(factors []Factor) *slots {
	s := &slots{factors: factors, classes: newClasses(factors)}
	s.byClass = make([][]slot, len(s.classes))
	places := map[pair]slot{}
	place := func(p pair) slot {
		found, ok := places[p]
		if !ok {
			c := &s.classes[p.delta]
			found = slot{c, false, c.at}
			if p.beta != p.delta {
				found.extra, found.at = true, s.extra
				s.extra += c.size()
			}
			places[p], s.byClass[p.delta] = found, append(s.byClass[p.delta], found)
		}
		return found
	}

	// pairs are those of the factors done so far, with β = δ at the others.
	pairs := make([]pair, len(s.classes))
	for c := range pairs {
		pairs[c] = pair{c, c}
	}
	for i, step := range classSteps(factors) {
		exp, done := factors[i].Exp, pairs
		var after []move
		for _, p := range done {
			if s.classes[p.delta].valuations[i] != 0 {
				continue
			}
			at := func(beta, delta int) slot { return place(pair{p.beta + beta*step, p.delta + delta*step}) }
			for beta := range exp {
				for delta := beta + 1; delta <= exp; delta++ {
					pairs = append(pairs, pair{p.beta + beta*step, p.delta + delta*step})
					after = append(after, move{dst: at(beta, beta), src: at(beta, delta)})
				}
			}
			s.before = append(s.before, sums(exp, at)...)
		}
		s.after = append(after, s.after...)
	}
	ontoUnits := func(mv move) bool { return mv.dst.class == &s.classes[0] }
	for _, mv := range s.after {
		if ontoUnits(mv) {
			s.last = append(s.last, mv)
		}
	}
	s.after = slices.DeleteFunc(s.after, ontoUnits)
	return s
}

// sums returns the moves that make the slots of one prime power from its
// inputs. Input α lies in slot (α, α), so those slots come last.
func sums(exp int, at func(beta, delta int) slot) (moves []move) {
	gather := func(beta, delta int) {
		last := delta - beta
		if delta == exp {
			last = exp
		}
		for alpha := last; alpha >= delta-beta; alpha-- {
			if alpha != beta || beta != delta {
				moves = append(moves, move{at(beta, delta), at(alpha, alpha), alpha == last})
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
	return moves
}
