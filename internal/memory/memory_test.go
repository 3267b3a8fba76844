package memory

import (
	"math"
	"testing"
	"testing/fstest"
	"unsafe"

	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/internal/fault"
)

func TestLinuxAvailable(t *testing.T) {
	for name, c := range map[string]struct {
		files map[string]string
		want  uint64
	}{
		"no groups": {nil, 8 << 20},
		"no limit":  {map[string]string{"proc/self/cgroup": "0::/a\n", "sys/fs/cgroup/a/memory.max": "max\n"}, 8 << 20},
		"version 2, limit on a parent, cache gives way": {map[string]string{
			"proc/self/cgroup":               "0::/a/b\n",
			"sys/fs/cgroup/a/b/memory.max":   "9000\n",
			"sys/fs/cgroup/a/memory.max":     "5000\n",
			"sys/fs/cgroup/a/memory.current": "3000\n",
			"sys/fs/cgroup/a/memory.stat":    "anon 1000\ninactive_file 1500\nactive_file 500\n",
		}, 4000},
		"version 1, the container's group mounted as the root": {map[string]string{
			"proc/self/cgroup":                           "5:cpu:/x\n4:memory:/docker/x\n0::/\n",
			"sys/fs/cgroup/memory/memory.limit_in_bytes": "7000\n",
			"sys/fs/cgroup/memory/memory.usage_in_bytes": "1000\n",
		}, 6000},
		"over the limit": {map[string]string{
			"proc/self/cgroup": "0::/\n", "sys/fs/cgroup/memory.max": "10\n", "sys/fs/cgroup/memory.current": "20\n",
		}, 0},
	} {
		root := rootWith(c.files)
		root["proc/meminfo"] = &fstest.MapFile{Data: []byte("MemTotal: 99999 kB\nMemAvailable:    8192 kB\n")}
		require.Equal(t, c.want, linuxAvailable(root).Bytes, name)
	}
}

func TestFormat(t *testing.T) {
	for bytes, want := range map[uint64]string{1023: "1023 B", 1025: "1.01 KiB", 3 << 29: "1.50 GiB", math.MaxUint64: "16.00 EiB"} {
		require.Equal(t, want, Format(bytes))
	}
}

func TestBuffersAreAlignedAndLongEnough(t *testing.T) {
	var arena Arena
	defer arena.Release()
	for _, n := range []int{1, 7, 40, 41, 64, 65, 100, 1000, 4097, arenaMapFrom/8 - 1, arenaMapFrom / 8, 1 << 20, 5} {
		b, err := Get(uint64(n))
		require.NoError(t, err)
		taken, err := arena.Take(n)
		require.NoError(t, err)
		for _, words := range [][]uint64{b.Words, taken, Table[uint64](n)} {
			require.Len(t, words, n)
			require.Zero(t, uintptr(unsafe.Pointer(&words[0]))%64)
			words[n-1] = 1
		}
		b.Put()
	}
	_, err := Get(1 << 50)
	require.ErrorIs(t, err, fault.ErrMemory)
}

func TestOverlap(t *testing.T) {
	x := make([]uint64, 8)
	require.True(t, Skewed(x[:4], x[3:]))
	require.True(t, Overlap(x[:4], x))
	require.False(t, Skewed(x[:4], x))
	require.False(t, Overlap(x[:4], x[4:]))
	require.False(t, Overlap(x[2:2], x))
}

func TestFitThreads(t *testing.T) {
	for room, want := range map[uint64]int{0: 1, 1: 1, 5: 3, 12: 12} {
		threads, err := FitThreads(12, func(threads uint64) error { return Room{Bytes: room}.admit(threads) })
		require.Equal(t, want, threads)
		require.Equal(t, room == 0, err != nil)
	}
}
