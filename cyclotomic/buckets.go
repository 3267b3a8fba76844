package cyclotomic

import (
	"math"
	"math/bits"
	"slices"

	"github.com/kummer/kummer/internal/memory"
)

// bucketBytes is the most that the buckets of one thread take: half of an L2 cache.
const bucketBytes = 512 << 10

// buckets hold a product of powers x^e with e < p in each lane, where all lanes have the same exponents. x goes into
// one bucket for each digit of e, at one multiplication each. Entries are in [0, 2Q) or ±Q, and times the R of the field.
type buckets struct {
	field *field
	lanes int
	notation
	entries []uint64 // by the place of a digit, its value, and the lane
}

// A notation is how exponents are written: the number of digits, and their base.
type notation struct {
	digits int
	base   uint32
}

func (d notation) count() int { return d.digits * int(d.base) }

// chooseDigits returns the notation that fits in cache and takes the fewest multiplications, given the number of
// factors in each lane. It takes two to empty a bucket.
func chooseDigits(p, factors uint64, lanes int) notation {
	work := func(d notation) uint64 { return uint64(d.digits)*factors + 2*uint64(d.count()) }
	best := notation{bits.Len64(p), 2}
	for digits := min(best.digits, 8); digits > 1; digits-- {
		// Rounding cannot take 2 off the root, so every exponent has its digits.
		d := notation{digits, uint32(math.Pow(float64(p), 1/float64(digits))) + 2}
		if 8*lanes*d.count() <= bucketBytes && work(d) < work(best) {
			best = d
		}
	}
	return best
}

func newBuckets(f *field, lanes int, d notation) *buckets {
	return &buckets{f, lanes, d, f.repeated(f.R, lanes*d.count())}
}

// repeated returns n copies of x, in [0, 2Q) or ±Q.
func (f *field) repeated(x uint64, n int) []uint64 {
	copies := memory.Table[uint64](n)
	f.Offset(copies, copies, x)
	f.ToLazy(copies, copies, 0)
	return copies
}

func (b *buckets) at(place, digit int) []uint64 {
	return b.entries[(place*int(b.base)+digit)*b.lanes:][:b.lanes]
}

// add puts in x^e for the first lanes, given x·R in [0, 4Q) or ±Q.
func (b *buckets) add(x []uint64, e uint32) {
	for place := range b.digits {
		bucket := b.at(place, int(e%b.base))[:len(x)]
		b.field.PointwiseCentered(bucket, bucket, x)
		e /= b.base
	}
}

// products returns the product in each lane. It spoils the buckets.
func (b *buckets) products() []uint64 {
	f := b.field
	total, spare := slices.Repeat([]uint64{f.R}, b.lanes), make([]uint64, b.lanes)
	for place := b.digits - 1; place >= 0; place-- {
		f.raise(total, spare, uint64(b.base))
		f.ToLazy(total, total, 0)
		// Each bucket takes in all above it, so the bucket of d counts d times.
		for digit := int(b.base) - 1; digit > 0; digit-- {
			bucket, below := b.at(place, digit), b.at(place, digit-1)
			f.PointwiseCentered(total, total, bucket)
			f.PointwiseCentered(below, below, bucket)
		}
		f.ScaleAndReduce(total, total, f.Const(1))
	}
	f.Scale(total, total, f.Const(f.Inv(f.R)))
	return total
}

// raise takes each x·R to x^n·R, for n ≥ 1.
func (f *field) raise(x, spare []uint64, n uint64) {
	copy(spare, x)
	for bit := bits.Len64(n) - 2; bit >= 0; bit-- {
		f.Product(x, x, x)
		if n>>bit&1 != 0 {
			f.Product(x, x, spare)
		}
	}
}
