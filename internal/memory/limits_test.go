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
		require.Equal(t, c.want, linuxAvailable(rootWith(c.files)).Bytes, name)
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
		require.Equal(t, c.want, limits.room(root).Bytes, name)
	}
}

func TestGroupsAreFoundWhereTheyAreMounted(t *testing.T) {
	for name, c := range map[string]struct{ group, mount, file string }{
		"version 2 elsewhere":     {"0::/a/b", `/ /run/my\040groups rw shared:9 - cgroup2 none rw`, "run/my groups/a/memory.max"},
		"version 2, a subtree":    {"0::/a/b", "/a /groups rw - cgroup2 none rw", "groups/b/memory.max"},
		"version 1 with another":  {"4:cpu,memory:/a", "/ /cgroup/both rw - cgroup none rw,cpu,memory", "cgroup/both/a/memory.limit_in_bytes"},
		"version 1, its own root": {"4:memory:/a", "/a /cgroup rw - cgroup none rw,memory", "cgroup/memory.limit_in_bytes"},
	} {
		root := rootWith(map[string]string{
			"proc/self/cgroup": c.group + "\n",
			"proc/self/mountinfo": "1 0 0:1 / /other rw - cgroup none rw,pids\n2 0 0:2 /ab /other rw - cgroup2 none rw\n" +
				"3 0 0:3 " + c.mount + "\n",
			c.file: "7000\n", "other/memory.max": "1\n", "other/memory.limit_in_bytes": "1\n",
		})
		require.Equal(t, Room{7000, "the control group"}, linuxAvailable(root), name)
	}
}

func TestCommitLimitCountsOnlyWithoutOvercommit(t *testing.T) {
	for mode, want := range map[string]Room{"0": {Bytes: unlimited}, "1": {Bytes: unlimited}, "2": {(1000 - 300 - 8 - 128 - 64) << 20, "the commit limit"}} {
		root := rootWith(map[string]string{
			"proc/sys/vm/overcommit_memory":    mode + "\n",
			"proc/sys/vm/admin_reserve_kbytes": "8192\n", "proc/sys/vm/user_reserve_kbytes": "131072\n",
			"proc/meminfo": "CommitLimit:  1024000 kB\nCommitted_AS:  307200 kB\n",
		})
		require.Equal(t, want, processLimits{addressSpace: unlimited, data: unlimited, strictCommit: hasStrictCommit(root)}.room(root), mode)
	}
}
