package memory

import "io/fs"

// This file is the limits at which a mapping fails: ulimit -v and -d, and the commit limit of a
// system that does not overcommit. They count what is mapped, touched or not, and the
// Go runtime dies if it meets one. So some room is always left to the runtime.

const (
	// heapStep is the address space that the Go heap reserves at a time.
	heapStep = 64 << 20
	// mallocArena is the address space that glibc reserves for each thread.
	mallocArena = 64 << 20
	// idleThreads is how many threads the runtime may have beyond GOMAXPROCS:
	// its monitor, those for signals, and a few that wait in system calls.
	idleThreads = 6
)

// processLimits are the limits on a process, and what its threads take of them.
type processLimits struct {
	// addressSpace and data are RLIMIT_AS and RLIMIT_DATA in bytes, or unlimited.
	addressSpace, data uint64
	// strictCommit is vm.overcommit_memory = 2.
	strictCommit bool
	// threads is how many the runtime is expected to reach.
	threads uint64
	// threadStack counts against all limits, and threadArena against the address space.
	threadStack, threadArena uint64
}

func hasStrictCommit(root fs.FS) bool {
	mode, _ := readNumber(root, "proc/sys/vm/overcommit_memory", "")
	return mode == 2
}

// room returns the bytes that can be mapped, given a Linux root directory. It
// leaves enough for one step of the heap, and for the threads still to start.
func (l processLimits) room(root fs.FS) Room {
	if l.addressSpace == unlimited && l.data == unlimited && !l.strictCommit {
		return Room{Bytes: unlimited}
	}
	const status, meminfo = "proc/self/status", "proc/meminfo"
	kib := func(file, key string) uint64 {
		n, _ := readNumber(root, file, key)
		return n << 10
	}
	started, _ := readNumber(root, status, "Threads:")
	toStart := l.threads - min(l.threads, started)
	reserve := heapStep + toStart*l.threadStack
	room := Room{l.addressSpace, "ulimit -v"}.less(kib(status, "VmSize:") + reserve + toStart*l.threadArena).
		least(Room{l.data, "ulimit -d"}.less(kib(status, "VmData:") + reserve))
	if limit := kib(meminfo, "CommitLimit:"); l.strictCommit && limit > 0 {
		keptBack := kib("proc/sys/vm/admin_reserve_kbytes", "") + kib("proc/sys/vm/user_reserve_kbytes", "")
		room = room.least(Room{limit, "the commit limit"}.less(kib(meminfo, "Committed_AS:") + keptBack + reserve))
	}
	return room
}
