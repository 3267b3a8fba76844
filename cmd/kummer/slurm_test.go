//go:build unix

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const awkwardName = `Kummer's "results" 100%j \ $HOME {}`

func TestSlurmCluster(t *testing.T) {
	if os.Getenv("KUMMER_TEST_SLURM") == "" {
		t.Skip("needs a Slurm cluster; run .ci/slurm, which starts one")
	}
	const from, to = "2000003", "2005000" // from is prime, and a task lasts long enough to be cancelled in mid-work
	shell := func(name string, args ...string) string {
		out, err := exec.Command(name, args...).CombinedOutput()
		require.NoError(t, err, string(out))
		return strings.TrimSpace(string(out))
	}
	dir := filepath.Join(t.TempDir(), awkwardName)
	submit := func() (job string) {
		return shell("sh", filepath.Join(dir, "slurm", "submit.sh"), "--parsable")
	}
	drain := func() {
		require.Eventually(t, func() bool { return shell("squeue", "--noheader") == "" }, time.Minute, 100*time.Millisecond)
	}

	kummer(t, "slurm", from, to, "--out", dir, "--tasks", "3", "--program", program(t))
	job := submit()
	assert.Regexp(t, `(?s)TimeLimit=00:06:00.*MinMemoryNode=256M`, shell("scontrol", "show", "job", job+"_0"))
	require.Eventually(t, func() bool { return len(glob(t, dir, "000/*"+from+"-*.part")) > 0 }, 30*time.Second, 5*time.Millisecond)
	shell("scancel", job+"_0")
	drain()
	require.Equal(t, exitFailed, call(t, "", "export", dir).code, "the cancelled task leaves a gap")
	before := stored(t, dir)

	t.Setenv("KUMMER_HOST", "second")
	job = submit()
	drain()
	after := stored(t, dir)
	for record := range before {
		require.True(t, after[record], "lost or done again: %s", record)
	}
	for task, want := range map[string]string{"0": `: [1-9]\d* primes? computed, [1-9]`, "1": ": 0 primes computed", "2": ": 0 primes computed"} {
		log, err := os.ReadFile(filepath.Join(dir, "slurm", "logs", "kummer-"+job+"_"+task+".log"))
		require.NoError(t, err)
		assert.Regexp(t, want, string(log))
	}

	plain := t.TempDir()
	kummer(t, "sweep", from, to, "--out", plain)
	assert.Equal(t, kummer(t, "export", plain), kummer(t, "export", dir))
	assert.Contains(t, kummer(t, "slurm", from, to, "--out", dir), "nothing is missing")

	// Where the path has no pattern in it, Slurm writes the log itself.
	dir = filepath.Join(t.TempDir(), `Kummer's "results"`)
	kummer(t, "slurm", "3", "1000", "--out", dir, "--tasks", "2", "--max-array-size", "1", "--threads", "2", "--program", program(t))
	assert.Len(t, strings.Fields(submit()), 2, "an array for each task")
	drain()
	assert.Equal(t, knownTable(t, 1000), kummer(t, "export", dir))
	assert.Len(t, glob(t, dir, "slurm/logs/kummer-*_0.log"), 2)
}
