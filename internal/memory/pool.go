package memory

import (
	"fmt"
	"math/bits"
	"runtime"
	"runtime/debug"
	"sync"

	"github.com/kummer/kummer/internal/fault"
)

// A Buffer is scratch memory that the garbage collector takes back once it has
// lain unused for a while. Reuse spares the cost of first touch.
type Buffer struct {
	// Words start on a cache line and have any contents.
	Words []uint64
	class int
}

var pools [4 * 64]sync.Pool

// Check returns an error that wraps [fault.ErrMemory] if so many words are more
// than the system has, or the process may take. Go cannot recover from a failed
// allocation.
func Check(words uint64) error {
	const askFrom = 32 << 20 // asking costs a few file reads
	if words < askFrom {
		return checkProcessRoom(8 * words)
	}
	if free := Available(); words > free/8 {
		return fmt.Errorf("%w: %s needed, %s available", fault.ErrMemory, Format(8*words), Format(free))
	}
	return nil
}

// CheckTotal is [Check] for all the buffers that a call is about to take. Some may lie in the
// pools already, and count as used, so it empties those before it refuses.
func CheckTotal(words uint64) error {
	if Check(words) == nil {
		return nil
	}
	runtime.GC() // a pool lets go in the second collection
	debug.FreeOSMemory()
	return Check(words)
}

// Destination returns the place for n results. That is dst if it has that
// length; or, if it is empty, its capacity if that is enough, and else new
// memory. The error wraps [fault.ErrLength] or is that of [Check].
func Destination[T uint32 | uint64](dst []T, n int) ([]T, error) {
	switch {
	case len(dst) != n && len(dst) != 0:
		return nil, fmt.Errorf("%w: dst has %d values, and the result has %d", fault.ErrLength, len(dst), n)
	case n <= cap(dst):
		return dst[:n], nil
	}
	if err := Check(uint64(WordsFor[T](n))); err != nil {
		return nil, err
	}
	return Make[T](n), nil
}

// Get returns a buffer of n words. The error is that of [Check].
func Get(n uint64) (*Buffer, error) {
	// Sizes are rounded up to three significant bits.
	shift := max(bits.Len64(max(n, 1)-1), 6) - 3
	steps := max((max(n, 1)-1)>>shift+1, 5)
	class := 4*shift + int(steps) - 5
	b, _ := pools[class].Get().(*Buffer)
	if b == nil {
		size := steps << shift
		if err := Check(size); err != nil {
			return nil, err
		}
		b = &Buffer{Words(int(size)), class}
	}
	b.Words = b.Words[:n]
	return b, nil
}

// Borrow returns a buffer, and n elements in it.
func Borrow[T uint32 | uint64](n int) (*Buffer, []T, error) {
	b, err := Get(uint64(WordsFor[T](n)))
	if err != nil {
		return nil, nil, err
	}
	return b, Cast[T](b.Words)[:n], nil
}

// Put gives the buffer back.
func (b *Buffer) Put() { pools[b.class].Put(b) }

// Make returns n zeroed elements from the Go heap that start on a cache line.
func Make[T uint32 | uint64](n int) []T { return Cast[T](Words(WordsFor[T](n)))[:n:n] }

// A Pool keeps values of a few types for reuse, for generic code, which can have no
// variable for each of its instances. Its zero value is ready.
type Pool struct{ places [4]sync.Pool }

// Reuse returns a value that was put in a place of the pool, or nil. Each type needs a place of its own.
func Reuse[V any](p *Pool, place int) *V {
	v, _ := p.places[place].Get().(*V)
	return v
}

// Put keeps a value for Reuse.
func (p *Pool) Put(place int, v any) { p.places[place].Put(v) }

// A Stack deals out the parts of one buffer, each on its own cache line.
type Stack []uint64

// Take removes the memory for n elements from the stack.
func Take[T uint16 | uint32 | uint64](s *Stack, n int) []T {
	words := WordsFor[T](n)
	part := (*s)[:words]
	*s = (*s)[words:]
	return Cast[T](part)[:n:n]
}

// WordsFor returns the words that Take uses for n elements.
func WordsFor[T uint16 | uint32 | uint64](n int) int {
	perLine := 64 * Line / bits.Len64(uint64(^T(0)))
	return (n + perLine - 1) / perLine * Line
}
