// Package memory says how much memory is free, and hands out large buffers.
package memory

import (
	"fmt"
	"io/fs"
	"math"
	"path"
	"slices"
	"strconv"
	"strings"
)

// addressSpace is the most that this architecture can be expected to map.
const addressSpace uint64 = min(math.MaxInt/4*3, 1<<46)

// Available returns the bytes that the process can still take without swapping
// or meeting a limit: its container's, or its own on address space or data.
func Available() uint64 {
	// A caller plans by this figure and maps later. The heap may grow in between.
	room := processRoom()
	room -= min(room, heapStep)
	return min(systemAvailable(), room, addressSpace)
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

// A hierarchy names the files of one version of Linux control groups.
type hierarchy struct {
	mount                      string
	limits                     []groupLimit
	activeCache, inactiveCache string // keys in memory.stat
}

// A groupLimit names the file that holds a limit, the start of its line there,
// and the file that holds the use that counts against it.
type groupLimit struct{ file, prefix, usage string }

var (
	// The soft limit of version 1 is left out: it binds only when the whole
	// machine is short of memory.
	cgroupV1 = hierarchy{
		mount: "sys/fs/cgroup/memory",
		limits: []groupLimit{
			{file: "memory.limit_in_bytes", usage: "memory.usage_in_bytes"},
			{file: "memory.memsw.limit_in_bytes", usage: "memory.memsw.usage_in_bytes"},
			// The least limit of all ancestors, even those that a container hides.
			{file: "memory.stat", prefix: "hierarchical_memory_limit ", usage: "memory.usage_in_bytes"},
		},
		activeCache: "total_active_file", inactiveCache: "total_inactive_file",
	}
	// Above memory.max a process is killed, and above memory.high it is throttled.
	cgroupV2 = hierarchy{
		mount: "sys/fs/cgroup",
		limits: []groupLimit{
			{file: "memory.max", usage: "memory.current"},
			{file: "memory.high", usage: "memory.current"},
		},
		activeCache: "active_file", inactiveCache: "inactive_file",
	}
)

// linuxAvailable reads the free memory from a Linux root directory. Every
// ancestor of the process's control group may set a limit.
func linuxAvailable(root fs.FS) uint64 {
	available := uint64(math.MaxUint64)
	if kib, ok := readNumber(root, "proc/meminfo", "MemAvailable:"); ok {
		available = kib << 10
	}
	groups, _ := fs.ReadFile(root, "proc/self/cgroup") // no file, no limit
	for line := range strings.Lines(string(groups)) {
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3)
		if len(fields) != 3 {
			continue
		}
		h := cgroupV2
		if slices.Contains(strings.Split(fields[1], ","), "memory") {
			h = cgroupV1
		} else if fields[1] != "" {
			continue
		}
		for group := path.Join("/", fields[2]); ; group = path.Dir(group) {
			for _, limit := range h.limits {
				available = min(available, h.room(root, path.Join(h.mount, group), limit))
			}
			if group == "/" {
				break
			}
		}
	}
	return available
}

// room is one limit of one group less its use. The page cache gives way.
func (h hierarchy) room(root fs.FS, dir string, l groupLimit) uint64 {
	limit, ok := readNumber(root, path.Join(dir, l.file), l.prefix)
	if !ok || limit > 1<<60 {
		return math.MaxUint64
	}
	used, _ := readNumber(root, path.Join(dir, l.usage), "")
	for _, key := range []string{h.activeCache, h.inactiveCache} {
		cache, _ := readNumber(root, path.Join(dir, "memory.stat"), key+" ")
		used -= min(used, cache)
	}
	return limit - min(limit, used)
}

// readNumber returns the number after the prefix on the first line that has it.
func readNumber(root fs.FS, name, prefix string) (uint64, bool) {
	text, _ := fs.ReadFile(root, name) // no file, no number
	for line := range strings.Lines(string(text)) {
		rest, found := strings.CutPrefix(line, prefix)
		if fields := strings.Fields(rest); found && len(fields) > 0 {
			n, err := strconv.ParseUint(fields[0], 10, 64)
			return n, err == nil
		}
	}
	return 0, false
}
