// Package memory says how much memory is free, and makes every allocation whose size a caller of the library chooses.
//
// Go cannot recover from a failed allocation, so each large one is checked first. A call that
// takes several starts with [Check] for all of them, and so is refused before any work.
//
//	New, Clone, Destination   results and plans, on the Go heap
//	Get, Borrow               scratch, which is kept for reuse
//	Arena                     one buffer that goes back to the system on request
//	Table                     a small size that the library itself fixes, with no check
//
// Large scratch is mapped outside the Go heap. The heap never gives up address space, so
// under a ulimit its idle pages would crowd out later calls. Advice to use huge
// pages would also stay on them, for whatever the importer allocates next.
package memory

import (
	"fmt"
	"math"
	"runtime/debug"
	"runtime/metrics"

	"github.com/kummer/kummer/internal/fault"
)

const (
	unlimited uint64 = math.MaxUint64
	// addressSpace is the most that this architecture can be expected to map.
	addressSpace uint64 = min(math.MaxInt/4*3, 1<<46)

	// smallRequest is the size below which a request is not checked. It fits in
	// the room that is left to the runtime.
	smallRequest = 8 << 20
	// largeRequest is the size from which the free memory is looked up too, which takes some file reads.
	largeRequest = 256 << 20
	// callSlack is for the small allocations of a call, and for rounding its mappings to huge pages.
	callSlack = 16 << 20
	// heapRounding is what the heap may take beyond a request, of the memory that it has reserved.
	heapRounding = 8 << 20

	freeMemory = "the free memory"
)

// Room is the bytes that the process can still take, and the name of the limit that leaves so few.
type Room struct {
	Bytes uint64
	Limit string
}

// String returns a phrase such as "ulimit -v leaves 1.50 GiB".
func (r Room) String() string { return r.Limit + " leaves " + Format(r.Bytes) }

func (r Room) least(other Room) Room {
	if other.Bytes < r.Bytes {
		return other
	}
	return r
}

func (r Room) plus(bytes uint64) Room {
	r.Bytes += min(bytes, unlimited-r.Bytes)
	return r
}

func (r Room) less(bytes uint64) Room {
	if r.Bytes != unlimited {
		r.Bytes -= min(r.Bytes, bytes)
	}
	return r
}

// admit returns an error that wraps [fault.ErrMemory] if there is no room for the given bytes.
func (r Room) admit(bytes uint64) error {
	if bytes > r.Bytes {
		return fmt.Errorf("%w: %s needed, and %s", fault.ErrMemory, Format(bytes), r)
	}
	return nil
}

// Available returns the room before the process would swap or meet a limit. Idle scratch counts as free.
func Available() Room {
	// A caller plans by this figure and maps later. The heap may grow in between.
	return systemRoom().least(processRoom().less(heapStep)).plus(scratch.idleBytes())
}

func systemRoom() Room { return systemAvailable().least(Room{addressSpace, "the address space"}) }

// Check returns an error that wraps [fault.ErrMemory] unless there is room for all that a call
// will hold at once: heapWords from [New], which it takes first, and scratchWords from [Get].
func Check(heapWords, scratchWords uint64) error {
	if heapWords+scratchWords < smallRequest/8 {
		return nil
	}
	return checkCall(8*heapWords, 8*(heapWords+scratchWords))
}

func checkCall(heapBytes, bytes uint64) error {
	return orAfterCollection(func() error {
		// The idle part of the heap may be in pieces that are too small. Then the heap grows,
		// and what does not fit is refused when it is taken.
		room := processRoom().less(callSlack)
		switch {
		case room.Bytes == unlimited || heapBytes == 0:
		case idleHeap() >= heapBytes:
			room = room.plus(heapBytes)
		default:
			room = room.less(heapRounding)
		}
		if bytes >= largeRequest {
			room = room.least(systemRoom())
		}
		return room.plus(scratch.idleBytes()).admit(bytes)
	})
}

func idleHeap() uint64 {
	samples := []metrics.Sample{{Name: "/memory/classes/heap/free:bytes"}, {Name: "/memory/classes/heap/released:bytes"}}
	metrics.Read(samples)
	return samples[0].Value.Uint64() + samples[1].Value.Uint64()
}

// orAfterCollection repeats a check that fails, once the garbage is out of the way.
func orAfterCollection(check func() error) error {
	if check() == nil {
		return nil
	}
	debug.FreeOSMemory()
	return check()
}

// makeRoom returns an error that wraps [fault.ErrMemory] unless the process can grow by the given
// bytes now. It unmaps the idle scratch before it refuses.
func makeRoom(bytes uint64) error {
	if bytes < smallRequest {
		return nil
	}
	check := func() error {
		if bytes < largeRequest {
			return processRoom().admit(bytes)
		}
		return processRoom().least(systemRoom()).admit(bytes)
	}
	if check() == nil {
		return nil
	}
	scratch.unmapIdle()
	return orAfterCollection(check)
}

// Format returns a size as people read it, rounded up, such as "1.50 GiB".
func Format(bytes uint64) string {
	if bytes < 1<<10 {
		return fmt.Sprintf("%d B", bytes)
	}
	size, unit := float64(bytes)/1024, 0
	for ; size >= 1024; size /= 1024 {
		unit++
	}
	return fmt.Sprintf("%.2f %ciB", math.Ceil(size*100)/100, "KMGTPE"[unit])
}

// FitThreads halves the threads until a check of their memory passes. If it fails even for one, it returns that error.
func FitThreads(threads int, check func(threads uint64) error) (int, error) {
	for ; ; threads /= 2 {
		if err := check(uint64(threads)); err == nil || threads <= 1 {
			return threads, err
		}
	}
}
