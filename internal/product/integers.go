package product

import (
	"github.com/kummer/kummer/internal/crt"
	"github.com/kummer/kummer/internal/fft"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/word"
)

// Integers is an exact product of two integer polynomials.
type Integers struct {
	layout
	operands [2][]int64 // the longer first
	primes   []uint64
}

// NewIntegers plans the product of a and b, neither empty.
func NewIntegers(a, b []int64) Integers {
	if len(a) < len(b) {
		a, b = b, a
	}
	p := Integers{operands: [2][]int64{a, b}}
	t := linearTransforms(len(b), len(a))
	d := crt.Demand{Log: max(word.CeilLog2(t.length), fft.MinLog[uint64]()), ShortOrder: 1, Terms: float64(len(b)), LargestU: largest(a), LargestV: largest(b), Signed: true}
	p.primes = d.Cheapest()
	setLayout[uint64](&p.layout, t, p.primes[0], false, 1)
	return p
}

// largest returns the largest absolute value, and at least 1.
func largest(x []int64) float64 {
	lo, hi := int64(-1), int64(1)
	for _, v := range x {
		lo, hi = min(lo, v), max(hi, v)
	}
	return max(-float64(lo), float64(hi))
}

// Radices returns the primes, which are the radices of the digits of a coefficient.
func (p *Integers) Radices() []uint64 { return p.primes }

func (p *Integers) count() int { return len(p.operands[first]) - 1 + len(p.operands[second]) }

// ScratchWords bounds the scratch of Multiply.
func (p *Integers) ScratchWords() uint64 {
	return p.scratchWords(len(p.primes), 64, 1, p.count(), false)
}

// Multiply gives emit each coefficient t once, in any order, as Σ digits[i]·radices[0]⋯radices[i−1].
// Each digit is less than half of its radix in size.
func (p *Integers) Multiply(emit func(t int, digits []int64)) error {
	c := &integerCodec{p.operands, crt.NewBasis[uint64](p.primes, p.shape.Log(), true), make([]int64, len(p.primes)), emit}
	j := job[uint64]{layout: p.layout, basis: c.basis, codec: c, lens: [2]int{len(p.operands[first]), len(p.operands[second])}}
	return j.multiply(parallel.Team{}, 0, p.count())
}

type integerCodec struct {
	operands [2][]int64
	basis    *crt.Basis[uint64]
	digits   []int64
	emit     func(t int, digits []int64)
}

func (c *integerCodec) Read(f *kernel.Field[uint64], operand int, dst []uint64, t int) []uint64 {
	for i, x := range c.operands[operand][t:][:len(dst)] {
		dst[i] = uint64(x) + 1<<63
	}
	kernel.InRuns(len(dst), func(from, to int) {
		f.Residues(dst[from:to], dst[from:])
		f.Offset(dst[from:to], dst[from:], f.Neg(f.Reduce(1<<63)))
	})
	return dst
}

func (c *integerCodec) Write(_ int, x crt.Residues[uint64], t int) {
	c.basis.Digits(&x)
	for k := range x[0] {
		for i, prime := range c.basis.Primes {
			c.digits[i] = int64(x[i][k]) - int64(prime.Field.Q/2)
		}
		c.emit(t+k, c.digits)
	}
}
