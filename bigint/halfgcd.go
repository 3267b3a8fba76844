package bigint

import "github.com/kummer/kummer/internal/nat"

// This file is Schönhage's half-GCD in the form of Möller, "On Schönhage's algorithm and subquadratic integer gcd computation".
// It never takes a step back, by one lemma. Let some steps, as [matrix] defines them, have the matrix M and leave two numbers below B^n at B^s or more,
// where s > n/2. Then the entries of M are below B^(n−s) ≤ B^(s−1). So the same steps suit any numbers with k more
// words below those: they leave both above B^(k+s) − B^(k+s−1), which is at least B^(k+s−1).

// halfGCD takes steps on p, of n words, that leave both numbers at B^s or more, for s = ⌊n/2⌋ + 1. It stops when
// [takeStep] finds no more. It returns their matrix in scratch, or nil if there were none.
func halfGCD(w *nat.Work, p pair) *matrix {
	p = p.trimmed()
	n := len(p[0])
	s := n/2 + 1
	if s < 2 || nat.Size(nat.Number(p[0])) <= s || nat.Size(nat.Number(p[1])) <= s {
		return nil
	}
	m, hasStepped := newIdentity(w, n-s), false
	mark := w.Mark()
	if n > limit.halfGCD {
		if first := reduceTop(w, p, n/2, nil); first != nil {
			for i, row := range first {
				nat.Put(m[i][0], nat.Number(row[0]))
				nat.Put(m[i][1], nat.Number(row[1]))
			}
			hasStepped = true
		}
		w.Release(mark)
		for p = p.trimmed(); len(p[0]) > 3*n/4+2 && takeStep(w, p, s, m); p = p.trimmed() {
			hasStepped = true
		}
		// What is left is an odd number of top words, whose half-GCD leaves B^s by the lemma.
		if left := len(p[0]); left > s+2 && left <= 3*n/4+2 && reduceTop(w, p, 2*s-left+1, m) != nil {
			hasStepped = true
		}
		w.Release(mark)
	}
	for takeStep(w, p.trimmed(), s, m) {
		hasStepped = true
	}
	if !hasStepped {
		return nil
	}
	return m
}

// reduceTop takes the steps of a half-GCD of the words of p from k on. It returns their matrix in
// scratch, or nil if there were none. If total is not nil, it is multiplied by that matrix.
func reduceTop(w *nat.Work, p pair, k int, total *matrix) *matrix {
	m := halfGCD(w, p.from(k))
	if m == nil {
		return nil
	}
	defer w.Release(w.Mark())
	if total == nil {
		keepMatrix(w, m, k).apply(w, p, k, true)
		return m
	}
	kept := keepMatrix(w, m, max(k, total.size()))
	kept.apply(w, p, k, true)
	for _, row := range total {
		kept.apply(w, row, len(row.trimmed()[0]), false)
	}
	return m
}

// takeStep takes some steps on p, which is trimmed, that leave both numbers at B^s or more. It records them in m
// unless that is nil, and reports whether there were any. On s+1 words it takes only those of Lehmer, and no division.
func takeStep(w *nat.Work, p pair, s int, m *matrix) bool {
	n := len(p[0])
	if n <= s {
		return false
	}
	if small, ok := lehmer(p, s); ok {
		small.reduce(p)
		if m != nil {
			small.extend(m[0])
			small.extend(m[1])
		}
		return true
	}
	larger := p.larger()
	x, d := nat.Number(p[larger]), nat.Number(p[1-larger])
	if n == s+1 || nat.Size(d) <= s {
		return false
	}
	defer w.Release(w.Mark())
	least := w.PowerOfB(s)
	q, r := w.Divide(w.Temp(n).Sub(x, least), d)
	if q.Sign() == 0 {
		return false
	}
	if nat.Put(p[larger], r.Add(r, least)); m != nil {
		addMultiple(w, m, larger, q)
	}
	return true
}
