package memory

import "golang.org/x/sys/unix"

// systemAvailable is the physical memory: macOS compresses and evicts so freely
// that its count of free pages says little.
func systemAvailable() Room {
	size, err := unix.SysctlUint64("hw.memsize")
	if err != nil {
		return Room{Bytes: unlimited}
	}
	return Room{size, "the installed memory"}
}

func adviseHuge([]byte) {}
