package main

import (
	"os"
	"regexp"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"

	"github.com/kummer/kummer/internal/memory"
)

// The limit leaves nothing beyond the reserve of the runtime.
func TestSweepUnderAUlimitRunsSmallPrimesAndNamesTheLimit(t *testing.T) {
	if testing.Short() {
		t.Skip("an emulator ignores the limit, and the race detector needs more")
	}
	status, err := os.ReadFile("/proc/self/status")
	require.NoError(t, err)
	heldKiB, err := strconv.ParseUint(string(regexp.MustCompile(`VmData:\s*(\d+)`).FindSubmatch(status)[1]), 10, 64)
	require.NoError(t, err)
	var before unix.Rlimit
	require.NoError(t, unix.Getrlimit(unix.RLIMIT_DATA, &before))
	require.NoError(t, unix.Setrlimit(unix.RLIMIT_DATA, &unix.Rlimit{Cur: heldKiB<<10 + 64<<20, Max: before.Max}))
	defer func() { require.NoError(t, unix.Setrlimit(unix.RLIMIT_DATA, &before)) }()
	memory.Release()

	assert.Contains(t, kummer(t, "sweep", "3", "600", "--threads", "2", "--out", t.TempDir()), "108 primes computed")
	for _, args := range [][]string{{"sweep", "1e8", "100000100", "--out", t.TempDir()}, {"indices", "100000007"}} {
		refused := call(t, "", args...)
		assert.Equal(t, exitFailed, refused.code)
		assert.Contains(t, refused.log, "ulimit -d leaves")
	}
}
