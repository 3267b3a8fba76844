package memory

import (
	"fmt"
	"os"
	"runtime"
	"sync"
	"unsafe"

	"github.com/kummer/kummer/internal/fault"
)

const (
	// Line is the words in a cache line, and the alignment of every buffer here.
	Line = 8

	hugePage = 2 << 20
	// mapFrom is the least size worth a mapping. The race detector sees only
	// the Go heap, so it also decides what the race tests cover.
	mapFrom = 1 << 20
)

// Words returns n zeroed words from the Go heap that start on a cache line.
func Words(n int) []uint64 {
	words := make([]uint64, n+Line)
	if bytes := Cast[byte](words); len(bytes) >= 2*hugePage {
		adviseHuge(alignUp(bytes, os.Getpagesize()))
	}
	return Cast[uint64](alignUp(Cast[byte](words), 8*Line))[:n:n]
}

func alignUp(b []byte, align int) []byte {
	return b[-uintptr(unsafe.Pointer(unsafe.SliceData(b)))&uintptr(align-1):]
}

// Cast returns the memory of s as elements of another size.
func Cast[To, From byte | uint16 | uint32 | uint64 | int64](s []From) []To {
	n := uintptr(len(s)) * unsafe.Sizeof(From(0)) / unsafe.Sizeof(To(0))
	return unsafe.Slice((*To)(unsafe.Pointer(unsafe.SliceData(s))), n)
}

// Overlap reports whether a and b share memory.
func Overlap[T any](a, b []T) bool {
	return len(a) > 0 && len(b) > 0 &&
		uintptr(unsafe.Pointer(&a[0])) <= uintptr(unsafe.Pointer(&b[len(b)-1])) &&
		uintptr(unsafe.Pointer(&b[0])) <= uintptr(unsafe.Pointer(&a[len(a)-1]))
}

// Distance returns how many elements after the start of a that of b lies, as a
// hint for fetching.
func Distance[T any](a, b []T) int {
	return int(uintptr(unsafe.Pointer(unsafe.SliceData(b)))-uintptr(unsafe.Pointer(unsafe.SliceData(a)))) / int(unsafe.Sizeof(a[0]))
}

// Skewed reports whether a and b share memory without starting together.
func Skewed[T any](a, b []T) bool { return Overlap(a, b) && &a[0] != &b[0] }

// An Arena is one large buffer outside the Go heap, so that it can go back to
// the system at once. Its zero value is empty.
type Arena struct {
	words   []uint64
	pages   *[]byte // the mapping behind words, if there is one
	cleanup runtime.Cleanup
}

// Take returns n words with any contents. They are valid until the next Take or
// Release, and only while the arena is reachable. The error wraps [fault.ErrMemory].
func (a *Arena) Take(n int) ([]uint64, error) {
	if n <= len(a.words) {
		return a.words[:n:n], nil
	}
	a.Release()
	if n < mapFrom/8 {
		a.words = Words(n)
		return a.words, nil
	}
	pages, err := mapWords(n)
	if err != nil {
		return nil, err
	}
	aligned := alignUp(pages, hugePage)
	adviseHuge(aligned)
	a.words, a.pages = Cast[uint64](aligned), &pages
	a.cleanup = runtime.AddCleanup(a, unmapPages, a.pages)
	return a.words[:n:n], nil
}

// mapping keeps two arenas from counting on the same room.
var mapping sync.Mutex

// mapWords maps at least n words, and enough more to align them to a huge page.
func mapWords(n int) ([]byte, error) {
	mapping.Lock()
	defer mapping.Unlock()
	size := 8*n + 2*hugePage
	if err := checkProcessRoom(uint64(size)); err != nil {
		return nil, err
	}
	// A spare eighth saves a new mapping for each prime of an ascending run.
	// Pages that are never touched count only against the limits of the process.
	if processRoom() == unlimited {
		size += 8 * min(n/8, 1<<24)
	}
	pages, err := mapPages(size)
	if err != nil {
		return nil, fmt.Errorf("%w: mapping %s: %w", fault.ErrMemory, Format(8*uint64(n)), err)
	}
	return pages, nil
}

// Release gives the buffer back.
func (a *Arena) Release() {
	a.words = nil
	if a.pages != nil {
		a.cleanup.Stop()
		unmapPages(a.pages)
		a.pages = nil
	}
}
