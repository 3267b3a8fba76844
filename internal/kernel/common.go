package kernel

import (
	"math/bits"
	"unsafe"
)

// commonKernels belong to no field: all moduli have them in common.
type commonKernels struct {
	fetch func(address, stride uintptr, lines, rows int) // nil without assembly
	// Transpositions and bit reversals take a square of 32 bytes a row, or more. They are nil without vectors.
	transpose32 func(dst, src []uint32, dstStride, srcStride, rows, columns int)
	transpose64 func(dst, src []uint64, dstStride, srcStride, rows, columns int)
	reverse32   func(dst, src []uint32)
	reverse64   func(dst, src []uint64)
	// Transpositions with a side of 2 or 3, indexed by that side. They need AVX-512.
	interleave32, deinterleave32 [4]interleaveKernel[uint32]
	interleave64, deinterleave64 [4]interleaveKernel[uint64]

	sumChunks func(dst, d0, d1, d2 []uint64, q0, q1, low, high uint64, chunkBits uint) (uint64, uint64)
	sumPieces func(dst, d0, d1, d2 []uint64, rest *[3][8]uint64, s *ChunkSum) (carry uint64) // nil without IFMA
	regroup   func(dst, src []uint64, groups int, r *regrouping)                             // nil without AVX-512

	explicitCRT, narrowExplicitCRT func(dst, y0, y1, y2 []uint64, c *ExplicitCRT) // on a multiple of four words

	sums64 func(dst, a, b []uint64, from int, p *params)
	// nil without vectors. Their portable version is sums64Go.
	quads          func(dst, src []uint64, step int)
	sums16, sums32 func(low, high *[16]uint64, a, b []uint64, burst int)
	short32        func(dst, a, b []uint32, one, two32 Const, p *params) bool
	short64        func(dst, a, b []uint64, one, two32 Const, p *params) bool
	// Short products of up to tinyTerms. They need AVX-512.
	tiny32 func(dst, a, b []uint32, p *params) bool
	tiny64 func(dst, a, b []uint64, p *params) bool
}

// An interleaveKernel moves between long rows, of a vector or more, and their transpose, which has no gaps.
type interleaveKernel[T Word] func(interleaved, rows []T, stride, length int)

// Transpose sets dst[c·dstStride + r] = src[r·srcStride + c], for r < rows and c < columns.
// They lie apart, and hold any words.
func (f *Field[T]) Transpose(dst, src []T, dstStride, srcStride, rows, columns int) {
	_, _ = dst[(columns-1)*dstStride+rows-1], src[(rows-1)*srcStride+columns-1]
	switch side, interleaves := 256/Bits[T](), f.common.interleave64[2] != nil; {
	case interleaves && isInterleaved(dstStride, rows) && columns >= 2*side:
		interleave(f.common.interleave32[rows], f.common.interleave64[rows], dst, src, srcStride, columns)
	case interleaves && isInterleaved(srcStride, columns) && rows >= 2*side:
		interleave(f.common.deinterleave32[columns], f.common.deinterleave64[columns], src, dst, dstStride, rows)
	case f.common.transpose64 == nil || rows < side || columns < side:
		transposeGo(dst, src, dstStride, srcStride, rows, columns)
	case side == 8:
		f.common.transpose32(cast[uint32](dst), cast[uint32](src), dstStride, srcStride, rows, columns)
	default:
		f.common.transpose64(cast[uint64](dst), cast[uint64](src), dstStride, srcStride, rows, columns)
	}
}

func isInterleaved(stride, width int) bool { return stride == width && (width == 2 || width == 3) }

// interleave calls the kernel that suits the words.
func interleave[T Word](on32 interleaveKernel[uint32], on64 interleaveKernel[uint64], interleaved, rows []T, stride, length int) {
	if Bits[T]() == 32 {
		on32(cast[uint32](interleaved), cast[uint32](rows), stride, length)
	} else {
		on64(cast[uint64](interleaved), cast[uint64](rows), stride, length)
	}
}

// ReverseBits moves each value of src to the index with its bits reversed in dst. They
// lie apart and hold any words, and their length is a power of two.
func (f *Field[T]) ReverseBits(dst, src []T) {
	src = src[:len(dst)]
	switch side := 256 / Bits[T](); {
	case len(dst)&(len(dst)-1) != 0:
		panic("kernel: a length that is no power of two")
	case f.common.reverse64 == nil || len(dst) < side*side:
		shift := bits.LeadingZeros32(uint32(len(dst))) + 1
		for i := range dst {
			dst[i] = src[uint64(bits.Reverse32(uint32(i)))>>shift]
		}
	case side == 8:
		f.common.reverse32(cast[uint32](dst), cast[uint32](src))
	default:
		f.common.reverse64(cast[uint64](dst), cast[uint64](src))
	}
}

// cast renames the type of a slice whose words have that size.
func cast[To Word, From ~uint | ~uint32 | ~uint64](x []From) []To {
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
