package memory

import (
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/require"
)

func rootWith(files map[string]string) fstest.MapFS {
	root := fstest.MapFS{}
	for name, text := range files {
		root[name] = &fstest.MapFile{Data: []byte(text)}
	}
	return root
}

func TestEveryLimitOfAGroupCounts(t *testing.T) {
	const (
		v1, v2    = "sys/fs/cgroup/memory/", "sys/fs/cgroup/"
		noV1Limit = "9223372036854771712\n"
	)
	for name, c := range map[string]struct {
		files map[string]string
		want  uint64
	}{
		"high alone": {map[string]string{
			"proc/self/cgroup": "0::/\n", v2 + "memory.max": "max\n", v2 + "memory.high": "5000\n", v2 + "memory.current": "1000\n",
		}, 4000},
		"high on a parent, below max": {map[string]string{
			"proc/self/cgroup": "0::/a/b\n", v2 + "a/b/memory.max": "9000\n", v2 + "a/b/memory.high": "max\n", v2 + "a/memory.high": "5000\n",
		}, 5000},
		"high above max": {map[string]string{
			"proc/self/cgroup": "0::/\n", v2 + "memory.max": "3000\n", v2 + "memory.high": "5000\n",
		}, 3000},
		"memory and swap together": {map[string]string{
			"proc/self/cgroup":           "4:memory:/\n",
			v1 + "memory.limit_in_bytes": "7000\n", v1 + "memory.usage_in_bytes": "1000\n",
			v1 + "memory.memsw.limit_in_bytes": "8000\n", v1 + "memory.memsw.usage_in_bytes": "5000\n",
		}, 3000},
		"a hidden ancestor, and a soft limit that does not count": {map[string]string{
			"proc/self/cgroup":           "4:memory:/docker/x\n",
			v1 + "memory.limit_in_bytes": noV1Limit, v1 + "memory.usage_in_bytes": "1000\n",
			v1 + "memory.stat":                "hierarchical_memory_limit 7000\ntotal_inactive_file 400\n",
			v1 + "memory.soft_limit_in_bytes": "2000\n",
		}, 6400},
	} {
		require.Equal(t, c.want, linuxAvailable(rootWith(c.files)), name)
	}
}

func TestRoomWithinProcessLimits(t *testing.T) {
	const mib = 1 << 20
	// The process holds 1000 MiB of address space, and 100 MiB of it are data.
	root := rootWith(map[string]string{"proc/self/status": "VmSize:\t 1024000 kB\nVmData:\t  102400 kB\nThreads:\t5\n"})
	for name, c := range map[string]struct {
		addressSpace, data, threads uint64
		want                        uint64
	}{
		"no limit":                  {unlimited, unlimited, 8, unlimited},
		"address space":             {2000 * mib, unlimited, 5, 936 * mib},
		"address space and threads": {2000 * mib, unlimited, 8, 720 * mib},
		"more threads than thought": {2000 * mib, unlimited, 3, 936 * mib},
		"data and threads":          {unlimited, 500 * mib, 8, 312 * mib},
		"both":                      {1200 * mib, 500 * mib, 5, 136 * mib},
		"over the limit":            {900 * mib, unlimited, 5, 0},
	} {
		limits := processLimits{addressSpace: c.addressSpace, data: c.data, threads: c.threads, threadStack: 8 * mib, threadArena: 64 * mib}
		require.Equal(t, c.want, limits.room(root), name)
	}
}
