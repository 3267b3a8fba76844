package memory

import (
	"fmt"
	"os"
	"runtime"
	"sync"
	"unsafe"

	"github.com/kummer/kummer/internal/fault"
)

// Line is the words in a cache line, and the alignment of every buffer of words here.
const Line = 8

// growing keeps two large allocations from counting on the same room.
var growing sync.Mutex

// Table returns n zeroed elements from the Go heap. It is for sizes of at most a few
// megabytes, which do not grow with the caller's input.
func Table[T any](n int) []T {
	size := unsafe.Sizeof(*new(T))
	x := make([]T, n+int(8*Line/size))
	return x[-uintptr(unsafe.Pointer(unsafe.SliceData(x)))%(8*Line)/size:][:n:n]
}

// New returns n zeroed elements from the Go heap. The error wraps [fault.ErrMemory].
func New[T any](n int) (x []T, err error) {
	err = Grow(uint64(n)*uint64(unsafe.Sizeof(*new(T))), func() { x = Table[T](n) })
	return x, err
}

// Grow calls allocate, which takes at most the given bytes of the Go heap, if there is room
// for them. The error wraps [fault.ErrMemory].
func Grow(bytes uint64, allocate func()) error {
	if bytes >= smallRequest {
		growing.Lock()
		defer growing.Unlock()
		if err := makeRoom(bytes); err != nil {
			return err
		}
		// Near a limit, the heap should reuse its garbage and not grow.
		if processRoom().Bytes/16 < bytes {
			runtime.GC()
		}
	}
	allocate()
	return nil
}

// Clone returns a copy of x from [New].
func Clone[T any](x []T) ([]T, error) {
	clone, err := New[T](len(x))
	copy(clone, x)
	return clone, err
}

// Destination returns the place for n results of a call that will also take scratchWords. The place is
// dst if it has that length; or, if it is empty, its capacity if that is enough, and else
// new memory. The error wraps [fault.ErrLength] or [fault.ErrMemory].
func Destination[T any](dst []T, n int, scratchWords uint64) ([]T, error) {
	if len(dst) != n && len(dst) != 0 {
		return nil, fmt.Errorf("%w: dst has %d values, and the result has %d", fault.ErrLength, len(dst), n)
	}
	if n > cap(dst) {
		err := Check(uint64(n)*uint64(unsafe.Sizeof(dst[0]))/8, scratchWords)
		if err != nil {
			return nil, err
		}
		if dst, err = New[T](n); err != nil {
			return nil, err
		}
	}
	if err := Check(0, scratchWords); err != nil {
		return nil, err
	}
	return dst[:n], nil
}

// Huge is [Table] for any size, in huge pages. It is for benchmarks, whose peers have their operands in such pages.
func Huge[T uint32 | uint64](n int) []T {
	x := Table[T](n)
	if bytes := Cast[byte](x); len(bytes) >= 2*hugePage {
		adviseHuge(bytes[-uintptr(unsafe.Pointer(&bytes[0]))%uintptr(os.Getpagesize()):])
	}
	return x
}
