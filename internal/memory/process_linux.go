package memory

import (
	"os"
	"runtime"
	"sync"

	"golang.org/x/sys/unix"
)

var strictCommit = sync.OnceValue(func() bool { return hasStrictCommit(os.DirFS("/")) })

// processRoom returns what the limits of the process leave, which may be unlimited.
func processRoom() Room {
	limits := processLimits{
		addressSpace: softLimit(unix.RLIMIT_AS),
		data:         softLimit(unix.RLIMIT_DATA),
		strictCommit: strictCommit(),
		threads:      uint64(runtime.GOMAXPROCS(0)) + idleThreads,
	}
	// A program that links the C library calls it at start-up, and has it make
	// all threads. Those that Go makes itself take only a little of the heap.
	if runtime.NumCgoCall() > 0 {
		limits.threadStack, limits.threadArena = threadStack(), mallocArena
	}
	return limits.room(os.DirFS("/"))
}

// threadStack returns the size of the stack that glibc gives a thread.
func threadStack() uint64 {
	const withoutLimit = 2 << 20
	if limit := softLimit(unix.RLIMIT_STACK); limit != unlimited {
		return limit
	}
	return withoutLimit
}

func softLimit(resource int) uint64 {
	var limit unix.Rlimit
	if err := unix.Getrlimit(resource, &limit); err != nil {
		return unlimited
	}
	return limit.Cur // RLIM_INFINITY equals unlimited
}
