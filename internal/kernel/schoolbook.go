package kernel

import (
	"math"
	"math/bits"

	"github.com/kummer/kummer/internal/word"
)

// A Schoolbook adds up the terms of products one by one, modulo any modulus.
type Schoolbook struct {
	plain *plainKernels
	p     *params
	// floats is for a modulus below 2³² on a back end with vectors, and else nil.
	floats *Field[uint64]
	// burst is how many products of residues add up to less than 2⁶⁴.
	burst int
}

// NewSchoolbook returns that of the active back end, for a modulus from 2 on, or for 0, which stands for 2⁶⁴.
func NewSchoolbook(q uint64) *Schoolbook {
	s := &Schoolbook{plain: &plainSets[Active()], p: new(params)}
	if q == 0 {
		return s
	}
	p, m, shift := s.p, word.NewModulus(q), bits.LeadingZeros64(q)
	p.q[0], p.modulus, p.norm, p.shift, p.overQ = q, m, q<<shift, uint64(shift), m.Shoup(1)
	p.recip, _ = bits.Div64(^p.norm, math.MaxUint64, p.norm)
	place := m.Reduce(-q)
	p.places = [3]uint64{1 << shift, place << shift, m.Mul(place, place) << shift}
	if q <= math.MaxUint32 && s.plain.sums32 != nil {
		s.floats = NewFieldOn[uint64](AVX2, q, q)
		s.burst = int(min(math.MaxUint64/((q-1)*(q-1)), math.MaxInt32))
	}
	return s
}

// Coefficients sets dst to those of the product of x and y from the given one on, which all
// exist. The operands may hold any words, and lie apart from dst.
func (s *Schoolbook) Coefficients(dst, x, y []uint64, from int) {
	if min(len(dst), len(x), len(y)) < 1 || from < 0 || from+len(dst) >= len(x)+len(y) {
		panic("kernel: coefficients beyond a product")
	}
	s.plain.sums64(dst, x, y, from, s.p)
}

// sums64Go is the twin of all the kernels of a Schoolbook.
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

// HasVectors reports whether [Schoolbook.Middle] and [ShortProduct] are there.
func (s *Schoolbook) HasVectors() bool { return s.floats != nil }

// MiddleBlock is the coefficients that [Schoolbook.Middle] adds up together.
const MiddleBlock = 16

// Middle sets dst[k] = Σ x[i]·y[len(x)−1−i+k], for residues. It reads y as if the length of dst were
// rounded up to whole blocks, and low and high are scratch of that length; low may be dst. Each sum has terms
// in y[first:end], and a block of zeros on either side of that stands for the rest of y.
func (s *Schoolbook) Middle(dst, low, high, x, y []uint64, first, end int) {
	last := len(x) - 1
	for k := 0; k < len(dst); k += MiddleBlock {
		lo, hi := max(last+k-end+1, 0), min(last+k+MiddleBlock-first, len(x))
		_ = x[lo:hi][0]
		s.plain.sums32((*[MiddleBlock]uint64)(low[k:]), (*[MiddleBlock]uint64)(high[k:]), x[lo:hi], y[len(x)-hi+k:last-lo+k+MiddleBlock], s.burst)
	}
	s.floats.Combine(dst, low, high, s.floats.one, s.floats.two32)
}

// ShortTerms is the longest operand of [ShortProduct].
const ShortTerms = 64

// ShortProduct sets dst to the linear product of x and y, which it may overlap, in one call. If one of
// their words is not below 2³², it does nothing and returns false.
func ShortProduct[T Word](s *Schoolbook, dst, x, y []T) bool {
	if uint(len(x)-1)|uint(len(y)-1) >= ShortTerms || len(dst) != len(x)+len(y)-1 {
		panic("kernel: a short product of other lengths")
	}
	f := s.floats
	if Bits[T]() == 32 {
		return s.plain.short32(cast[uint32](dst), cast[uint32](x), cast[uint32](y), f.one, f.two32, f.p)
	}
	return s.plain.short64(cast[uint64](dst), cast[uint64](x), cast[uint64](y), f.one, f.two32, f.p)
}
