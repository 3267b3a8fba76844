package reference

import "slices"

// This file is quadratic algorithms on polynomials modulo a prime q. Inputs are reduced, and results have no leading zeros.

// Trim returns a without its leading zeros.
func Trim(a []uint64) []uint64 {
	for len(a) > 0 && a[len(a)-1] == 0 {
		a = a[:len(a)-1]
	}
	return a
}

// AddMultiple returns a + c·b.
func AddMultiple(a, b []uint64, c, q uint64) []uint64 {
	sum := make([]uint64, max(len(a), len(b)))
	copy(sum, a)
	for i, v := range b {
		sum[i] = Add(sum[i], Mul(v, c, q), q)
	}
	return Trim(sum)
}

func overLead(a []uint64, q uint64) uint64 { return Pow(a[len(a)-1], q-2, q) }

// DivMod is long division by a b that has no leading zeros.
func DivMod(a, b []uint64, q uint64) (quotient, remainder []uint64) {
	quotient, remainder = make([]uint64, max(len(a)-len(b)+1, 0)), slices.Clone(a)
	inverse := overLead(b, q)
	for i := range slices.Backward(quotient) {
		quotient[i] = Mul(remainder[i+len(b)-1], inverse, q)
		for j, v := range b {
			remainder[i+j] = Sub(remainder[i+j], Mul(quotient[i], v, q), q)
		}
	}
	return Trim(quotient), Trim(remainder)
}

// Euclid returns the monic GCD g = s·a + t·b, and the resultant.
func Euclid(a, b []uint64, q uint64) (g, s, t []uint64, resultant uint64) {
	if a, b, resultant = Trim(a), Trim(b), 1; len(a)+len(b) == 0 {
		return nil, nil, nil, 0
	}
	if len(a) == 0 || len(b) == 0 {
		resultant = 0
	}
	var nextS []uint64
	s, nextT := []uint64{1}, []uint64{1}
	for len(b) > 0 {
		quotient, r := DivMod(a, b, q)
		resultant = Mul(resultant, Pow(b[len(b)-1], uint64(len(a)-max(len(r), 1)), q), q)
		if len(a)%2 == 0 && len(b)%2 == 0 {
			resultant = Sub(0, resultant, q)
		}
		a, b = b, r
		s, nextS = nextS, AddMultiple(s, Product(quotient, nextS, q), q-1, q)
		t, nextT = nextT, AddMultiple(t, Product(quotient, nextT, q), q-1, q)
	}
	if len(a) > 1 {
		resultant = 0
	}
	c := overLead(a, q)
	return AddMultiple(nil, a, c, q), AddMultiple(nil, s, c, q), AddMultiple(nil, t, c, q), resultant
}

// LinearComplexity returns the least order of a recurrence of the sequence, by the method of Berlekamp and Massey.
func LinearComplexity(sequence []uint64, q uint64) (order int) {
	current, earlier, earlierMiss := []uint64{1}, []uint64{1}, uint64(1)
	for i := range sequence {
		earlier = append([]uint64{0}, earlier...)
		var miss uint64
		for j, c := range current {
			miss = Add(miss, Mul(c, sequence[i-j], q), q)
		}
		next := AddMultiple(current, earlier, Sub(0, Mul(miss, Pow(earlierMiss, q-2, q), q), q), q)
		if miss != 0 && 2*order <= i {
			order, earlier, earlierMiss = i+1-order, current, miss
		}
		current = next
	}
	return order
}
