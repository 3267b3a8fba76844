package cyclotomic

import (
	"math/bits"

	"github.com/kummer/kummer/internal/orbit"
	"github.com/kummer/kummer/internal/word"
)

// factorsPerPiece is the work between two looks at the stop signal.
const factorsPerPiece = 1 << 16

// reduceLazy returns (hi·2⁶⁴+lo)/2⁶⁴ mod q in (0, 2q), for hi < q and
// inv = 1/q mod 2⁶⁴.
func reduceLazy(hi, lo, q, inv uint64) uint64 {
	sub, _ := bits.Mul64(lo*inv, q)
	return hi + q - sub
}

// mulLazy returns a·b/2⁶⁴ mod q in (0, 2q), for a, b < 4q and q < 2⁶⁰.
func mulLazy(a, b, q, inv uint64) uint64 {
	hi, lo := bits.Mul64(a, b)
	return reduceLazy(hi, lo, q, inv)
}

// A split cuts the numbers below p into two digits of about half the length.
type split struct {
	shift     uint
	low, high int // the number of values that each digit takes
}

func newSplit(p uint64) split {
	shift := uint(bits.Len64(p)) / 2
	return split{shift, 1 << shift, int(p>>shift) + 1}
}

// buckets hold a product of powers x^e with e < p, at two multiplications a
// factor: x goes into the bucket of each digit of e. Entries are in Montgomery
// form and below 2q.
type buckets struct{ low, high []uint64 }

// gatherProduct returns the product that body puts into buckets along the walk.
func gatherProduct(job orbit.Job, walk orbit.Walk, f *field, body func(*buckets, orbit.Piece)) uint64 {
	sp := newSplit(walk.P)
	newBuckets := func() *buckets {
		all := make([]uint64, sp.low+sp.high)
		for i := range all {
			all[i] = f.one
		}
		return &buckets{all[:sp.low], all[sp.low:]}
	}
	product := uint64(1)
	for _, b := range orbit.Gather(walk, job, factorsPerPiece, 8*(sp.low+sp.high), newBuckets, body) {
		product = f.Mul(product, f.digitProduct(b.low))
		product = f.Mul(product, f.Pow(f.digitProduct(b.high), uint64(sp.low)))
	}
	return product
}

// digitProduct returns ∏ bucket[d]^d, out of Montgomery form.
func (f *field) digitProduct(bucket []uint64) uint64 {
	tail, product := f.one, f.one
	for d := len(bucket) - 1; d > 0; d-- {
		tail = mulLazy(tail, bucket[d], f.Q, f.inv)
		product = mulLazy(product, tail, f.Q, f.inv)
	}
	return word.MulMontgomery(product, 1, f.Q, f.inv)
}

// A ratio is ⌈2⁶⁴·h/p⌉ for some h < p < 2³².
type ratio uint64

func newRatio(mod *word.Modulus, h uint64) ratio { return ratio(mod.Shoup(h) + 1) }

// times returns x·h mod p, for x < p. The low word of x·ratio is 2⁶⁴ times the
// fractional part of x·h/p, too large by less than x, and x·p < 2⁶⁴.
func (h ratio) times(x, p uint64) uint64 {
	product, _ := bits.Mul64(x*uint64(h), p)
	return product
}
