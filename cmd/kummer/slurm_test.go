//go:build unix

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const awkwardName = `Kummer's "results" 100%j \ $HOME {}`

func needCluster(t *testing.T) {
	if os.Getenv("KUMMER_TEST_SLURM") == "" {
		t.Skip("needs a Slurm cluster; run .ci/slurm, which starts one")
	}
}

// slurmTool returns the standard output of a command that has to succeed.
func slurmTool(t *testing.T, name string, args ...string) string {
	var log strings.Builder
	cmd := exec.Command(name, args...)
	cmd.Stderr = &log
	out, err := cmd.Output()
	require.NoError(t, err, log.String())
	return strings.TrimSpace(string(out))
}

// awaitQueue waits until no job is in the given states. Finished jobs fill the queue for a while too.
func awaitQueue(t *testing.T, states string) {
	require.Eventually(t, func() bool { return slurmTool(t, "squeue", "--noheader", "--states="+states) == "" }, 2*time.Minute, 100*time.Millisecond)
}

func TestSlurmClusterWithACancelledTask(t *testing.T) {
	needCluster(t)
	const from, to = "2000003", "2005000" // from is prime, and a task lasts long enough to be cancelled in mid-work
	shell := func(name string, args ...string) string { return slurmTool(t, name, args...) }
	dir := filepath.Join(t.TempDir(), awkwardName)
	submit := func() (job string) {
		return shell("sh", filepath.Join(dir, "slurm", "submit.sh"), "--parsable")
	}
	drain := func() { awaitQueue(t, "pending,running,completing") }

	kummer(t, "slurm", from, to, "--out", dir, "--tasks", "3", "--program", program(t))
	job := submit()
	assert.Regexp(t, `(?s)TimeLimit=00:06:00.*MinMemoryNode=512M`, shell("scontrol", "show", "job", job+"_0"))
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
	logs := glob(t, dir, "slurm/logs/kummer-"+job+"_*.log")
	require.Len(t, logs, 1, "only the cancelled task runs again")
	assert.Regexp(t, `: [1-9]\d* primes? computed, [1-9]`, readFile(t, logs[0]))

	plain := t.TempDir()
	kummer(t, "sweep", from, to, "--out", plain)
	assert.Equal(t, kummer(t, "export", plain), kummer(t, "export", dir))
	assert.Contains(t, kummer(t, "slurm", from, to, "--out", dir), "nothing is missing")
}

func TestSlurmClusterLogs(t *testing.T) {
	needCluster(t)
	// Where the path has no pattern in it, Slurm writes the log itself.
	dir := filepath.Join(t.TempDir(), `Kummer's "results" #1`)
	kummer(t, "slurm", "3", "1000", "--out", dir, "--tasks", "1", "--threads", "2", "--program", program(t))
	awaitQueue(t, "all")
	job := slurmTool(t, "sbatch", "--parsable", "--hold", "--chdir", t.TempDir(), glob(t, dir, "slurm/*.sbatch")[0])
	log := filepath.Join(dir, "slurm", "logs", "kummer-"+job+"_0.log")
	require.NoError(t, os.WriteFile(log, []byte("before a requeue\n"), 0o666))
	slurmTool(t, "scontrol", "release", job)
	awaitQueue(t, "pending,running,completing")
	assert.Regexp(t, "^before a requeue\n.*167 primes computed", readFile(t, log))
	assert.Equal(t, knownTable(t, 1000), kummer(t, "export", dir))
}

// The queue of .ci/slurm takes seven tasks.
func TestSlurmClusterWithMoreTasksThanItsQueueTakes(t *testing.T) {
	needCluster(t)
	dir := t.TempDir()
	finish := func(folder string, args ...string) {
		kummer(t, append([]string{"slurm", "3", "20000", "--out", dir, "--tasks", "10", "--max-array-size", "6", "--program", program(t)}, args...)...)
		var codes []int
		require.Eventually(t, func() bool {
			cmd := exec.Command("sh", filepath.Join(dir, folder, "submit.sh"))
			out, _ := cmd.CombinedOutput() // the code says it
			codes = append(codes, cmd.ProcessState.ExitCode())
			return cmd.ProcessState.ExitCode() == 1 || strings.Contains(string(out), "tasks have finished")
		}, 3*time.Minute, 500*time.Millisecond)
		assert.Equal(t, []int{75, 0}, slices.Compact(codes))
		tasks := strings.Count(readFile(t, filepath.Join(dir, folder, "shards.txt")), "\n")
		assert.GreaterOrEqual(t, tasks, 10)
		assert.Len(t, glob(t, dir, folder+"/logs/*"), tasks, "each task ran once")
	}
	finish("slurm")
	assert.Equal(t, knownTable(t, 20000), kummer(t, "export", dir))
	finish("slurm/audit", "--audit", "--full", "10%")
	assert.Contains(t, kummer(t, "stats", dir), "2261 primes (100%); 227 primes (10.03%) computed again in full")
}
