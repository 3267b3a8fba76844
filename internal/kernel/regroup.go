package kernel

import "math"

// Regroup sets dst, in digits of dstBits, to the digits from first on of the number that src has in
// digits of srcBits. One has chunks of more than 32 bits, and the other whole words of math/big.
// A digit of b bits is in [0, 2^b), and those past the end of src are 0. It is fastest from a first that is a multiple of srcBits.
func Regroup[D, S ~uint | ~uint64](dst []D, dstBits int, src []S, srcBits, first int) {
	done := 0
	// A unit is srcBits digits of dst, dstBits digits of src, and eight iterations of the kernel.
	if vectors := commonKernelsOf(Active()).regroup; vectors != nil && first%srcBits == 0 {
		skip := min(first/srcBits*dstBits, len(src))
		if units := min(len(dst)/srcBits, (len(src)-skip)/dstBits); units > 0 {
			r := newRegrouping(dstBits, srcBits)
			vectors(cast[uint64](dst), cast[uint64](src[skip:]), 8*units, &r)
			done = units * srcBits
		}
	}
	regroupGo(dst[done:], dstBits, src, srcBits, first+done)
}

// A regrouping turns eight chunks, which are a vector, into their bits, which are a whole number of bytes, or back.
// A lane of the result is one of the source shifted down, with the next two shifted up.
type regrouping struct {
	lanes, shifts      [3][8]uint64
	mask               uint64
	dstBytes, srcBytes uint64
	dstMask, srcMask   uint64 // a bit for each byte of dstBytes and srcBytes
}

func newRegrouping(dstBits, srcBits int) regrouping {
	ones := func(n int) uint64 { return math.MaxUint64 >> (64 - n) }
	r := regrouping{mask: ones(dstBits), dstBytes: uint64(srcBits), srcBytes: uint64(dstBits), dstMask: ones(srcBits), srcMask: ones(dstBits)}
	for k := range 8 {
		lane, shift := k*dstBits/srcBits, k*dstBits%srcBits
		for i, by := range [3]int{shift, srcBits - shift, 2*srcBits - shift} {
			r.lanes[i][k], r.shifts[i][k] = uint64(lane+i), uint64(by)
		}
	}
	return r
}

func regroupGo[D, S ~uint | ~uint64](dst []D, dstBits int, src []S, srcBits, first int) {
	position, mask := int64(first)*int64(dstBits), ^uint64(0)>>(64-dstBits)
	at := func(i int) uint64 {
		if uint(i) < uint(len(src)) {
			return uint64(src[i])
		}
		return 0
	}
	// The top bits of last, fewer than all, are still to be used.
	next := int((position + int64(srcBits) - 1) / int64(srcBits))
	last, left := at(next-1), int(int64(next)*int64(srcBits)-position)
	for k := range dst {
		digit := last >> 1 >> ((srcBits - 1 - left) & 63)
		for ; left < dstBits; left += srcBits {
			last = at(next)
			next++
			digit |= last << (left & 63)
		}
		dst[k] = D(digit & mask)
		left -= dstBits
	}
}
