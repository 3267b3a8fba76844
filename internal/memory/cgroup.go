package memory

import (
	"io/fs"
	"path"
	"slices"
	"strconv"
	"strings"
)

// This file reads the free memory of Linux, and the limits of its control groups.

// A hierarchy names the files of one version of Linux control groups.
type hierarchy struct {
	// usualMount is where the hierarchy is taken to be if the table of mounts does not say.
	usualMount                 string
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
		usualMount: "sys/fs/cgroup/memory",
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
		usualMount: "sys/fs/cgroup",
		limits: []groupLimit{
			{file: "memory.max", usage: "memory.current"},
			{file: "memory.high", usage: "memory.current"},
		},
		activeCache: "active_file", inactiveCache: "inactive_file",
	}
)

// linuxAvailable reads the free memory from a Linux root directory. Every
// ancestor of the process's control group may set a limit.
func linuxAvailable(root fs.FS) Room {
	room := Room{unlimited, freeMemory}
	if kib, ok := readNumber(root, "proc/meminfo", "MemAvailable:"); ok {
		room.Bytes = kib << 10
	}
	groups, _ := fs.ReadFile(root, "proc/self/cgroup") // no file, no limit
	mounts, _ := fs.ReadFile(root, "proc/self/mountinfo")
	for line := range strings.Lines(string(groups)) {
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3)
		if len(fields) != 3 || fields[1] != "" && !hasMemory(fields[1]) {
			continue
		}
		h := &cgroupV2
		if fields[1] != "" {
			h = &cgroupV1
		}
		for _, dir := range h.directories(string(mounts), path.Join("/", fields[2])) {
			for _, limit := range h.limits {
				room = room.least(Room{h.room(root, dir, limit), "the control group"})
			}
		}
	}
	return room
}

func hasMemory(controllers string) bool {
	return slices.Contains(strings.Split(controllers, ","), "memory")
}

// unescapeMount undoes the escapes in a path of /proc/self/mountinfo.
var unescapeMount = strings.NewReplacer(`\040`, " ", `\011`, "\t", `\012`, "\n", `\134`, `\`).Replace

// directories returns those of a group and of its ancestors, wherever the text of /proc/self/mountinfo shows them.
func (h *hierarchy) directories(mounts, group string) (dirs []string) {
	// A mount shows the subtree of the hierarchy that starts at top.
	add := func(mountPoint, top string) {
		below, found := strings.CutPrefix(group+"/", strings.TrimSuffix(top, "/")+"/")
		for below = path.Join("/", below); found; below, found = path.Dir(below), below != "/" {
			dirs = append(dirs, path.Join(".", mountPoint, below))
		}
	}
	for line := range strings.Lines(mounts) {
		before, after, _ := strings.Cut(line, " - ")
		mount, system := strings.Fields(before), strings.Fields(after)
		if len(mount) < 5 || len(system) < 3 {
			continue
		}
		if h == &cgroupV2 && system[0] == "cgroup2" || h == &cgroupV1 && system[0] == "cgroup" && hasMemory(system[2]) {
			add(unescapeMount(mount[4]), unescapeMount(mount[3]))
		}
	}
	if dirs == nil {
		add(h.usualMount, "/")
	}
	return dirs
}

// room is one limit of one group less its use. The page cache gives way.
func (h *hierarchy) room(root fs.FS, dir string, l groupLimit) uint64 {
	limit, ok := readNumber(root, path.Join(dir, l.file), l.prefix)
	if !ok || limit > 1<<60 {
		return unlimited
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
