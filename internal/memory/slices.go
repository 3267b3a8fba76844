package memory

import "unsafe"

// Cast returns the memory of s as elements of another size.
func Cast[To, From ~uint | byte | uint16 | uint32 | uint64 | int64](s []From) []To {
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

// Same reports whether a and b are one slice that is not empty.
func Same[T any](a, b []T) bool { return len(a) == len(b) && len(a) > 0 && &a[0] == &b[0] }

// Skewed reports whether a and b share memory without starting together.
func Skewed[T any](a, b []T) bool { return Overlap(a, b) && &a[0] != &b[0] }

// A Stack deals out the parts of one buffer, each on its own cache line.
type Stack []uint64

// Take removes the memory for n elements from the stack.
func Take[T uint16 | uint32 | uint64](s *Stack, n int) []T {
	words := WordsFor[T](n)
	part := (*s)[:words]
	*s = (*s)[words:]
	return Cast[T](part)[:n:n]
}

// WordsFor returns the words that n elements take, in whole cache lines.
func WordsFor[T uint16 | uint32 | uint64](n int) int {
	perLine := 8 * Line / int(unsafe.Sizeof(T(0)))
	return (n + perLine - 1) / perLine * Line
}
