package kernel

import (
	"math/bits"
	"unsafe"
)

// plainKernels belong to no field.
type plainKernels struct {
	fetch func(address, stride uintptr, lines, rows int) // nil without assembly
	// A transposition takes a band of rows, and a multiple of as many columns. They are nil without vectors.
	transpose32 func(dst, src []uint32, dstStride, srcStride, columns int)
	transpose64 func(dst, src []uint64, dstStride, srcStride, columns int)
	// So are these, which take a square or more.
	reverse32 func(dst, src []uint32)
	reverse64 func(dst, src []uint64)
	sums64    func(dst, a, b []uint64, from int, p *params)
	// These are nil without vectors. Their twin is sums64.
	quads          func(dst, src []uint64, step int)
	sums16, sums32 func(low, high *[16]uint64, a, b []uint64, burst int)
	short32        func(dst, a, b []uint32, one, two32 Const, p *params) bool
	short64        func(dst, a, b []uint64, one, two32 Const, p *params) bool
}

var plainSets = func() (sets [BackendCount]plainKernels) {
	for b := range sets {
		sets[b] = plainKernels{sums64: sums64Go}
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

// ReverseBits moves each value of src to the index with its bits reversed in dst. They
// lie apart, and their length is a power of two.
func (f *Field[T]) ReverseBits(dst, src []T) {
	src = src[:len(dst)]
	switch side := 256 / Bits[T](); {
	case len(dst)&(len(dst)-1) != 0:
		panic("kernel: a length that is no power of two")
	case f.plain.reverse64 == nil || len(dst) < side*side:
		shift := bits.LeadingZeros32(uint32(len(dst))) + 1
		for i := range dst {
			dst[i] = src[uint64(bits.Reverse32(uint32(i)))>>shift]
		}
	case side == 8:
		f.plain.reverse32(cast[uint32](dst), cast[uint32](src))
	default:
		f.plain.reverse64(cast[uint64](dst), cast[uint64](src))
	}
}

// cast renames the type of a slice whose words have that size.
func cast[To, From Word](x []From) []To {
	return unsafe.Slice((*To)(unsafe.Pointer(unsafe.SliceData(x))), len(x))
}

// transposeGo has the longer loop inside, and moves two lines at a time. An odd one out moves twice.
func transposeGo[T Word](dst, src []T, dstStride, srcStride, rows, columns int) {
	for c := 0; c < columns && rows > columns; c += 2 {
		other := min(c+1, columns-1)
		first, second, at := dst[c*dstStride:][:rows], dst[other*dstStride:][:rows], c
		for r := range first {
			first[r], second[r] = src[at], src[at+other-c]
			at += srcStride
		}
	}
	for r := 0; r < rows && rows <= columns; r += 2 {
		other := min(r+1, rows-1)
		first, second, at := src[r*srcStride:][:columns], src[other*srcStride:][:columns], r
		for c := range first {
			dst[at], dst[at+other-r] = first[c], second[c]
			at += dstStride
		}
	}
}
