package kernel

import (
	"unsafe"

	"github.com/kummer/kummer/internal/word"
)

const lineBytes = 64

// A Prefetcher brings rows from beyond the caches a few lines at a time, between calls of
// kernels, so that they arrive while the kernels work. It is only a hint: the rows need not exist.
// Its zero value has nothing to fetch.
type Prefetcher struct {
	areas [2]area
	count int
}

// An area is rows of lines.
type area struct {
	row, stride uintptr
	lines, rows int
}

// AddRows gives a prefetcher one of two matrices, which starts at x[at].
func AddRows[T Word](f *Prefetcher, x []T, at, width, stride, rows int) {
	size := Bits[T]() / 8
	row := uintptr(unsafe.Pointer(unsafe.SliceData(x))) + uintptr(at*size)
	a := area{row: row, stride: uintptr(stride * size), lines: word.CeilDiv(width*size, lineBytes), rows: rows}
	if (a.row|a.stride)%lineBytes != 0 {
		a.lines++
	}
	f.areas[f.count] = a
	f.count++
}

// Lines returns how many cache lines are left.
func (f *Prefetcher) Lines() (lines int) {
	for _, a := range f.areas[:f.count] {
		lines += a.rows * a.lines
	}
	return lines
}

// Prefetch requests the given number of lines, rounded up to whole rows, from the matrix that was added last.
func (f *Field[T]) Prefetch(from *Prefetcher, lines int) {
	for lines > 0 && from.count > 0 && f.common.fetch != nil {
		a := &from.areas[from.count-1]
		rows := min(word.CeilDiv(lines, a.lines), a.rows)
		f.common.fetch(a.row, a.stride, a.lines, rows)
		lines -= rows * a.lines
		a.row, a.rows = a.row+uintptr(rows)*a.stride, a.rows-rows
		if a.rows == 0 {
			from.count--
		}
	}
}
