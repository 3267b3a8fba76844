package modarith

import (
	"fmt"

	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/word"
)

// This file is Montgomery's trick: with the products Pᵣ = a₀⋯aᵣ, one inverse gives all the others, from the last down:
//
//	1/aᵣ = Pᵣ₋₁·(1/Pᵣ),   1/Pᵣ₋₁ = aᵣ·(1/Pᵣ).
//
// In vectors each aᵣ is a row of the slice, and the last Pᵣ is inverted in the same way. The kernels divide every product by R, which cancels.

// fewToInvert is the most values that are not worth vectors.
const fewToInvert = 32

// rowLength returns the length of the rows for n values.
func rowLength[T kernel.Word](n int) int {
	return min(word.RoundUp(word.CeilDiv(n, 8), fewToInvert/2), runLength[T]())
}

// inversionWords returns the scratch of invert.
func inversionWords[T kernel.Word](n int) uint64 {
	if n <= fewToInvert {
		return uint64(memory.WordsFor[T](n))
	}
	width := rowLength[T](n)
	return uint64(memory.WordsFor[T](word.RoundUp(n, width))+2*memory.WordsFor[T](width)) + inversionWords[T](width)
}

// invert sets dst to the inverses of a, or else leaves it and returns false. They are the same or apart.
func (v *vectors[T]) invert(s memory.Stack, dst, a []T) bool {
	if len(a) <= fewToInvert || !v.multiplies() {
		return v.invertWords(memory.Take[T](&s, len(a)), dst, a)
	}
	f, width := v.field, rowLength[T](len(a))
	products, spare, next := memory.Take[T](&s, word.RoundUp(len(a), width)), memory.Take[T](&s, width), memory.Take[T](&s, width)
	row := func(at int) []T { return v.reduced(a[at:min(at+width, len(a))], spare) }

	copy(products, row(0))
	last := len(products) - width
	for at := width; at <= last; at += width {
		x := row(at)
		f.Product(products[at:][:len(x)], products[at-width:], x)
	}
	copy(products[len(a):], products[len(a)-width:]) // a short last row counts as padded with R
	inverse := products[last:]
	if !v.invert(s, inverse, inverse) {
		return false
	}
	copy(next, inverse)
	for at := last; at > 0; at -= width {
		x := row(at)
		f.Product(next[:len(x)], inverse, x)
		f.Product(dst[at:][:len(x)], inverse, products[at-width:])
		inverse, next = next, inverse
	}
	copy(dst, inverse)
	return true
}

// invertWords is invert with no kernels.
func (v *vectors[T]) invertWords(before, dst, a []T) bool {
	m, product := &v.mod, uint64(1)
	for i, x := range a {
		before[i], product = T(product), m.Mul(uint64(x), product)
	}
	inverse := m.Inv(product)
	for i := len(a) - 1; i >= 0 && inverse != 0; i-- {
		dst[i], inverse = T(m.Mul(uint64(before[i]), inverse)), m.Mul(uint64(a[i]), inverse)
	}
	return inverse != 0
}

// firstNotInvertible returns the error for the first entry that has no inverse. One GCD tests a whole run.
func (v *vectors[T]) firstNotInvertible(a []T) error {
	m, from, product := &v.mod, 0, uint64(1)
	for i, x := range a {
		if product = m.Mul(uint64(x), product); (i+1)%runWords != 0 {
			continue
		}
		if word.GCD(product, m.Q) != 1 {
			break
		}
		from = i + 1
	}
	for word.GCD(uint64(a[from]), m.Q) == 1 {
		from++
	}
	return fmt.Errorf("entry %d: %w", from, notInvertible(uint64(a[from]), m.Q))
}
