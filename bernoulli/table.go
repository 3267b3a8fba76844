package bernoulli

import (
	"fmt"

	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/product"
	"github.com/kummer/kummer/internal/word"
	"github.com/kummer/kummer/poly"
)

// Table returns B_0, B_1, …, B_n modulo any prime q > n+1, so that B_r is at index r, with B_1 = −1/2.
// Its time is n·log n, whatever q is. It runs on one thread.
//
// It is the power series method of the paper's section 10, and shares no number theory with [ModP], which
// is faster for all the numbers modulo a prime.
//
// The error wraps [ErrNotPrime], [ErrMemory], or [ErrRange] if n is negative, above q−2 or above [poly.MaxLength].
func Table(n int, q uint64) ([]uint64, error) {
	ring, err := poly.NewRing(q)
	switch {
	case err != nil:
		return nil, err
	case n < 0 || n > poly.MaxLength:
		return nil, fmt.Errorf("n = %d is %w: it must be from 0 to %d", n, ErrRange, poly.MaxLength)
	case uint64(n) > q-2:
		return nil, fmt.Errorf("n = %d is %w: %d divides the denominator of B_%d", n, ErrRange, q, q-1)
	case n == 0:
		return []uint64{1}, nil
	}
	// Package poly bounds the scratch of an inverse by that of three transforms and four series.
	terms := n/2 + 1
	table, err := memory.Destination([]uint64(nil), n+1, 5*uint64(terms)+3*product.TransformWords(q, terms))
	if err != nil {
		return nil, err
	}
	buffer, series, err := memory.Borrow[uint64](terms)
	if err != nil {
		return nil, err
	}
	defer buffer.Put()

	// f(x) = x/(eˣ−1) is Σ B_r·x^r/r!. Half as many terms do for its product with f(−x), which is even:
	//
	//	Σ (1−2k)·B_2k·x^2k/(2k)! = 1 / Σ 2·x^2k/(2k+2)!.
	m, factorial := word.NewModulus(q), uint64(1)
	for r := 2; r <= n; r += 2 {
		table[r] = m.Mul(uint64(r), factorial) // r!/(r−1)
		factorial = m.Mul(uint64(r-1), table[r])
	}
	step := func(k int) uint64 { return m.Reduce(uint64(2*k+1) * uint64(2*k+2)) }
	term := m.Mul(2, m.Inv(m.Mul(factorial, step(n/2))))
	for k := n / 2; k >= 0; k-- {
		series[k], term = term, m.Mul(term, step(k))
	}
	if series, err = ring.Inverse(series, series, len(series)); err != nil {
		return nil, err
	}
	table[0], table[1] = 1, q/2
	for r := 2; r <= n; r += 2 {
		table[r] = m.Neg(m.Mul(table[r], series[r/2]))
	}
	return table, nil
}
