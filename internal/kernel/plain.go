package kernel

import (
	"math"
	"math/bits"
	"unsafe"
)

// plainKernels know no modulus.
type plainKernels struct {
	// A transposition takes a band of rows, and a multiple of as many columns. They are nil without vectors.
	transpose32 func(dst, src []uint32, dstStride, srcStride, columns int)
	transpose64 func(dst, src []uint64, dstStride, srcStride, columns int)
	sums32      func(low, high *[16]uint64, a, b []uint64, burst int)
	sums64      func(sums *[2][3]uint64, a, b []uint64)
}

var plainSets = func() (sets [BackendCount]plainKernels) {
	for b := range sets {
		sets[b] = plainKernels{sums32: sums32Go, sums64: sums64Go}
	}
	return sets
}()

// Transpose sets dst[c·dstStride + r] = src[r·srcStride + c], for r < rows and c < columns. They lie apart.
func (f *Field[T]) Transpose(dst, src []T, dstStride, srcStride, rows, columns int) {
	_, _ = dst[(columns-1)*dstStride+rows-1], src[(rows-1)*srcStride+columns-1]
	side := 256 / Bits[T]()
	if f.plain.transpose64 == nil || rows < side || columns < side {
		transposeGo(dst, src, dstStride, srcStride, rows, columns)
		return
	}
	band := func(row, column, count int) {
		to, from := dst[column*dstStride+row:], src[row*srcStride+column:]
		if side == 8 {
			f.plain.transpose32(cast[uint32](to), cast[uint32](from), dstStride, srcStride, count)
		} else {
			f.plain.transpose64(cast[uint64](to), cast[uint64](from), dstStride, srcStride, count)
		}
	}
	// The last band, and the last square of each, overlap the ones before.
	for row := 0; row < rows; row += side {
		band(min(row, rows-side), 0, columns&^(side-1))
		if columns%side != 0 {
			band(min(row, rows-side), columns-side, side)
		}
	}
}

// cast renames the type of a slice whose words have that size.
func cast[To, From Word](x []From) []To {
	return unsafe.Slice((*To)(unsafe.Pointer(unsafe.SliceData(x))), len(x))
}

func transposeGo[T Word](dst, src []T, dstStride, srcStride, rows, columns int) {
	if rows > columns { // the longer loop goes inside
		for c := range columns {
			for r := range dst[c*dstStride:][:rows] {
				dst[c*dstStride+r] = src[r*srcStride+c]
			}
		}
		return
	}
	for r := range rows {
		for c, v := range src[r*srcStride:][:columns] {
			dst[c*dstStride+r] = v
		}
	}
}

// Sums32 sets low[k] + 2³²·high[k] = Σ x[i]·y[len(x)−1−i+k] for each k, which is sixteen
// consecutive coefficients of a product. All values are below 2³², x is not empty, and burst
// products at a time add up to less than 2⁶⁴. The results are below 2³²·len(x).
func (b Backend) Sums32(low, high *[16]uint64, x, y []uint64, burst int) {
	_, _ = x[0], y[len(x)+14]
	plainSets[b].sums32(low, high, x, y, burst)
}

// Sums64 is the same for two coefficients of any words. Each sum is three words, the lowest first.
func (b Backend) Sums64(sums *[2][3]uint64, x, y []uint64) {
	_, _ = x[0], y[len(x)]
	plainSets[b].sums64(sums, x, y)
}

func sums32Go(low, high *[16]uint64, a, b []uint64, _ int) {
	for k := range low {
		var lo, hi uint64
		for i, x := range a {
			product := x * b[len(a)-1-i+k]
			lo, hi = lo+product&math.MaxUint32, hi+product>>32
		}
		low[k], high[k] = lo&math.MaxUint32, hi+lo>>32
	}
}

func sums64Go(sums *[2][3]uint64, a, b []uint64) {
	for k := range sums {
		var s0, s1, s2, carry uint64
		for i, x := range a {
			hi, lo := bits.Mul64(x, b[len(a)-1-i+k])
			s0, carry = bits.Add64(s0, lo, 0)
			s1, carry = bits.Add64(s1, hi, carry)
			s2 += carry
		}
		sums[k] = [3]uint64{s0, s1, s2}
	}
}
