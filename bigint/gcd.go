package bigint

import (
	"math/big"
	"slices"

	"github.com/kummer/kummer/internal/nat"
)

// GCD sets z to the greatest common divisor of a and b, which is not negative, and returns it. If s or t is
// not nil it gets its cofactor, with z = s·a + t·b. Those are the cofactors of Euclid's algorithm, as z.GCD gives them.
//
// The error wraps [ErrRange] if two of z, s and t are the same Int.
func GCD(z, s, t, a, b *big.Int) (*big.Int, error) { return Calculator{}.GCD(z, s, t, a, b) }

// GCD is the function [GCD].
func (c Calculator) GCD(z, s, t, a, b *big.Int) (*big.Int, error) {
	if err := c.check(a, b); err != nil {
		return nil, err
	}
	n := max(nat.Size(a), nat.Size(b))
	switch z = orNew(z); {
	case z == s || z == t || s == t && s != nil:
		return nil, errSameOutputs
	case min(nat.Size(a), nat.Size(b)) <= limit.gcd && n <= limit.unchecked:
		return smallGCD(z, s, t, a, b), nil
	}
	if err := checkSize(a, b); err != nil {
		return nil, err
	}
	return unlessError(z, c.run(nat.Needs(3*n, 28, n), func(w *nat.Work) {
		g, u, v := extendedGCD(w, nat.Abs(a), nat.Abs(b), s != nil || t != nil)
		deliver(w, result{z, g}, result{s, nat.Signed(u, a.Sign() < 0)}, result{t, nat.Signed(v, b.Sign() < 0)})
	}))
}

// smallGCD is z.GCD, apart from the negative zero that that can give for a cofactor.
func smallGCD(z, s, t, a, b *big.Int) *big.Int {
	z.GCD(s, t, a, b)
	for _, cofactor := range [2]*big.Int{s, t} {
		if cofactor != nil && nat.Size(cofactor) == 0 {
			cofactor.SetInt64(0)
		}
	}
	return z
}

// extendedGCD returns g = s·x + t·y. The cofactors have either sign, and are 0 unless they are wanted.
//
// Every step takes a multiple of one number from the other, and leaves both positive until the last. There is only
// one such way from x and y to their GCD, so the cofactors are Euclid's.
func extendedGCD(w *nat.Work, x, y *big.Int, wantsCofactors bool) (g, s, t *big.Int) {
	n := max(nat.Size(x), nat.Size(y))
	whole, g := pair{w.Words(n + 1), w.Words(n + 1)}, w.Temp(n)
	p := pair{whole[0][:n], whole[1][:n]}
	nat.Put(whole[0], x)
	nat.Put(whole[1], y)
	var steps []*matrix
	var marks []int
	for ; !p.hasZero() && len(p[0]) > limit.gcd && !slices.Equal(p[0], p[1]); p = p.trimmed() {
		mark := w.Mark()
		if m := gcdStep(w, p, wantsCofactors); wantsCofactors {
			steps, marks = append(steps, m), append(marks, mark)
		} else {
			w.Release(mark)
		}
	}

	s, t = new(big.Int), new(big.Int)
	// With equal numbers, Euclid's last division takes the one that was last reduced on to 0.
	switch a, b := nat.Number(p[0]), nat.Number(p[1]); {
	case a.Sign() == 0 || a.Cmp(b) == 0 && (len(steps) == 0 || steps[len(steps)-1].endsOnFirst()):
		g.Set(b)
		t.SetInt64(1)
	case b.Sign() == 0 || a.Cmp(b) == 0:
		g.Set(a)
		s.SetInt64(1)
	default:
		g.GCD(s, t, a, b)
	}
	if !wantsCofactors {
		return g, new(big.Int), new(big.Int)
	}

	// The row (s, t) goes back through each inverse, [m₁₁ −m₀₁; −m₁₀ m₀₀]. It too has opposite signs, so the sizes add up.
	sIsNegative, row := s.Sign() < 0 || t.Sign() > 0, whole
	nat.Put(row[0], s)
	nat.Put(row[1], t)
	for i, m := range slices.Backward(steps) {
		timesMatrix(w, row, &matrix{pair{m[1][1], m[0][1]}, pair{m[1][0], m[0][0]}})
		w.Release(marks[i])
	}
	return g, nat.Signed(nat.Number(row[0]), sIsNegative), nat.Signed(nat.Number(row[1]), !sIsNegative)
}

// gcdStep makes p smaller, and returns the matrix of that step in scratch if it is wanted.
func gcdStep(w *nat.Work, p pair, wantsMatrix bool) *matrix {
	n, mark := len(p[0]), w.Mark()
	switch {
	case n > limit.lehmerGCD:
		// A half-GCD takes off half of its part. A quarter is fastest, and an eighth needs half the memory.
		part := n / 4
		if n > limit.leanGCD {
			part = n / 8
		}
		if m := reduceTop(w, p, n-part, nil); m != nil {
			return m
		}
	case wantsMatrix:
		if m := halfGCD(w, p); m != nil {
			return m
		}
	default:
		for takeStep(w, p.trimmed(), 2, nil) {
		}
		if p = p.trimmed(); len(p[0]) < n {
			return nil
		}
	}
	// The next quotient is too large for the top words to tell, or the numbers are close to each other.
	w.Release(mark)
	larger := p.larger()
	m := newIdentity(w, nat.QuotientWords(nat.Number(p[larger]), nat.Number(p[1-larger])))
	defer w.Release(w.Mark())
	q, r := w.Divide(nat.Number(p[larger]), nat.Number(p[1-larger]))
	nat.Put(p[larger], r)
	addMultiple(w, m, larger, q)
	return m
}
