package memory

import (
	"fmt"
	"io/fs"
	"math"

	"github.com/kummer/kummer/internal/fault"
)

// This file is the limits that ulimit -v and -d set on one process. They count
// what is mapped, touched or not, and the Go runtime dies if it meets one. So
// some room is always left to the runtime.

const (
	unlimited uint64 = math.MaxUint64

	// heapStep is the address space that the Go heap reserves at a time.
	heapStep = 64 << 20
	// mallocArena is the address space that glibc reserves for each thread.
	mallocArena = 64 << 20
	// idleThreads is how many threads the runtime may have beyond GOMAXPROCS:
	// its monitor, those for signals, and a few that wait in system calls.
	idleThreads = 6
	// smallRequest is the size below which a request is not checked. It fits in
	// the room that is left to the runtime.
	smallRequest = 8 << 20
)

// processLimits are the limits on a process, and what its threads take of them.
type processLimits struct {
	// addressSpace and data are RLIMIT_AS and RLIMIT_DATA in bytes, or unlimited.
	addressSpace, data uint64
	// threads is how many the runtime is expected to reach.
	threads uint64
	// threadStack counts against both limits, and threadArena against the first.
	threadStack, threadArena uint64
}

// room returns the bytes that can be mapped, given a Linux root directory. It
// leaves enough for one step of the heap, and for the threads still to start.
func (l processLimits) room(root fs.FS) uint64 {
	if l.addressSpace == unlimited && l.data == unlimited {
		return unlimited
	}
	const status = "proc/self/status"
	started, _ := readNumber(root, status, "Threads:")
	toStart := l.threads - min(l.threads, started)
	left := func(limit uint64, heldKey string, perThread uint64) uint64 {
		heldKiB, _ := readNumber(root, status, heldKey)
		taken := heldKiB<<10 + heapStep + toStart*perThread
		return limit - min(limit, taken)
	}
	return min(left(l.addressSpace, "VmSize:", l.threadStack+l.threadArena), left(l.data, "VmData:", l.threadStack))
}

// checkProcessRoom returns an error that wraps [fault.ErrMemory] if the limits
// of the process have no room for so many more bytes.
func checkProcessRoom(bytes uint64) error {
	if bytes < smallRequest {
		return nil
	}
	if room := processRoom(); bytes > room {
		return fmt.Errorf("%w: %s needed, and ulimit -v or -d leaves %s", fault.ErrMemory, Format(bytes), Format(room))
	}
	return nil
}
