package kernel

import (
	"slices"
	"unsafe"

	"github.com/kummer/kummer/internal/word"
)

// fetchBytes is how far ahead a copy of rows fetches, to hide the time that memory takes to answer.
const fetchBytes = 4096

// Places are where some rows start.
type Places struct {
	starts []int
	last   int
}

// NewPlaces returns the places of one or more rows with the given numbers, in a matrix with the given stride.
func NewPlaces(rows []int, stride int) Places {
	p := Places{make([]int, len(rows)), slices.Max(rows) * stride}
	for i, row := range rows {
		p.starts[i] = row * stride
	}
	return p
}

// Scatter copies consecutive runs of src, of the given width, to places a stride apart in dst. It takes any words.
// If beyondCaches, it writes past the caches, which spares reading dst.
func (f *Field[T]) Scatter(dst, src []T, width, stride int, beyondCaches bool) {
	rows := len(src) / width
	aligned := (uintptr(unsafe.Pointer(unsafe.SliceData(dst)))|uintptr(width|stride)*unsafe.Sizeof(dst[0]))%64 == 0
	if beyondCaches && aligned && f.k.stream != nil && rows > 0 {
		f.k.stream(dst[:(rows-1)*stride+width], src, stride, width, width, rows, 0)
		f.k.fence()
		return
	}
	f.copyRows(dst, src, stride, width, width, rows, 0)
}

// Gather copies runs of any words that lie a stride apart in src to consecutive runs of dst, and prefetches them.
func (f *Field[T]) Gather(dst, src []T, width, stride int) {
	f.CopyRows(dst, src, width, stride, width, len(dst)/width)
}

// CopyRows copies runs of any words from one stride to another, and prefetches them.
func (f *Field[T]) CopyRows(dst, src []T, dstStride, srcStride, width, rows int) {
	ahead := fetchBytes / (Bits[T]() / 8)
	if width < ahead {
		ahead = word.CeilDiv(ahead, width) * srcStride
	}
	f.copyRows(dst, src, dstStride, srcStride, width, rows, ahead)
}

// Pick copies runs of any words that start at the given places in rows to consecutive runs of tile.
func (f *Field[T]) Pick(tile, rows []T, places Places, width int) {
	tile, rows = tile[:len(places.starts)*width], rows[:places.last+width]
	if f.k.pick != nil && width%f.k.lanes == 0 {
		f.k.pick(tile, rows, places.starts, width)
		return
	}
	for i, place := range places.starts {
		copy(tile[i*width:][:width], rows[place:])
	}
}

// Copy fills dst with any words from src, which lies apart from it, and prefetches the memory
// that is ahead words further on in src. The built-in copy is slower out of L1.
func (f *Field[T]) Copy(dst, src []T, ahead int) { f.copyRows(dst, src, 0, 0, len(dst), 1, ahead) }

func (f *Field[T]) copyRows(dst, src []T, dstStride, srcStride, width, rows, ahead int) {
	if rows == 0 {
		return
	}
	dst, src = dst[:(rows-1)*dstStride+width], src[:(rows-1)*srcStride+width]
	done := 0
	if f.k.gather != nil && width >= f.k.lanes {
		done = width &^ (f.k.lanes - 1)
		f.k.gather(dst, src, dstStride, srcStride, done, rows, ahead)
	}
	for row := 0; row < rows && done < width; row++ {
		copy(dst[row*dstStride+done:], src[row*srcStride:][done:width])
	}
}
