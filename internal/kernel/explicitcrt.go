package kernel

import (
	"math"
	"slices"

	"github.com/kummer/kummer/internal/word"
)

// An ExplicitCRT takes the residues of an integer x modulo two or three primes qᵢ < 2⁵⁰ to x mod p in one pass, by the
// explicit CRT of Bernstein and Sorenson. It is immutable. With M = Π qᵢ, and yᵢ = x/(M/qᵢ) mod qᵢ in [0, qᵢ),
//
//	x = Σ yᵢ·M/qᵢ − k·M,  where k is the integer that puts x/M = Σ yᵢ/qᵢ − k in its range.
//
// That range is [0, 1 − 2⁻³¹], or if x is signed ±(1/2 − 2⁻³²); Σ yᵢ/qᵢ is within 2⁻⁴⁹ in float64, so k is exact.
// Modulo p, x ≡ s = Σ yᵢ·cᵢ + k·c₃, with weights |cᵢ| ≤ p/2. The fractions cᵢ/p are within 2⁻⁵⁵ + 2⁻⁶⁴, which moves s/p by
// under 1/8, and its three roundings move it by at most 5/16. So the nearest integer n leaves |s − n·p| < p.
// As p ≤ 2⁶³, the low 64 bits of s − n·p tell all. For p ≤ 2³¹ the low 32 do, which with two primes buys 5% modulo 10⁹+7.
type ExplicitCRT struct {
	reduce func(dst, y0, y1, y2 []uint64, c *ExplicitCRT)

	// The arrays of four are whole AVX2 operands.
	inverses    [3][4]float64 // 1/qᵢ
	fractions   [4][4]float64
	bias, magic [4]float64   // Σ yᵢ/qᵢ + bias rounds to k
	low, high   [5][4]uint64 // c₀, …, c₃ and −p, modulo 2⁶⁴; and their high halves
	offset, p   [4]uint64    // offset undoes the bits of magic in n
	low32       [4]uint64
}

// magic is 3·2⁵¹. A number below 2⁵¹ in size, added to it, is rounded to an integer and sits in its low bits.
const magic = 3 << 51

// HasExplicitCRT reports whether there is one for the primes and a p of at least 2, or 0, which stands for 2⁶⁴.
func HasExplicitCRT(primes []uint64, p uint64) bool {
	return slices.Max(primes) < VectorLimit && (len(primes) == 2 || len(primes) == 3) && p <= 1<<63
}

// NewExplicitCRT returns a CRT that [HasExplicitCRT] allows, on a back end that must be supported.
func NewExplicitCRT(b Backend, primes []uint64, p uint64, signed bool) *ExplicitCRT {
	c := &ExplicitCRT{
		reduce: commonKernelsOf(b).explicitCRT,
		magic:  repeat[float64](magic), offset: repeat(math.Float64bits(magic) * p), p: repeat(p), low32: repeat[uint64](math.MaxUint32),
	}
	if len(primes) == 2 && p-1 < 1<<31 {
		c.reduce = commonKernelsOf(b).narrowExplicitCRT
	}
	if !signed {
		c.bias = repeat(0x1p-32 - 0.5)
	}
	mul, m := func(a, b uint64) uint64 { return a * b }, word.Modulus{}
	if p != 0 {
		m = word.NewModulus(p)
		mul = func(a, b uint64) uint64 { return m.Mul(m.Reduce(a), m.Reduce(b)) }
	}
	// The weights are M/qᵢ, −M and −p. With two primes, the third is 0.
	weights := [5]uint64{3: p - 1, 4: -p}
	for i, q := range primes {
		weights[i], weights[3] = 1, mul(weights[3], q)
		for k, other := range primes {
			if k != i {
				weights[i] = mul(weights[i], other)
			}
		}
	}
	for i := 0; i < 4 && p != 0; i++ {
		fraction := int64(m.Shoup(weights[i])) // negative from p/2 on
		weights[i], c.fractions[i] = weights[i]-p&uint64(fraction>>63), repeat(float64(fraction)*0x1p-64)
	}
	for i, w := range weights {
		c.low[i], c.high[i] = repeat(w), repeat(w>>32)
	}
	for i, q := range primes {
		c.inverses[i] = repeat(1 / float64(q))
	}
	return c
}

// Reduce sets dst to the integers x in [0, p), from their yᵢ. dst may be y0. With two primes, y2 is y1 again.
func (c *ExplicitCRT) Reduce(dst, y0, y1, y2 []uint64) {
	n, whole := len(dst), len(dst)&^3
	y0, y1, y2 = y0[:n], y1[:n], y2[:n]
	c.reduce(dst[:whole], y0, y1, y2, c)
	explicitCRTGo(dst[whole:], y0[whole:], y1[whole:], y2[whole:], c)
}

func explicitCRTGo(dst, y0, y1, y2 []uint64, c *ExplicitCRT) {
	for t := range dst {
		y, sum := [3]uint64{y0[t], y1[t], y2[t]}, c.bias[0]
		for i, v := range y {
			sum = math.FMA(float64(v), c.inverses[i][0], sum)
		}
		k := math.RoundToEven(sum)
		quotient, s := k*c.fractions[3][0], uint64(k)*c.low[3][0]
		for i, v := range y {
			quotient, s = math.FMA(float64(v), c.fractions[i][0], quotient), s+v*c.low[i][0]
		}
		s -= uint64(int64(math.RoundToEven(quotient))) * c.p[0]
		dst[t] = s + c.p[0]&uint64(int64(s)>>63)
	}
}
