package cyclotomic

import (
	"math/bits"
	"slices"

	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/voronoi"
	"github.com/kummer/kummer/internal/word"
)

// factorsPerLeg is the work between two looks at the stop signal.
const factorsPerLeg = 1 << 16

// mulLazy returns a·b/2⁶⁴ mod q in (0, 2q), for a, b < 4q, q < 2⁶⁰ and
// inv = 1/q mod 2⁶⁴.
func mulLazy(a, b, q, inv uint64) uint64 {
	hi, lo := bits.Mul64(a, b) // hi < 16q²/2⁶⁴ < q
	sub, _ := bits.Mul64(lo*inv, q)
	return hi + q - sub
}

// buckets hold a product of powers x^e with e < p, at two multiplications a
// factor: e has two digits of about half its length, and x goes into the bucket
// of each. Entries are in Montgomery form and below 2q.
type buckets struct {
	low, high []uint64
	shift     uint // low has 2^shift entries
}

// of returns the two buckets of the exponent e.
func (b *buckets) of(e uint64) (low, high *uint64) {
	return &b.low[e&uint64(len(b.low)-1)], &b.high[e>>(b.shift&63)]
}

// gatherProduct returns the product that body puts into buckets along the walk.
func gatherProduct(team parallel.Team, walk voronoi.Walk, f *field, body func(*buckets, voronoi.Leg)) uint64 {
	shift := uint(bits.Len64(walk.P)) / 2
	base := 1 << shift
	count := base + int(walk.P>>shift) + 1
	newBuckets := func() *buckets {
		all := slices.Repeat([]uint64{f.one}, count)
		return &buckets{all[:base], all[base:], shift}
	}
	total := uint64(1)
	for _, b := range voronoi.Gather(walk, team, factorsPerLeg, 8*count, newBuckets, body) {
		total = f.Mul(total, f.digitProduct(b.low))
		total = f.Mul(total, f.Pow(f.digitProduct(b.high), uint64(base)))
	}
	return total
}

// digitProduct returns ∏ bucket[d]^d, out of Montgomery form.
func (f *field) digitProduct(bucket []uint64) uint64 {
	tail, total := f.one, f.one
	for d := len(bucket) - 1; d > 0; d-- {
		tail = mulLazy(tail, bucket[d], f.Q, f.inv)
		total = mulLazy(total, tail, f.Q, f.inv)
	}
	return word.MulMontgomery(total, 1, f.Q, f.inv)
}

// A ratio is ⌈2⁶⁴·h/p⌉ for some h < p < 2³².
type ratio uint64

func newRatio(mod *word.Modulus, h uint64) ratio { return ratio(mod.Shoup(h) + 1) }

// times returns x·h mod p, for x < p. The low word of x·ratio is 2⁶⁴ times the
// fractional part of x·h/p, too large by less than x, and x·p < 2⁶⁴.
func (h ratio) times(x, p uint64) uint64 {
	rem, _ := bits.Mul64(x*uint64(h), p)
	return rem
}
