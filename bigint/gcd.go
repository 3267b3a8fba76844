package bigint

import (
	"math/big"
	"slices"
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
	n := max(size(a), size(b))
	switch z = orNew(z); {
	case z == s || z == t || s == t && s != nil:
		return nil, errSameOutputs
	case min(size(a), size(b)) <= limit.gcd && n <= limit.unchecked:
		return smallGCD(z, s, t, a, b), nil
	}
	if err := checkSize(a, b); err != nil {
		return nil, err
	}
	return unlessError(z, c.run(needs(3*n, 28, n), func(w *work) {
		g, u, v := w.gcd(abs(a), abs(b), s != nil || t != nil)
		w.deliver(result{z, g}, result{s, signed(u, a.Sign() < 0)}, result{t, signed(v, b.Sign() < 0)})
	}))
}

// smallGCD is z.GCD, apart from the negative zero that that can give for a cofactor.
func smallGCD(z, s, t, a, b *big.Int) *big.Int {
	z.GCD(s, t, a, b)
	for _, cofactor := range [2]*big.Int{s, t} {
		if cofactor != nil && size(cofactor) == 0 {
			cofactor.SetInt64(0)
		}
	}
	return z
}

// gcd returns g = s·x + t·y. The cofactors have either sign, and are 0 unless they are wanted.
//
// Every step takes a multiple of one number from the other, and leaves both positive until the last. There is only
// one such way from x and y to their GCD, so the cofactors are Euclid's.
func (w *work) gcd(x, y *big.Int, wantsCofactors bool) (g, s, t *big.Int) {
	n := max(size(x), size(y))
	whole, g := pair{w.words(n + 1), w.words(n + 1)}, w.temp(n)
	p := pair{whole[0][:n], whole[1][:n]}
	put(whole[0], x)
	put(whole[1], y)
	var steps []*matrix
	var marks []int
	for ; !p.hasZero() && len(p[0]) > limit.gcd && !slices.Equal(p[0], p[1]); p = p.trimmed() {
		mark := w.mark()
		if m := w.gcdStep(p, wantsCofactors); wantsCofactors {
			steps, marks = append(steps, m), append(marks, mark)
		} else {
			w.release(mark)
		}
	}

	s, t = new(big.Int), new(big.Int)
	// With equal numbers, Euclid's last division takes the one that was last reduced on to 0.
	switch a, b := number(p[0]), number(p[1]); {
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
	put(row[0], s)
	put(row[1], t)
	for i, m := range slices.Backward(steps) {
		w.timesMatrix(row, &matrix{pair{m[1][1], m[0][1]}, pair{m[1][0], m[0][0]}})
		w.release(marks[i])
	}
	return g, signed(number(row[0]), sIsNegative), signed(number(row[1]), !sIsNegative)
}

// gcdStep makes p smaller, and returns the matrix of that step in scratch if it is wanted.
func (w *work) gcdStep(p pair, wantsMatrix bool) *matrix {
	n, mark := len(p[0]), w.mark()
	switch {
	case n > limit.lehmerGCD:
		// A half-GCD takes off half of its part. A quarter is fastest, and an eighth needs half the memory.
		part := n / 4
		if n > limit.leanGCD {
			part = n / 8
		}
		if m := w.reduceTop(p, n-part, nil); m != nil {
			return m
		}
	case wantsMatrix:
		if m := w.halfGCD(p); m != nil {
			return m
		}
	default:
		for w.step(p.trimmed(), 2, nil) {
		}
		if p = p.trimmed(); len(p[0]) < n {
			return nil
		}
	}
	// The next quotient is too large for the top words to tell, or the numbers are close to each other.
	w.release(mark)
	larger := p.larger()
	m := w.identity(quotientWords(number(p[larger]), number(p[1-larger])))
	defer w.release(w.mark())
	q, r := w.divide(number(p[larger]), number(p[1-larger]))
	put(p[larger], r)
	w.addMultiple(m, larger, q)
	return m
}
