package memory

import (
	"math/bits"
	"runtime"
	"runtime/debug"
	"slices"
	"sync"
)

// A Buffer is scratch memory. After Put it is kept for reuse, which spares the cost of first
// touch, until it has lain unused through a whole cycle of the garbage collector.
type Buffer struct {
	// Words start on a cache line and have any contents.
	Words []uint64
	// A buffer has a mapping, or else is on the Go heap and belongs to one of heapPools.
	mapping *mapping
	class   int
	// stale marks an idle mapping that a collection has seen.
	stale bool
}

// scratchMapFrom is the least size of scratch that is mapped.
const scratchMapFrom = 2 * hugePage

// heapPools has four classes of size for each power of two.
var heapPools [4 * 64]sync.Pool

// Get returns a buffer of n words. The error wraps [fault.ErrMemory].
func Get(n uint64) (*Buffer, error) {
	if n >= scratchMapFrom/8 && canMap {
		return scratch.get(n)
	}
	shift := max(bits.Len64(max(n, 1)-1), 6) - 3
	steps := max((max(n, 1)-1)>>shift+1, 5)
	class := 4*shift + int(steps) - 5
	b, _ := heapPools[class].Get().(*Buffer)
	if b == nil {
		size := steps << shift
		b = &Buffer{class: class}
		if err := Grow(8*size, func() { b.Words = Table[uint64](int(size)) }); err != nil {
			return nil, err
		}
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
func (b *Buffer) Put() {
	if b.mapping != nil {
		scratch.put(b)
	} else {
		heapPools[b.class].Put(b)
	}
}

// mappedPool is the buffers that are mappings.
type mappedPool struct {
	mu   sync.Mutex
	idle []*Buffer // the longest idle first
	// inUse counts bytes, and peak is the most that it has been since idle was last empty after a collection.
	inUse, peak uint64
	// watching says that the next collection will call age.
	watching bool
}

var scratch mappedPool

func (p *mappedPool) get(n uint64) (*Buffer, error) {
	// A buffer that is too large would take room that [Check] has promised to the rest of the call.
	most := 2*8*n + 2*hugePage
	if processRoom().Bytes != unlimited {
		most = 8*n + 2*hugePage
	}
	b := p.reuse(n, most)
	if b == nil {
		m, err := newMapping(n)
		if err != nil {
			return nil, err
		}
		b = &Buffer{mapping: m}
		p.add(m.bytes())
	}
	b.Words = b.mapping.words[:n:n]
	return b, nil
}

// reuse takes the smallest idle buffer that has n words and at most mostBytes, or returns nil.
func (p *mappedPool) reuse(n, mostBytes uint64) (best *Buffer) {
	p.mu.Lock()
	defer p.mu.Unlock()
	for _, b := range p.idle {
		if m := b.mapping; uint64(len(m.words)) >= n && m.bytes() <= mostBytes {
			best, mostBytes = b, m.bytes()
		}
	}
	if best != nil {
		p.idle = slices.DeleteFunc(p.idle, func(b *Buffer) bool { return b == best })
		p.inUse += best.mapping.bytes()
		p.peak = max(p.peak, p.inUse)
	}
	return best
}

// add counts a new mapping, and unmaps idle ones until all together are within twice the peak of use. For a large peak
// the margin is smaller, as the first touch of memory is then a small part of the work.
func (p *mappedPool) add(bytes uint64) {
	const usualMargin = 128 << 20
	p.mu.Lock()
	defer p.mu.Unlock()
	p.inUse += bytes
	p.peak = max(p.peak, p.inUse)
	p.unmapWhile(func(*Buffer) bool { return p.inUse+p.sumIdle() > p.peak+min(p.peak, max(usualMargin, p.peak/8)) })
}

func (p *mappedPool) put(b *Buffer) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.inUse -= b.mapping.bytes()
	b.stale, p.idle = false, append(p.idle, b)
	p.watch()
}

// watch has the next collection call age, by leaving it a piece of garbage with a cleanup.
func (p *mappedPool) watch() {
	if !p.watching {
		p.watching = true
		runtime.AddCleanup(new(*byte), (*mappedPool).age, p)
	}
}

// age unmaps the buffers that were idle at the collection before.
func (p *mappedPool) age() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.unmapWhile(func(b *Buffer) bool { return b.stale })
	p.watching = false
	if len(p.idle) == 0 {
		p.peak = p.inUse
	}
	for _, b := range p.idle {
		b.stale = true
		p.watch()
	}
}

// unmapWhile unmaps the buffer that has been idle longest, for as long as it meets a condition.
func (p *mappedPool) unmapWhile(condition func(*Buffer) bool) {
	for len(p.idle) > 0 && condition(p.idle[0]) {
		p.idle[0].mapping.unmap()
		p.idle = slices.Delete(p.idle, 0, 1)
	}
}

func (p *mappedPool) sumIdle() (bytes uint64) {
	for _, b := range p.idle {
		bytes += b.mapping.bytes()
	}
	return bytes
}

func (p *mappedPool) idleBytes() uint64 {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.sumIdle()
}

func (p *mappedPool) unmapIdle() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.unmapWhile(func(*Buffer) bool { return true })
}

// Release gives the idle scratch and the garbage of the heap back to the system.
func Release() {
	scratch.unmapIdle()
	debug.FreeOSMemory()
}
