package convolve

import (
	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/fft"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/word"
)

// Kind is a kind of product.
type Kind int

// The kinds, as package ntt describes them.
const (
	KindLinear Kind = iota
	KindCyclic
	KindNegacyclic
	KindMiddle
)

// A Product multiplies operands of given lengths. After Keep it is immutable.
type Product struct {
	kind    Kind
	lenB    int
	mod     residues
	shape   fft.Shape
	reducer *reducer // nil for the schoolbook method
	window  int      // if not 0, the longer operand goes through in windows of this length
	wraps   bool     // the transform itself is cyclic or negacyclic
	kept    []uint64 // the transforms of b
}

// NewProduct plans a product whose arguments are valid. A linear plan also takes a shorter a.
func NewProduct(kind Kind, lenA, lenB int, modulus uint64, threads int) Product {
	p := Product{kind: kind, lenB: lenB}
	short, long := min(lenA, lenB), max(lenA, lenB)
	if short <= cost.SchoolbookTerms {
		p.mod = newResidues(modulus)
		return p
	}
	length := lenA - 1 + lenB
	above := 1 << max(word.CeilLog2(long), fft.MinLog)
	below := 1 << word.CeilLog2(length) / 2
	window := max(cost.WindowRatio<<word.CeilLog2(min(short, long/cost.WindowRatio/2)), cost.LeastWindowTerms)
	switch {
	case long/cost.WindowRatio >= window:
		length, p.window = window, window
		threads = 1 // they share the windows, and not one transform
	case kind == KindMiddle: // what wraps around lands below the middle
		length = min(length, above)
	case kind != KindLinear && long == above:
		length, p.wraps = long, true
	case below >= above && length-below <= below/cost.ExcessRatio:
		// A little over a power of two, it is cheapest to let the excess wrap
		// around, and to compute it again from the top ends of the operands.
		length = below
	}
	p.shape = fft.NewShape(length, threads > 1 && length >= cost.SharedProductTerms)
	signed := p.wraps && kind == KindNegacyclic
	if signed {
		p.shape = p.shape.Negacyclic()
	}
	p.reducer = reducerFor(modulus, p.shape.Log(), short, signed)
	p.mod = residues{word.NewModulus(modulus), p.reducer.Field()}
	return p
}

// Len returns the length of the result.
func (p *Product) Len(lenA int) int {
	switch {
	case lenA == 0 || p.lenB == 0:
		return 0
	case p.kind == KindLinear:
		return lenA - 1 + p.lenB
	case p.kind == KindMiddle:
		return max(lenA, p.lenB) - min(lenA, p.lenB) + 1
	}
	return lenA
}

// Keep transforms b for all later calls of Multiply, which must pass the same b.
func (p *Product) Keep(team parallel.Team, b []uint64) error {
	if p.reducer == nil || p.window > 0 && len(b) > p.window {
		return nil
	}
	words := uint64(len(p.reducer.Primes)) * uint64(p.shape.Words())
	if err := memory.Check(words); err != nil {
		return err
	}
	p.kept = memory.Words(int(words))
	for i, prime := range p.reducer.Primes {
		x := p.shape.In(p.kept[i*p.shape.Words():], 1)
		prime.Split(team, x, len(b), p.source(prime, b))
		prime.Transform(team, x)
	}
	return nil
}

// Multiply sets dst, of length Len, to the product. It may overlap a and b, and is
// unchanged after an error.
func (p *Product) Multiply(team parallel.Team, dst, a, b []uint64) error {
	switch {
	case len(dst) == 0:
		return nil
	case p.kind == KindMiddle:
		return p.coefficients(team, dst, a, b, min(len(a), len(b))-1)
	case p.kind == KindLinear:
		return p.linear(team, dst, a, b)
	case p.wraps:
		return p.coefficients(team, dst, a, b, 0)
	}
	n := len(dst)
	whole, err := memory.Get(uint64(2*n - 1))
	if err != nil {
		return err
	}
	defer whole.Put()
	if err := p.linear(team, whole.Words, a, b); err != nil {
		return err
	}
	sign := uint64(1)
	if p.kind == KindNegacyclic {
		sign = p.mod.Q - 1
	}
	p.mod.mulAdd(whole.Words[:n-1], whole.Words[n:], sign)
	copy(dst, whole.Words)
	return nil
}

func (p *Product) linear(team parallel.Team, dst, a, b []uint64) error {
	size := p.shape.Len()
	excess := len(dst) - size
	if p.reducer == nil || p.window > 0 || excess <= 0 {
		return p.coefficients(team, dst, a, b, 0)
	}
	// Neither operand is longer than size, so both are longer than the excess.
	buffer, err := memory.Get(uint64(2*excess - 1))
	if err != nil {
		return err
	}
	defer buffer.Put()
	ends, top := Product{mod: p.mod}, buffer.Words[excess-1:]
	if excess > cost.SchoolbookTerms {
		ends = NewProduct(KindLinear, excess, excess, p.mod.Q, team.Size())
	}
	if err := ends.linear(team, buffer.Words, a[len(a)-excess:], b[len(b)-excess:]); err != nil {
		return err
	}
	if err := p.coefficients(team, dst[:size], a, b, 0); err != nil {
		return err
	}
	p.mod.mulAdd(dst[:excess], top, p.mod.Q-1)
	copy(dst[size:], top)
	return nil
}

// coefficients sets dst to those of the product from the given one on.
func (p *Product) coefficients(team parallel.Team, dst, a, b []uint64, from int) error {
	if p.reducer == nil {
		return p.schoolbook(team, dst, a, b, from)
	}
	if p.window > 0 {
		return p.windows(team, dst, a, b, from)
	}
	operand := func(x []uint64) operand {
		return operand{len(x), func(prime *Prime) fft.Source { return p.source(prime, x) }}
	}
	job := job{shape: p.shape, basis: p.reducer.basis, a: operand(a), b: operand(b), kept: p.kept}
	job.square = p.kept == nil && len(a) == len(b) && &a[0] == &b[0]
	return job.multiply(team, from, from+len(dst), func(x residueRuns, t int) {
		p.reducer.Reduce(dst[t-from:][:len(x[0])], &x)
	})
}

// source reads x modulo the modulus, and that modulo the prime.
func (p *Product) source(prime *Prime, x []uint64) fft.Source {
	mod := p.mod
	return func(_, _ int, dst []uint64, t int) []uint64 {
		values := mod.reduced(x[t:t+len(dst)], dst)
		if mod.Q <= prime.Q {
			return values
		}
		prime.Residues(dst, values)
		return dst
	}
}
