package memory

import (
	"math"

	"golang.org/x/sys/unix"
)

// systemAvailable is the physical memory: macOS compresses and evicts so freely
// that its count of free pages says little.
func systemAvailable() uint64 {
	size, err := unix.SysctlUint64("hw.memsize")
	if err != nil {
		return math.MaxUint64
	}
	return size
}

func adviseHuge([]byte) {}
