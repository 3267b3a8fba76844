package kernel

import (
	"math"
	"math/bits"

	"github.com/kummer/kummer/internal/word"
)

// A Schoolbook adds up the terms of products one by one, modulo any modulus.
type Schoolbook struct {
	common *commonKernels
	p      *params
	// floats is for a modulus below 2³² on a back end with vectors, and else nil.
	floats *Field[uint64]
	// sums adds up products in vectors, and can take burst iterations without overflow.
	sums  func(low, high *[SumBlock]uint64, a, b []uint64, burst int)
	burst int
}

// NewSchoolbook returns the schoolbook of the active back end, for a modulus from 2 on, or for 0, which stands for 2⁶⁴.
func NewSchoolbook(q uint64) *Schoolbook {
	s := &Schoolbook{common: commonKernelsOf(Active()), p: new(params)}
	if q == 0 {
		return s
	}
	p, m, shift := s.p, word.NewModulus(q), bits.LeadingZeros64(q)
	p.q[0], p.modulus, p.norm, p.shift, p.overQ = q, m, q<<shift, uint64(shift), m.Shoup(1)
	p.recip, _ = bits.Div64(^p.norm, math.MaxUint64, p.norm)
	place := m.Reduce(-q)
	p.places = [3]uint64{1 << shift, place << shift, m.Mul(place, place) << shift}
	if q <= math.MaxUint32 && s.common.sums32 != nil {
		s.floats = NewFieldOn[uint64](AVX2, q, q)
		s.sums, s.burst = s.common.sums32, int(min(math.MaxUint64/((q-1)*(q-1)), math.MaxInt32))
		if s.HasQuads() {
			s.sums, s.burst = s.common.sums16, int(math.MaxUint32/(2*(q-1)*(q-1)))
		}
	}
	return s
}

// Coefficients sets dst to coefficients from, from+1, … of the product of x and y, which all
// exist. dst is reduced. The operands may hold any words, and lie apart from dst.
func (s *Schoolbook) Coefficients(dst, x, y []uint64, from int) {
	checkCoefficients(len(dst), len(x), len(y), from)
	s.common.sums64(dst, x, y, from, s.p)
}

func checkCoefficients(count, lenX, lenY, from int) {
	if min(count, lenX, lenY) < 1 || from < 0 || from+count >= lenX+lenY {
		panic("kernel: coefficients beyond a product")
	}
}

// sums64Go is the portable version of all the kernels of a Schoolbook.
func sums64Go(dst, a, b []uint64, from int, p *params) {
	for k := range dst {
		var low, middle, high, carry uint64
		t := from + k
		for i := max(t-len(b)+1, 0); i < min(t+1, len(a)); i++ {
			hi, lo := bits.Mul64(a[i], b[t-i])
			low, carry = bits.Add64(low, lo, 0)
			middle, carry = bits.Add64(middle, hi, carry)
			high += carry
		}
		if p.q[0] != 0 {
			low = p.modulus.ReduceSum(low, middle, high)
		}
		dst[k] = low
	}
}

// HasVectors reports whether [Schoolbook.InVectors] and [ShortProduct] are there.
func (s *Schoolbook) HasVectors() bool { return s.floats != nil }

// QuadLimit is the largest modulus whose residues are multiplied four to a word.
const QuadLimit = 1 << 14

// HasQuads reports whether [Schoolbook.InVectors] multiplies four residues to a word.
func (s *Schoolbook) HasQuads() bool { return s.HasVectors() && s.floats.Q <= QuadLimit }

const (
	// SumBlock is the coefficients that [Schoolbook.InVectors] adds up together.
	SumBlock = 16
	// Margin is the room that [Schoolbook.InVectors] needs at either end of its operands.
	Margin = SumBlock + 8
)

// Prepare rewrites residues, which lie between two margins, as the x of [Schoolbook.InVectors].
func (s *Schoolbook) Prepare(x []uint64) {
	if s.HasQuads() {
		clear(x[len(x)-Margin:])
		s.common.quads(x[Margin:len(x)-Margin], x[Margin+3:], -8)
	}
}

// InVectors is [Schoolbook.Coefficients] for residues that lie between two margins. It overwrites
// y. low and high are scratch for whole blocks, and low may be dst.
func (s *Schoolbook) InVectors(dst, low, high, x, y []uint64, from int) {
	lenX, lenY, origin := len(x)-2*Margin, len(y)-2*Margin, Margin
	checkCoefficients(len(dst), lenX, lenY, from)
	clear(y[:Margin])
	clear(y[Margin+lenY:])
	if s.HasQuads() {
		s.common.quads(y[:len(y)-8], y, 8)
		origin -= 3 // that word has value 0 at its top
	}
	for k := 0; k < len(dst); k += SumBlock {
		t := from + k
		lo, hi := max(t-lenY+1, 0), min(t+SumBlock, lenX)
		s.sums((*[SumBlock]uint64)(low[k:]), (*[SumBlock]uint64)(high[k:]), x[Margin+lo:Margin+hi], y[origin+t-hi+1:origin+t-lo+SumBlock], s.burst)
	}
	s.floats.Combine(dst, low, high, s.floats.one, s.floats.two32)
}

// ShortTerms is the longest operand of [ShortProduct].
const ShortTerms = 64

// tinyTerms is the longest operand that fits in a vector of AVX-512.
const tinyTerms = 8

// IsTiny reports whether [ShortProduct] has a kernel that makes no copies, for operands of these lengths.
func (s *Schoolbook) IsTiny(lenX, lenY int) bool {
	return max(lenX, lenY) <= tinyTerms && s.common.tiny64 != nil
}

// ShortProduct sets dst to the reduced linear product of x and y, which it may overlap, in one call. If one of
// their words is not below 2³², it does nothing and returns false. It needs [Schoolbook.HasVectors].
func ShortProduct[T Word](s *Schoolbook, dst, x, y []T) bool {
	if uint(len(x)-1)|uint(len(y)-1) >= ShortTerms || len(dst) != len(x)+len(y)-1 {
		panic("kernel: a short product of other lengths")
	}
	f := s.floats
	switch tiny := s.IsTiny(len(x), len(y)); {
	case tiny && Bits[T]() == 32:
		return s.common.tiny32(cast[uint32](dst), cast[uint32](x), cast[uint32](y), f.p)
	case tiny:
		return s.common.tiny64(cast[uint64](dst), cast[uint64](x), cast[uint64](y), f.p)
	case Bits[T]() == 32:
		return s.common.short32(cast[uint32](dst), cast[uint32](x), cast[uint32](y), f.one, f.two32, f.p)
	}
	return s.common.short64(cast[uint64](dst), cast[uint64](x), cast[uint64](y), f.one, f.two32, f.p)
}
