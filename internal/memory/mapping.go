package memory

import (
	"fmt"
	"runtime"
	"unsafe"

	"github.com/kummer/kummer/internal/fault"
)

const hugePage = 2 << 20

// A mapping is memory from the system, outside the Go heap where the system allows that.
type mapping struct {
	words []uint64 // from the start of a huge page on
	pages []byte
}

// newMapping maps at least n words. The error wraps [fault.ErrMemory].
func newMapping(n uint64) (*mapping, error) {
	growing.Lock()
	defer growing.Unlock()
	size := 8*n + 2*hugePage
	if err := makeRoom(size); err != nil {
		return nil, err
	}
	// A spare eighth saves a new mapping for each of some ascending sizes.
	// Pages that are never touched count only against the limits of the process.
	if processRoom().Bytes == unlimited {
		size += min(n, 128<<20)
	}
	pages, err := mapPages(int(size))
	if err != nil {
		return nil, fmt.Errorf("%w: mapping %s: %w", fault.ErrMemory, Format(8*n), err)
	}
	aligned := pages[-uintptr(unsafe.Pointer(&pages[0]))%hugePage:]
	adviseHuge(aligned)
	return &mapping{Cast[uint64](aligned), pages}, nil
}

func (m *mapping) bytes() uint64 { return uint64(len(m.pages)) }

func (m *mapping) unmap() {
	m.words = nil
	unmapPages(&m.pages)
}

// arenaMapFrom is the least size that an [Arena] maps. The race detector sees only
// the Go heap, so it also decides what the race tests cover.
const arenaMapFrom = 1 << 20

// An Arena is one large buffer outside the Go heap, so that it can go back to
// the system at once. Its zero value is empty.
type Arena struct {
	words   []uint64
	mapping *mapping // behind words, if there is one
	cleanup runtime.Cleanup
}

// Take returns n words with any contents. They are valid until the next Take or
// Release, and only while the arena is reachable. The error wraps [fault.ErrMemory].
func (a *Arena) Take(n int) (words []uint64, err error) {
	if n <= len(a.words) {
		return a.words[:n:n], nil
	}
	a.Release()
	if n < arenaMapFrom/8 {
		a.words = Table[uint64](n)
		return a.words, nil
	}
	if a.mapping, err = newMapping(uint64(n)); err != nil {
		return nil, err
	}
	a.words, a.cleanup = a.mapping.words, runtime.AddCleanup(a, (*mapping).unmap, a.mapping)
	return a.words[:n:n], nil
}

// Release gives the buffer back.
func (a *Arena) Release() {
	a.words = nil
	if a.mapping != nil {
		a.cleanup.Stop()
		a.mapping.unmap()
		a.mapping = nil
	}
}
